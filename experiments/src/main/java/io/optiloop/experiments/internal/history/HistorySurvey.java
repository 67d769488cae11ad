package io.optiloop.experiments.internal.history;

import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.internal.io.DataFile;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.io.Series;
import io.optiloop.models.internal.io.SharedClock;
import io.optiloop.models.internal.units.Conversion;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hipparchus.stat.StatUtils;

/**
 * A first look at a history that no experiment describes yet.
 *
 * @param sample the file's usual step, in nanoseconds
 * @param inputs the columns that were named, or else those that look like set points
 * @param lags one for each other column that varies
 */
public record HistorySurvey(long sample, List<Column> inputs, List<Lag> lags) {
  private static final int MAX_COLUMNS = 40;
  private static final int MAX_ROWS = 20_000;

  /** The share of samples at which a set point stays as it is. */
  private static final double HELD = 0.9;

  /** The last quarter is left for a fit to test on. */
  private static final double REGRESSED = 0.75;

  private static final Pattern SET_POINT =
      Pattern.compile("(?i)(?:.*[\\W_])?(?:sp|sv|op|mv|set.?point)");

  /** A column or tag, with what is known of its good values. */
  public record Column(
      String name, String unit, double min, double max, double mean, double last) {}

  /**
   * A measurement as a first-order lag of the inputs' distances from their means.
   *
   * @param timeConstant in seconds
   * @param noise a standard deviation
   */
  public record Lag(
      Column column, double level, double[] gains, double timeConstant, double noise) {}

  /** With no inputs named, they are guessed. */
  public static HistorySurvey of(Path file, List<String> named, Consumer<String> warnings) {
    Place place = Place.of(file.toString());
    List<String> all = DataFile.read(file, List.of(), warning -> {}).numericNames();
    List<String> names =
        Stream.concat(named.stream(), all.stream()).distinct().limit(MAX_COLUMNS).toList();
    if (all.size() > MAX_COLUMNS) {
      warnings.accept(
          "%s: only %s of its %s columns are taken.".formatted(place, MAX_COLUMNS, all.size()));
    }
    DataFile data = DataFile.read(file, names, warnings);
    List<Series> series = names.stream().map(data::series).distinct().toList();
    SharedClock clock = SharedClock.of(series, place, warnings);
    Map<Series, Trend> trends = new LinkedHashMap<>();
    series.forEach(
        each -> trends.put(each, Trend.of(each, clock, Conversion.NONE).withoutSpikes().good()));
    Trend densest =
        trends.values().stream()
            .filter(trend -> trend.times().length > 1)
            .max(Comparator.comparingInt(trend -> trend.times().length))
            .orElseThrow(() -> place.error("no column has two values. Export a longer history."));
    long sample = usualStep(densest.times());
    long first = densest.times()[0];
    long samples = (densest.times()[densest.times().length - 1] - first) / sample + 1;
    long[] grid =
        LongStream.range(0, Math.min(MAX_ROWS, Math.round(REGRESSED * samples)))
            .map(k -> first + k * sample)
            .toArray();
    List<Series> chosen = named.stream().map(data::series).toList();
    List<Column> inputs = new ArrayList<>();
    List<double[]> moves = new ArrayList<>();
    Map<Column, Trend> outputs = new LinkedHashMap<>();
    trends.forEach(
        (each, trend) -> {
          Column column = column(each, trend);
          double[] held =
              Points.of(grid.length, k -> trend.mean(grid[k], grid[k] + sample) - column.mean);
          if (!(column.max > column.min) && (!chosen.contains(each) || trend.times().length == 0)) {
            warnings.accept(
                "%s: '%s' never changes, so it is left out.".formatted(place, each.name()));
          } else if (named.isEmpty() ? looksSet(each.name(), held) : chosen.contains(each)) {
            inputs.add(column);
            moves.add(held);
          } else {
            outputs.put(column, trend);
          }
        });
    if (inputs.isEmpty() || outputs.isEmpty()) {
      throw place.error(
          "%s. Name the inputs with --inputs; the other columns are then the measurements. The columns are: %s."
              .formatted(
                  inputs.isEmpty()
                      ? "no column looks like a set point"
                      : "no column is left to be a measurement",
                  String.join(", ", names)));
    }
    List<Lag> lags = new ArrayList<>();
    outputs.forEach(
        (column, trend) ->
            lags.add(
                lag(
                    column,
                    Points.of(grid.length, k -> trend.nearest(grid[k], sample)),
                    moves,
                    sample / 1e9)));
    return new HistorySurvey(sample, inputs, lags);
  }

  /** The median, to two digits in seconds or minutes. */
  private static long usualStep(long[] times) {
    double median =
        StatUtils.percentile(
            Points.of(times.length - 1, k -> (double) (times[k + 1] - times[k])), 50);
    double unit = median > 55e9 ? 60e9 : 1e9;
    return Math.round(
        unit * BigDecimal.valueOf(median / unit).round(new MathContext(2)).doubleValue());
  }

  private static Column column(Series series, Trend trend) {
    double[] values = trend.values();
    DoubleSummaryStatistics seen = Arrays.stream(values).summaryStatistics();
    return new Column(
        series.name(),
        series.unit(),
        seen.getMin(),
        seen.getMax(),
        seen.getAverage(),
        values.length == 0 ? Double.NaN : values[values.length - 1]);
  }

  private static boolean looksSet(String name, double[] held) {
    long same = IntStream.range(1, held.length).filter(k -> held[k] == held[k - 1]).count();
    return SET_POINT.matcher(name).matches() || same >= HELD * (held.length - 1);
  }

  /** The least-squares gains at the best of some time constants. */
  private static Lag lag(Column column, double[] readings, List<double[]> moves, double sample) {
    int size = moves.size() + 1;
    double[] changes =
        IntStream.range(1, readings.length)
            .mapToDouble(k -> readings[k] - readings[k - 1])
            .filter(Double::isFinite)
            .toArray();
    double noise =
        changes.length == 0 ? 0 : Points.length(changes) / Math.sqrt(2.0 * changes.length);
    Lag best = new Lag(column, column.mean, new double[moves.size()], 4 * sample, noise);
    double most = 0;
    for (double tau = 1; tau <= readings.length / 2.0; tau *= Math.sqrt(2)) {
      double[] gram = new double[size * size];
      double[] right = new double[size];
      double[] row = Points.of(size, i -> i == 0 ? 1 : Double.NaN);
      for (int k = 0; k < readings.length; k++) {
        for (int i = 1; i < size; i++) {
          double held = moves.get(i - 1)[Math.max(0, k - 1)];
          row[i] = Double.isNaN(row[i]) ? held : held + Math.exp(-1 / tau) * (row[i] - held);
        }
        if (Double.isFinite(readings[k] + Vectors.dot(row, row))) {
          Vectors.add(readings[k] - column.mean, row, 0, right, 0, size);
          IntStream.range(0, size).forEach(i -> Vectors.add(row[i], row, 0, gram, i * size, size));
        }
      }
      // An input that stood still gets no gain.
      IntStream.range(0, size)
          .forEach(i -> gram[i * size + i] = 1.001 * gram[i * size + i] + 1e-30);
      double[] solved = right.clone();
      if (Cholesky.factor(gram, size)) {
        Cholesky.solve(gram, size, solved);
        if (Vectors.dot(solved, right) > most) {
          most = Vectors.dot(solved, right);
          best =
              new Lag(
                  column,
                  column.mean + solved[0],
                  Arrays.copyOfRange(solved, 1, size),
                  tau * sample,
                  noise);
        }
      }
    }
    return best;
  }
}
