package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.hipparchus.stat.StatUtils;

/**
 * Sets aside what the loop's checks let through and hindsight shows: spikes during moves, and
 * stretches such as a shutdown, in which the plant was not the one that the model describes.
 */
final class Outliers {
  /** In robust standard deviations. Gaussian noise exceeds it once in two million readings. */
  private static final double FAR = 5;

  /**
   * Of a span, or of the readings' range if that is less. A smaller error that lasts is the
   * model's, and is learnt from.
   */
  private static final double LASTING = 0.1;

  /** Of the readings' range. */
  private static final double GROSS = 0.5;

  private static final int NEIGHBOURS = 3;

  /** A normal distribution's standard deviation over its median absolute deviation. */
  private static final double PER_MEDIAN = 1.4826;

  private Outliers() {}

  /** Of the errors of a model that has not been fitted, only spikes can be judged. */
  static void markSpikes(List<WindowModel.Response> windows, int output, double span) {
    mark(windows, output, span, raw(windows, output), Double.POSITIVE_INFINITY);
  }

  /**
   * Also stretches that are plainly off, so that the fit which judges the rest is not bent to them.
   */
  static void markGross(List<WindowModel.Response> windows, int output, double span) {
    mark(windows, output, span, raw(windows, output), GROSS * range(windows, output));
  }

  /** Takes for each window what a free fit leaves of the readings; NaN where there is none. */
  static void markLasting(
      List<WindowModel.Response> windows, int output, double span, List<double[]> residuals) {
    mark(windows, output, span, residuals, LASTING * Math.min(span, range(windows, output)));
  }

  private static List<double[]> raw(List<WindowModel.Response> windows, int output) {
    return windows.stream().map(each -> each.residuals(output)).toList();
  }

  /** Of the readings, but for the few that may be spikes. */
  private static double range(List<WindowModel.Response> windows, int output) {
    double[] sorted =
        windows.stream()
            .map(WindowModel.Response::span)
            .flatMap(rows -> Arrays.stream(rows.period().readings(), rows.from(), rows.to()))
            .mapToDouble(row -> row[output])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    return sorted.length <= 2 * NEIGHBOURS
        ? Double.POSITIVE_INFINITY
        : sorted[sorted.length - 1 - NEIGHBOURS] - sorted[NEIGHBOURS];
  }

  /** Decides anew which readings of an output the windows' periods keep. */
  private static void mark(
      List<WindowModel.Response> windows,
      int output,
      double span,
      List<double[]> residuals,
      double lasting) {
    double[] all =
        residuals.stream().flatMapToDouble(Arrays::stream).filter(Double::isFinite).toArray();
    BitSet far = spikes(all, span);
    far.or(stretches(all, lasting));
    int next = 0;
    for (int w = 0; w < windows.size(); w++) {
      WindowModel.Span rows = windows.get(w).span();
      for (int k = 0; k < rows.rows(); k++) {
        if (Double.isFinite(residuals.get(w)[k])) {
          int row = rows.from() + k;
          rows.period().kept()[row][output] =
              far.get(next++) ? Double.NaN : rows.period().readings()[row][output];
        }
      }
    }
  }

  /** Where half of the sensors are far off, it is the plant, and the others are set aside too. */
  static void spread(PeriodRows period) {
    for (int k = 0; k < period.rows(); k++) {
      long read = Arrays.stream(period.readings()[k]).filter(Double::isFinite).count();
      long kept = Arrays.stream(period.kept()[k]).filter(Double::isFinite).count();
      if (2 * kept <= read) {
        Arrays.fill(period.kept()[k], Double.NaN);
      }
    }
  }

  /** Hampel's filter. The scale is a high quantile, since a coarse sensor often repeats itself. */
  private static BitSet spikes(double[] residuals, double span) {
    BitSet far = new BitSet();
    int count = residuals.length;
    if (count <= 2 * NEIGHBOURS) {
      return far;
    }
    double[] changes = Points.of(count - 1, k -> Math.abs(residuals[k + 1] - residuals[k]));
    double perQuantile = 1 / (Math.sqrt(2) * 1.15);
    double limit =
        Math.max(FAR * perQuantile * StatUtils.percentile(changes, 75), LASTING * LASTING * span);
    for (int k = 0; k < count; k++) {
      int from = Math.max(0, Math.min(count - 2 * NEIGHBOURS - 1, k - NEIGHBOURS));
      double[] near = Arrays.copyOfRange(residuals, from, from + 2 * NEIGHBOURS + 1);
      Arrays.sort(near);
      far.set(k, Math.abs(residuals[k] - near[NEIGHBOURS]) > limit);
    }
    return far;
  }

  /** Each run of residuals on one side of the usual scatter that somewhere goes far beyond it. */
  private static BitSet stretches(double[] residuals, double least) {
    BitSet far = new BitSet();
    if (residuals.length == 0) {
      return far;
    }
    double median = StatUtils.percentile(residuals, 50);
    double[] off = Points.of(residuals.length, k -> Math.abs(residuals[k] - median));
    double scatter = PER_MEDIAN * StatUtils.percentile(off, 50);
    double limit = Math.max(FAR * scatter, least);
    for (int from = 0; from < off.length; ) {
      int to = from;
      int beyond = 0;
      for (; to < off.length && off[to] > scatter; to++) {
        beyond += off[to] > limit ? 1 : 0;
      }
      far.set(from, to, beyond > NEIGHBOURS);
      from = to + 1;
    }
    return far;
  }
}
