package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import org.hipparchus.stat.StatUtils;

/**
 * How uncertain the unknowns are. A variance is the larger of two: the posterior's, and the
 * sandwich estimate from how much the parts of the history disagree (Liang and Zeger 1986). The
 * second needs no right model of the noise, so it covers what moves several outputs at once or
 * changes with time.
 */
final class FitPosterior {
  /** Fewer would give a noisy estimate, and more would miss what changes slowly. */
  private static final int PARTS = 12;

  private final double[] precisions;
  private final double[] factor;
  private final double[][] scores;

  FitPosterior(NormalEquations equations, double[] precisions) {
    this.precisions = precisions;
    factor = equations.solve(precisions).factor();
    scores = equations.scores(PARTS);
  }

  /** The posterior covariance of each unknown with a linear function of them all. */
  double[] covariances(double[] function) {
    double[] solved = function.clone();
    Cholesky.solve(factor, solved.length, solved);
    return solved;
  }

  /** The variance of a linear function of the unknowns. */
  double variance(double[] function) {
    double[] solved = covariances(function);
    double scatter =
        PARTS * StatUtils.variance(Points.of(PARTS, k -> Vectors.dot(scores[k], solved)));
    double prior = Vectors.dot(precisions, Points.of(solved.length, i -> solved[i] * solved[i]));
    return Math.max(Vectors.dot(function, solved), scatter + prior);
  }
}
