package io.optiloop.control.internal.reconciliation;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;

/**
 * The constant biases of the flow meters round a separator, from its total and its component
 * balance over a long record (Oliveira-Silva's thesis, equation 6.41). Two balances fix two biases,
 * so the other meters must be trusted.
 *
 * @param biases to add to each meter's readings
 * @param totalImbalance the mean of what enters less what leaves, as recorded
 * @param componentImbalance likewise, of the component
 */
public record MeterBiases(double[] biases, double totalImbalance, double componentImbalance) {
  /** Two streams whose mean fractions are closer than this cannot be told apart. */
  private static final double DISTINCT = 1e-3;

  /** A stream's record: flows, and the component's fractions in them. */
  public record Meter(boolean entering, boolean trusted, double[] flows, double[] fractions) {}

  /** Empty unless exactly two meters are in doubt, and their streams differ in composition. */
  public static Optional<MeterBiases> of(List<Meter> meters) {
    int[] doubted = IntStream.range(0, meters.size()).filter(m -> !meters.get(m).trusted).toArray();
    if (doubted.length != 2) {
      return Optional.empty();
    }
    double total = 0;
    double component = 0;
    for (Meter meter : meters) {
      total += mean(meter, t -> meter.flows[t]);
      component += mean(meter, t -> meter.flows[t] * meter.fractions[t]);
    }
    double[][] effects = new double[2][2];
    for (int k = 0; k < 2; k++) {
      Meter meter = meters.get(doubted[k]);
      effects[0][k] = mean(meter, t -> 1);
      effects[1][k] = mean(meter, t -> meter.fractions[t]);
    }
    var solver = new LUDecomposition(new Array2DRowRealMatrix(effects), DISTINCT).getSolver();
    if (!solver.isNonSingular()) {
      return Optional.empty();
    }
    double[] found = solver.solve(new ArrayRealVector(new double[] {-total, -component})).toArray();
    double[] biases = new double[meters.size()];
    biases[doubted[0]] = found[0];
    biases[doubted[1]] = found[1];
    return Optional.of(new MeterBiases(biases, total, component));
  }

  private static double mean(Meter meter, IntToDoubleFunction value) {
    return (meter.entering ? 1 : -1)
        * IntStream.range(0, meter.flows.length).mapToDouble(value).average().orElseThrow();
  }
}
