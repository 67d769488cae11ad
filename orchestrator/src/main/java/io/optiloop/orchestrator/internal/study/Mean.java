package io.optiloop.orchestrator.internal.study;

import io.optiloop.orchestrator.internal.report.Figures;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.DoubleStream;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.stat.descriptive.moment.Variance;

/**
 * A sample's mean with its 95% confidence interval, by Student's t.
 *
 * @param value NaN for an empty sample
 * @param margin half the interval's width; NaN for fewer than two values
 */
record Mean(int count, double value, double margin) {
  private static final Map<Integer, Double> QUANTILES = new ConcurrentHashMap<>();

  /** Unknown values are left out. */
  static Mean of(DoubleStream sample) {
    double[] values = sample.filter(Double::isFinite).toArray();
    int count = values.length;
    if (count < 2) {
      return new Mean(count, count == 0 ? Double.NaN : values[0], Double.NaN);
    }
    double mean = new org.hipparchus.stat.descriptive.moment.Mean().evaluate(values);
    double quantile =
        QUANTILES.computeIfAbsent(
            count, n -> new TDistribution(n - 1).inverseCumulativeProbability(0.975));
    return new Mean(
        count,
        mean,
        quantile * Math.sqrt(Math.max(0, new Variance().evaluate(values, mean)) / count));
  }

  double low() {
    return value - margin;
  }

  double high() {
    return value + margin;
  }

  String text(int digits) {
    if (count == 0) {
      return "-";
    }
    return Figures.digits(value, digits) + (count < 2 ? "" : " +/- " + Figures.digits(margin, 2));
  }
}
