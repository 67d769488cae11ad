package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.Assignments;
import io.optiloop.fmus.internal.description.Element;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.internal.io.Coverage;
import io.optiloop.models.internal.io.DataFile;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.io.Series;
import io.optiloop.models.internal.io.SharedClock;
import io.optiloop.models.internal.units.Conversion;
import io.optiloop.models.internal.units.UnitConverter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * An FMU's inputs over time, from a data file. Continuous ones are interpolated linearly and the
 * others held; two rows with one time make a step. Before and after the file, its ends hold.
 */
final class InputSignals {
  private record Signal(
      String name, boolean linear, double[] times, IntFunction<List<String>> values) {
    String at(double time) {
      int low = 0;
      for (int high = times.length; high - low > 1; ) {
        int middle = (low + high) >>> 1;
        if (times[middle] <= time + 1e-12 * Math.abs(time)) {
          low = middle;
        } else {
          high = middle;
        }
      }
      List<String> before = values.apply(low);
      if (!linear || low + 1 == times.length || time <= times[low]) {
        return String.join(" ", before);
      }
      double share = (time - times[low]) / (times[low + 1] - times[low]);
      List<String> after = values.apply(low + 1);
      StringJoiner between = new StringJoiner(" ");
      for (int i = 0; i < before.size(); i++) {
        double from = Double.parseDouble(before.get(i));
        double to = Double.parseDouble(after.get(i));
        between.add(Values.text(from + share * (to - from)));
      }
      return between.toString();
    }
  }

  private final List<Signal> signals = new ArrayList<>();

  private final List<Coverage> coverages = new ArrayList<>();

  /** No signals. */
  InputSignals() {}

  InputSignals(Path file, SimulationUnit fmu, Assignments names) {
    Place place = Place.of(file.toString());
    Set<String> known = new HashSet<>(fmu.description().byName().keySet());
    fmu.description().elements().forEach(element -> known.add(element.name()));
    List<String> inputs =
        fmu.description().variables().stream()
            .filter(variable -> variable.causality() == FmuVariable.Causality.INPUT)
            .map(FmuVariable::name)
            .toList();
    List<String> wanted =
        known.stream().filter(name -> mayChange(fmu.description().byName(), name)).toList();
    DataFile data = DataFile.read(file, wanted, fmu::warn);
    Set<String> columns = new LinkedHashSet<>(data.names());
    for (String input : inputs) {
      // The file also finds a name in other letter case, or with a unit after it.
      if (!columns.contains(input) && data.has(input)) {
        Predicate<String> same = c -> c.replaceFirst(" ?[\\[(].*", "").equalsIgnoreCase(input);
        if (columns.removeIf(same.and(column -> !known.contains(column)))) {
          columns.add(input);
        }
      }
    }
    Map<String, Series> used = new LinkedHashMap<>();
    for (String column : columns) {
      List<Element> targets = known.contains(column) ? names.find(column) : List.of();
      if (!targets.isEmpty() && changes(targets.get(0).variable(), place)) {
        used.put(column, data.series(column));
      } else if (!column.matches("(?i)t|.*(time|date|quality|status).*")) {
        fmu.warn(
            "%s: the column '%s' is not an input, and is left out. %s"
                .formatted(file, column, Names.suggest(column, inputs)));
      }
    }
    if (used.isEmpty()) {
      throw place.error("no column is named after an input. " + Names.suggest("", inputs));
    }
    SharedClock clock = SharedClock.of(List.copyOf(used.values()), place, fmu::warn);
    UnitConverter units = new UnitConverter(true, "take the unit out of the file.", fmu::warn);
    used.forEach(
        (column, series) -> signals.add(read(series, clock, column, names.find(column), units)));
  }

  /** An element of an array is looked up by its array. */
  private static boolean mayChange(Map<String, FmuVariable> variables, String name) {
    FmuVariable variable =
        variables.getOrDefault(name, variables.get(name.replaceFirst("\\[[^\\[]*$", "")));
    return variable == null
        || variable.causality() == FmuVariable.Causality.INPUT
        || variable.variability() == FmuVariable.Variability.TUNABLE;
  }

  private static boolean changes(FmuVariable variable, Place place) {
    if (variable.causality() != FmuVariable.Causality.PARAMETER) {
      return variable.causality() == FmuVariable.Causality.INPUT;
    }
    if (variable.variability() != FmuVariable.Variability.TUNABLE) {
      throw place.error("'" + variable.name() + "' is a fixed parameter. Give it with --set.");
    }
    return true;
  }

  private Signal read(
      Series series, SharedClock clock, String name, List<Element> targets, UnitConverter units) {
    FmuVariable variable = targets.get(0).variable();
    double[] times = clock.seconds(series);
    // The file knows decimal commas and grouped digits, but gives doubles.
    int bits = variable.type().bits();
    boolean plain = targets.size() == 1 && (variable.type().isReal() || (bits > 1 && bits < 64));
    List<String> texts = plain ? List.of() : series.texts();
    double[] numbers = plain ? series.values() : new double[0];
    int[] rows =
        IntStream.of(series.order(times))
            .filter(
                row ->
                    plain
                        ? !Double.isNaN(numbers[row])
                        : !texts.get(row).isEmpty() || !variable.type().isNumeric())
            .toArray();
    if (rows.length == 0) {
      throw series.place().error("the column '" + name + "' has no values.");
    }
    Conversion conversion =
        !variable.type().isReal()
            ? Conversion.NONE
            : units.between(
                name,
                new UnitConverter.End(series.unit(), "in the file"),
                new UnitConverter.End(variable.details().unit(), "in the FMU"),
                series.place());
    IntFunction<List<String>> values =
        k -> {
          int row = rows[k];
          String cell = plain ? Values.text(numbers[row]) : texts.get(row);
          List<String> parsed = Assignments.parse(targets, cell, series.place(row));
          return conversion.isNone()
              ? parsed
              : parsed.stream()
                  .map(text -> Values.text(conversion.apply(Double.parseDouble(text))))
                  .toList();
        };
    // Every row is checked now, but kept as text only while it is in use.
    IntStream.range(0, rows.length).forEach(k -> Objects.requireNonNull(values.apply(k)));
    long[] exact = clock.nanoseconds(series);
    Coverage coverage =
        new Coverage(
            name, series, clock, IntStream.of(rows).mapToLong(row -> exact[row]).toArray());
    coverage.otherStart(String.join(" ", values.apply(0))).ifPresent(units.warnings());
    coverages.add(coverage);
    return new Signal(
        name,
        variable.type().isReal() && variable.variability() == FmuVariable.Variability.CONTINUOUS,
        IntStream.of(rows).mapToDouble(row -> times[row]).toArray(),
        values);
  }

  /** A warning for each signal that ends long before a simulation of so many seconds does. */
  List<String> earlyEnds(double stop) {
    return coverages.stream()
        .flatMap(each -> each.earlyEnd(Math.round(stop * 1e9)).stream())
        .toList();
  }

  /** The value of each signal, by name. */
  Map<String, String> at(double time) {
    Map<String, String> values = new LinkedHashMap<>();
    signals.forEach(signal -> values.put(signal.name, signal.at(time)));
    return values;
  }
}
