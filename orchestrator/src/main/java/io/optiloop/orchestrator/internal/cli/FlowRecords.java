package io.optiloop.orchestrator.internal.cli;

import io.optiloop.control.internal.reconciliation.MeterBiases;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.io.Readings;
import io.optiloop.models.internal.io.Series;
import io.optiloop.models.internal.units.Conversion;
import io.optiloop.models.internal.units.UnitConverter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.stat.descriptive.rank.Median;

/** The complete rows of a historian's file of flows and fractions. */
final class FlowRecords {
  /** An analyzer may read a little beyond its scale. */
  private static final double OVERRANGE = 0.02;

  private final Map<String, String> streams;
  private final Map<String, double[]> columns = new LinkedHashMap<>();
  private final int[] complete;
  private final int rows;
  private final double fullScale;

  /** The streams map each flow's column to its fraction's. */
  FlowRecords(Path csv, Map<String, String> streams, boolean percent, Consumer<String> warnings) {
    this.streams = streams;
    List<String> names =
        Stream.concat(streams.keySet().stream(), streams.values().stream()).toList();
    Readings table = Readings.read(csv, names, warnings);
    names.forEach(name -> columns.put(name, table.column(name)));
    UnitConverter units = new UnitConverter(true, "take the unit out of its heading.", warnings);
    toOneUnit(table, streams.keySet(), units);
    toOneUnit(table, streams.values(), units);
    rows = table.rows();
    complete =
        IntStream.range(0, rows)
            .filter(
                row -> columns.values().stream().allMatch(column -> Double.isFinite(column[row])))
            .toArray();

    if (complete.length == 0) {
      throw Place.of(csv.toString())
          .error(
              "no row has a number for each of "
                  + String.join(", ", columns.keySet())
                  + ". Export them on one time grid.");
    }
    if (complete.length < rows) {
      int first =
          IntStream.range(0, complete.length)
              .filter(k -> complete[k] != k)
              .findFirst()
              .orElse(complete.length);
      warnings.accept(
          "%s: this row lacks a number and is left out; so are %s of %s rows in all."
              .formatted(table.place(first), rows - complete.length, rows));
    }
    List<String> large =
        streams.values().stream()
            .filter(name -> new Median().evaluate(values(name)) > 1 + OVERRANGE)
            .toList();
    if (!percent && !large.isEmpty() && large.size() < streams.size()) {
      throw Place.of(csv.toString())
          .error(
              "'"
                  + large.get(0)
                  + "' is in percent, but not every fraction is above 1. If all are in percent, add"
                  + " --percent; otherwise convert them to one unit.");
    }
    fullScale = percent || !large.isEmpty() ? 100 : 1;
    streams.forEach((flow, fraction) -> checkRanges(table, flow, fraction));
  }

  /** That of the first column that has one. */
  private void toOneUnit(Readings table, Collection<String> names, UnitConverter units) {
    List<String> labelled = names.stream().filter(n -> !table.series(n).unit().isEmpty()).toList();
    for (String name : labelled) {
      Series own = table.series(name);
      String first = labelled.get(0);
      Conversion conversion =
          units.between(
              name,
              new UnitConverter.End(own.unit(), "in the file"),
              new UnitConverter.End(
                  table.series(first).unit(), "in the balance, like '" + first + "'"),
              own.place());
      columns.put(name, Arrays.stream(table.column(name)).map(conversion::apply).toArray());
    }
  }

  private void checkRanges(Readings table, String flow, String fraction) {
    double[] flows = values(flow);
    double[] fractions = values(fraction);
    double typical = Math.abs(new Median().evaluate(flows));
    String remedy = "Empty the cell if it marks a bad reading";
    for (int k = 0; k < complete.length; k++) {
      Place row = table.place(complete[k]);
      if (Math.abs(fractions[k] / fullScale - 0.5) > 0.5 + OVERRANGE) {
        throw row.error(
            "'%s' is %s, which is not between 0 and %s. %s; remove a row of totals."
                .formatted(fraction, fractions[k], (int) fullScale, remedy));
      }
      if (flows[k] < -typical) {
        throw row.error("the flow '" + flow + "' is " + flows[k] + ". " + remedy + ".");
      }
    }
  }

  private double[] values(String name) {
    double[] column = Objects.requireNonNull(columns.get(name));
    return Arrays.stream(complete).mapToDouble(row -> column[row]).toArray();
  }

  MeterBiases.Meter meter(String flow, boolean entering, boolean trusted) {
    double[] fractions =
        Arrays.stream(values(Objects.requireNonNull(streams.get(flow))))
            .map(value -> value / fullScale)
            .toArray();
    return new MeterBiases.Meter(entering, trusted, values(flow), fractions);
  }

  int used() {
    return complete.length;
  }

  int skipped() {
    return rows - complete.length;
  }
}
