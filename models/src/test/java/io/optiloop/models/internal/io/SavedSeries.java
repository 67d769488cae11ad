package io.optiloop.models.internal.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Saves files and reads their series back, as "hour=value" for each row that has a value. */
final class SavedSeries {
  final List<String> warnings = new ArrayList<>();
  private final Path folder;
  private int files;

  SavedSeries(Path folder) {
    this.folder = folder;
  }

  /** A tilde ends a line. */
  Path save(String text) {
    try {
      return Files.writeString(folder.resolve("data" + ++files + ".csv"), text.replace('~', '\n'));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Series series(Path file, String name) {
    return DataFile.read(file, List.of(name), warnings::add).seriesOrOnly(name);
  }

  String read(Path file, String name) {
    return together(null, List.of(series(file, name))).get(0);
  }

  String price(String text) {
    return read(save(text), "price");
  }

  List<String> together(@Nullable String origin, List<Series> all) {
    SharedClock clock = new SharedClock(all, origin, Place.of("e.yaml"), warnings::add);
    return all.stream().map(series -> text(series, clock.seconds(series))).toList();
  }

  private static String text(Series series, double[] seconds) {
    double[] values = series.values();
    return IntStream.of(series.order(seconds))
        .filter(row -> !Double.isNaN(values[row]))
        .mapToObj(row -> (seconds[row] / 3600 + "=" + values[row]).replaceAll("\\.0\\b", ""))
        .collect(Collectors.joining(" "));
  }
}
