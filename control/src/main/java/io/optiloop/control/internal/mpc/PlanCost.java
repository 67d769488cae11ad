package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.solvers.Points;

/** What a plan's scaled moves make of its cost. */
sealed interface PlanCost {
  /** Changes the first of the values, and the first row of the Jacobian. */
  void apply(double[] moves, double[] origin, double[] values, double[] jacobian);

  double[] firstHessian(int unknowns);

  /** The economic cost, and a weight in spans on each input's squared move. */
  record Economic(double[] weights) implements PlanCost {
    @Override
    public void apply(double[] moves, double[] origin, double[] values, double[] jacobian) {
      int inputs = weights.length;
      for (int k = 0; k < moves.length; k++) {
        double change = moves[k] - (k < inputs ? origin[k] : moves[k - inputs]);
        values[0] += weights[k % inputs] * change * change;
        jacobian[k] += 2 * weights[k % inputs] * change;
        if (k >= inputs) {
          jacobian[k - inputs] -= 2 * weights[k % inputs] * change;
        }
      }
    }

    /** The penalty's, and a typical curvature of the cost on the last move. */
    @Override
    public double[] firstHessian(int unknowns) {
      int inputs = weights.length;
      double[] hessian = new double[unknowns * unknowns];
      for (int k = 0; k < unknowns; k++) {
        double weight = 2 * weights[k % inputs] + 1e-3;
        hessian[k * unknowns + k] += weight + (k >= unknowns - inputs ? 4 : 0);
        if (k >= inputs) {
          hessian[(k - inputs) * (unknowns + 1)] += weight;
          hessian[k * unknowns + k - inputs] -= weight;
          hessian[(k - inputs) * unknowns + k] -= weight;
        }
      }
      return hessian;
    }
  }

  /** In place of the economic cost, the distance from inputs that its owner sets before a solve. */
  record Distance(double[] wanted) implements PlanCost {
    /** An early move gives way if that brings the last one nearer. */
    private static final double DETOUR_WEIGHT = 0.1;

    private double weight(int unknown, int unknowns) {
      return unknown < unknowns - wanted.length ? DETOUR_WEIGHT : 1;
    }

    @Override
    public void apply(double[] moves, double[] origin, double[] values, double[] jacobian) {
      values[0] = 0;
      for (int k = 0; k < moves.length; k++) {
        double distance = moves[k] - wanted[k % wanted.length];
        values[0] += weight(k, moves.length) * distance * distance;
        jacobian[k] = 2 * weight(k, moves.length) * distance;
      }
    }

    @Override
    public double[] firstHessian(int unknowns) {
      return Points.of(
          unknowns * unknowns,
          k -> k % (unknowns + 1) == 0 ? 2 * weight(k / unknowns, unknowns) : 0);
    }
  }
}
