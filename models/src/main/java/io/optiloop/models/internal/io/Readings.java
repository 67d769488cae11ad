package io.optiloop.models.internal.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * Several series of one file side by side, as a historian's export is used. Series that have times
 * of their own get a row for each time that any of them has. A table needs no time if it is one.
 */
public final class Readings {
  private final Map<String, Series> series = new LinkedHashMap<>();
  private final Map<String, double[]> columns = new LinkedHashMap<>();
  private final IntFunction<Place> places;
  private final int rows;

  private Readings(
      DataFile file, Collection<String> names, Place place, Consumer<String> warnings) {
    names.forEach(name -> series.put(name, file.series(name)));
    List<Series> all = List.copyOf(series.values());
    CsvTable table = all.get(0).table;
    if (all.stream().allMatch(each -> each.table.equals(table))) {
      series.forEach((name, each) -> columns.put(name, each.values()));
      places = table::place;
      rows = table.rows();
      return;
    }
    SharedClock clock = SharedClock.of(all, place, warnings);
    List<long[]> times = all.stream().map(clock::nanoseconds).toList();
    long[] grid = distinct(times.stream().flatMapToLong(Arrays::stream).sorted().toArray());
    List<Place> first = new ArrayList<>(Collections.nCopies(grid.length, place));
    int k = 0;
    for (Map.Entry<String, Series> each : series.entrySet()) {
      Series own = each.getValue();
      long[] at = times.get(k++);
      double[] values = own.values();
      double[] column = new double[grid.length];
      Arrays.fill(column, Double.NaN);
      for (int row : own.order(clock.seconds(own))) {
        int slot = Arrays.binarySearch(grid, at[row]);
        column[slot] = Double.isNaN(values[row]) ? column[slot] : values[row];
        first.set(slot, first.get(slot).line() == 0 ? own.place(row) : first.get(slot));
      }
      columns.put(each.getKey(), column);
    }
    places = first::get;
    rows = grid.length;
  }

  private static long[] distinct(long[] sorted) {
    int count = 0;
    for (long time : sorted) {
      if (count == 0 || time != sorted[count - 1]) {
        sorted[count++] = time;
      }
    }
    return Arrays.copyOf(sorted, count);
  }

  /** Each of the names, of which there is at least one, must be in the file. */
  public static Readings read(Path file, Collection<String> names, Consumer<String> warnings) {
    return new Readings(
        DataFile.read(file, names, warnings), names, Place.of(file.toString()), warnings);
  }

  public int rows() {
    return rows;
  }

  public Place place(int row) {
    return places.apply(row);
  }

  /** NaN where a value is missing. Not a copy. */
  public double[] column(String name) {
    return Objects.requireNonNull(columns.get(name));
  }

  /** The series behind a column, which knows its unit. */
  public Series series(String name) {
    return Objects.requireNonNull(series.get(name));
  }
}
