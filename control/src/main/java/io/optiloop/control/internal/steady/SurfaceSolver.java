package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SqpSolver;
import io.optiloop.control.internal.solvers.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Minimizes a surface's cost under its softened constraints, from one start. */
public final class SurfaceSolver {
  static final double PENALTY = 1e4;

  private final Economics economics;
  private final int[] order;
  private final double[] spans;

  public SurfaceSolver(ControlProblem problem) {
    economics = problem.economics();
    order = economics.solverOrder();
    spans = problem.scales().channels();
  }

  /** Over the inputs' whole range. */
  public Optional<Solution> solve(Surface surface, double[] start) {
    return solve(
        surface, start, new double[start.length], Points.of(start.length, i -> 1), List.of());
  }

  /**
   * Empty if the surface cannot be computed at the start.
   *
   * @param regions further functions, of a size near 1, that must not be positive
   */
  public Optional<Solution> solve(
      Surface surface, double[] start, double[] lower, double[] upper, List<Surface> regions) {
    double[] x = Points.of(start.length, i -> Math.max(lower[i], Math.min(upper[i], start[i])));
    int further =
        regions.stream()
            .mapToInt(region -> region.at(x).map(at -> at.values().length).orElse(0))
            .sum();
    SqpSolver solver =
        new SqpSolver(
            x.length,
            economics.equalities(),
            order.length - economics.equalities() + further,
            new SqpSolver.Settings(1e-8, 100, PENALTY));
    Status status =
        solver.solve(
            (at, values, jacobian) -> program(surface, regions, at, values, jacobian),
            x,
            lower,
            upper);
    if (status == Status.NOT_FINITE) {
      return Optional.empty();
    }
    double[] values = solver.values();
    double[] channels = new double[spans.length];
    double[] multipliers = new double[spans.length];
    channels[0] = values[0] * spans[0];
    multipliers[0] = 1;
    for (int k = 0; k < order.length; k++) {
      channels[order[k]] = values[k + 1] * spans[order[k]];
      multipliers[order[k]] = solver.multipliers()[k] * spans[0] / spans[order[k]];
    }
    double outside =
        Arrays.stream(values, channels.length, channels.length + further).reduce(0, Math::max);
    return Optional.of(
        new Solution(x, channels, multipliers, outside, Outcome.of(status), solver.iterations()));
  }

  /** The sum of the constraints' violations, in spans. */
  public double violation(double[] channels) {
    return Arrays.stream(order)
        .mapToDouble(c -> economics.violation(c, channels[c]) / spans[c])
        .sum();
  }

  private boolean program(
      Surface surface, List<Surface> regions, double[] x, double[] values, double[] jacobian) {
    int n = x.length;
    Optional<ValueAndJacobian> channels = surface.at(x);
    if (channels.isEmpty()) {
      return false;
    }
    int row = 0;
    for (; row <= order.length; row++) {
      int channel = row == 0 ? 0 : order[row - 1];
      values[row] = channels.get().values()[channel] / spans[channel];
      for (int i = 0; i < n; i++) {
        jacobian[row * n + i] = channels.get().slopes()[channel * n + i] / spans[channel];
      }
    }
    for (Surface region : regions) {
      ValueAndJacobian rows = region.at(x).orElse(null);
      if (rows == null || row + rows.values().length > values.length) {
        return false;
      }
      System.arraycopy(rows.values(), 0, values, row, rows.values().length);
      System.arraycopy(rows.slopes(), 0, jacobian, row * n, rows.slopes().length);
      row += rows.values().length;
    }
    return true;
  }
}
