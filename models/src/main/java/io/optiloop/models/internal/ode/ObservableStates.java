package io.optiloop.models.internal.ode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The sums of states that a model's outputs show, now or later: a rational Krylov space of the
 * transposed Jacobian (Ruhe 1984). A few of them say nearly all that measurements can tell of a
 * large model.
 */
public final class ObservableStates {
  /** What is left of a vector that depends on the earlier ones, as a share of it. */
  private static final double DEPENDENT = 1e-8;

  private ObservableStates() {}

  /**
   * Gives at most {@code most} rows of weights on the states.
   *
   * @param shortest the time in seconds over which the nearest are seen; the others follow up to
   *     the longest
   */
  public static List<double[]> of(
      Ode ode,
      double[] state,
      double[] inputs,
      double[] scales,
      double shortest,
      double longest,
      int most) {
    int n = state.length;
    int outputs = ode.outputCount();
    double[] byState = new double[outputs * n];
    ode.hold(inputs);
    ode.outputs(state, new double[outputs], byState, new double[outputs * inputs.length]);
    Linearization jacobian = ode.linearization();
    jacobian.linearize(state, new double[n]);
    int[] order = jacobian.sparsity().byRows(n);
    double[] entries = IntStream.of(order).mapToDouble(k -> jacobian.entries()[k]).toArray();
    ShiftedJacobian transposed = new ShiftedJacobian(jacobian.sparsity().transposed(n), n);
    List<double[]> found = new ArrayList<>();
    for (int o = 0; o < outputs && found.size() < most; o++) {
      append(found, Arrays.copyOfRange(byState, o * n, (o + 1) * n), scales);
    }
    int rounds = Math.max(2, most / Math.max(1, found.size()) - 1);
    for (int from = 0, round = 0; from < found.size() && found.size() < most; round++) {
      double time = longest * Math.pow(shortest / longest, Math.min(1, round / (rounds - 1.0)));
      boolean regular = transposed.factor(entries, time);
      for (int end = found.size(); from < end; from++) {
        if (regular && found.size() < most) {
          double[] next = found.get(from).clone();
          transposed.solve(next, 0);
          append(found, next, scales);
        }
      }
    }
    return found;
  }

  /**
   * Appends what is new in a row, to rows that are orthonormal when each weight is taken times a
   * state's size.
   */
  public static void append(List<double[]> rows, double[] row, double[] sizes) {
    double before = Math.sqrt(product(row, row, sizes));
    // A second pass removes what rounding leaves of the first.
    for (int k = 0; k < 2 * rows.size(); k++) {
      double[] other = rows.get(k % rows.size());
      double shared = product(row, other, sizes);
      Arrays.setAll(row, i -> row[i] - shared * other[i]);
    }
    double left = Math.sqrt(product(row, row, sizes));
    if (left > DEPENDENT * before) {
      rows.add(Arrays.stream(row).map(weight -> weight / left).toArray());
    }
  }

  private static double product(double[] a, double[] b, double[] sizes) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * sizes[i] * b[i] * sizes[i]).sum();
  }
}
