package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.spec.ConstantSpec;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.Units;
import io.optiloop.experiments.internal.spec.Varying;
import io.optiloop.models.internal.io.Coverage;
import io.optiloop.models.internal.io.DataFile;
import io.optiloop.models.internal.io.Series;
import io.optiloop.models.internal.io.SharedClock;
import io.optiloop.models.internal.units.Conversion;
import io.optiloop.models.internal.units.UnitConverter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The disturbances and constants that come from files. Each file is read once, on one clock. */
final class FileTimelines {
  /** As in "T_K" or "flow in t/h", which may as well be part of a name. */
  private static final Pattern UNIT_SUFFIX =
      Pattern.compile(".+[_ ]((?:deg|°)[CF]|K|m?bar[ag]?|[kM]?(?:Pa|W)|(?:kg|t|m3|l)/(?:s|min|h))");

  private final Map<String, Series> series = new LinkedHashMap<>();
  private final SharedClock clock;
  private final UnitConverter units;
  private final Consumer<String> warnings;

  /** The time of the last sample, in nanoseconds. */
  private final long end;

  FileTimelines(ExperimentFile file, Experiment experiment, Consumer<String> warnings) {
    this.warnings = warnings;
    units = Units.converter(experiment, warnings);
    end = (experiment.samples() - 1) * experiment.time().sample().toNanos();
    Map<String, Varying> specs = new LinkedHashMap<>(experiment.disturbancesOrNone());
    specs.putAll(
        Objects.requireNonNullElse(experiment.constants(), Map.<String, ConstantSpec>of()));
    Map<Path, Map<String, Varying>> byFile = new LinkedHashMap<>();
    specs.forEach(
        (name, spec) -> {
          if (spec.csv() != null && spec.steps() == null && spec.formula() == null) {
            byFile.computeIfAbsent(spec.csv(), path -> new LinkedHashMap<>()).put(name, spec);
          }
        });
    byFile.forEach(this::read);
    clock =
        new SharedClock(
            List.copyOf(series.values()),
            experiment.time().origin(),
            file.place("time", "origin"),
            warnings);
  }

  private void read(Path path, Map<String, Varying> specs) {
    List<String> columns = new ArrayList<>();
    specs.forEach((name, spec) -> columns.add(Objects.requireNonNullElse(spec.column(), name)));
    DataFile data = DataFile.read(path, columns, warnings);
    specs.forEach(
        (name, spec) ->
            series.put(
                name,
                spec.column() == null ? data.seriesOrOnly(name) : data.series(spec.column())));
  }

  /**
   * The timeline of an entry that has a file and no other source.
   *
   * @param given the value before the file's first row, if the experiment has one
   * @param unit the unit that its values are to have; empty for any
   */
  Timeline of(String name, @Nullable Double given, String unit) {
    Series source = Objects.requireNonNull(series.get(name));
    long[] times = clock.nanoseconds(source);
    int[] order = source.order(clock.seconds(source));
    double[] values = source.values();
    for (int row : order) {
      if (Double.isInfinite(values[row])) {
        throw source
            .place(row)
            .error("'" + name + "' is infinite here. Write a number, or leave the cell empty.");
      }
    }
    int[] filled = Arrays.stream(order).filter(row -> !Double.isNaN(values[row])).toArray();
    if (filled.length == 0) {
      throw source
          .place()
          .error("there is no value for '" + name + "'. Add a row of numbers below the header.");
    }
    // Of rows with one time, the last holds.
    int[] rows =
        IntStream.range(0, filled.length)
            .filter(k -> k + 1 == filled.length || times[filled[k + 1]] != times[filled[k]])
            .map(k -> filled[k])
            .toArray();
    int begun = (int) Arrays.stream(rows).filter(row -> times[row] <= 0).count();
    if (begun == 0 && given == null && filled[0] != order[0]) {
      String cell = source.texts().get(order[0]);
      throw source
          .place(order[0])
          .error(
              "'%s' has no value in the first row%s. Write one there, or give 'value:' beside 'csv:'."
                  .formatted(
                      name, cell.isEmpty() ? "" : ", where '" + cell + "' counts as missing"));
    }
    Conversion conversion = conversion(name, source, unit);
    double first =
        begun == 0 && given != null
            ? given
            : conversion.apply(values[rows[Math.max(0, begun - 1)]]);
    Coverage coverage =
        new Coverage(
            name, source, clock, Arrays.stream(rows).mapToLong(row -> times[row]).toArray());
    coverage
        .otherStart(NodeWriter.number(first))
        .map(
            text ->
                text
                    + " time.origin sets that start, and 'first-row' there counts each file from"
                    + " its own.")
        .ifPresent(warnings);
    coverage.earlyEnd(end).ifPresent(warnings);
    return new Timeline(
        first,
        Arrays.stream(rows).skip(begun).mapToLong(row -> times[row]).toArray(),
        Arrays.stream(rows).skip(begun).mapToDouble(row -> conversion.apply(values[row])).toArray(),
        null);
  }

  private Conversion conversion(String name, Series source, String unit) {
    Matcher suffix = UNIT_SUFFIX.matcher(source.unit().isEmpty() ? source.name() : "");
    if (suffix.matches()
        && !unit.isEmpty()
        && !source.name().equals(name)
        && !UnitConverter.same(suffix.group(1), unit)) {
      warnings.accept(
          "%s: the column '%s' is taken to be in %s, as '%s' is. To have it converted, put its unit in brackets: [%s]."
              .formatted(source.place(), source.name(), unit, name, suffix.group(1)));
    }
    return units.between(
        name,
        new UnitConverter.End(source.unit(), "in the file"),
        new UnitConverter.End(unit, "in the plant"),
        source.place());
  }
}
