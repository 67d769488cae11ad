package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.List;
import java.util.Optional;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * The slopes of the mismatch, from evaluations round a base (Marchetti 2009, equation 2.38). In the
 * directions that they do not span the earlier slopes stay, so that one evaluation gives Broyden's
 * update.
 */
final class Secants {
  private final StaticProblem problem;
  private final Differences differences;
  private final double shortest;
  private double[] slopes;

  /** A direction counts as spanned from the shortest distance on. */
  Secants(StaticProblem problem, Differences differences, double shortest) {
    this.problem = problem;
    this.differences = differences;
    this.shortest = shortest;
    slopes = problem.zero().slopes().toArray();
  }

  /** The mismatch at the base, with its new slopes. */
  ValueAndJacobian update(Evaluation base, List<Evaluation> others, double[] conditions) {
    int n = base.point().length;
    double[] here = problem.mismatch(base, conditions);
    double[][] offsets = new double[others.size()][];
    double[][] errors = new double[others.size()][];
    ValueAndJacobian earlier = new ValueAndJacobian(here, slopes);
    for (int k = 0; k < offsets.length; k++) {
      Evaluation other = others.get(k);
      offsets[k] = Points.minus(other.point(), base.point());
      errors[k] = Points.minus(problem.mismatch(other, conditions), line(earlier, offsets[k]));
      if (differences == Differences.PLANT) {
        Optional<ValueAndJacobian> from = problem.modelled(base.point(), conditions);
        Optional<ValueAndJacobian> to = problem.modelled(other.point(), conditions);
        if (from.isPresent() && to.isPresent()) {
          double[] bend = Points.minus(to.get().values(), line(from.get(), offsets[k]));
          errors[k] = Points.along(errors[k], 1, bend);
        }
      }
    }
    var parts = new SingularValueDecomposition(MatrixUtils.createRealMatrix(offsets));
    double[] sizes = parts.getSingularValues();
    var changes = parts.getUT().multiply(MatrixUtils.createRealMatrix(errors));
    double[] updated = slopes.clone();
    for (int d = 0; d < sizes.length && sizes[d] >= shortest; d++) {
      for (int k = 0; k < updated.length; k++) {
        updated[k] += changes.getEntry(d, k / n) * parts.getV().getEntry(k % n, d) / sizes[d];
      }
    }
    slopes = Double.isFinite(Points.length(updated)) ? updated : slopes;
    return new ValueAndJacobian(here, slopes);
  }

  private static double[] line(ValueAndJacobian tangent, double[] offset) {
    return Points.of(
        tangent.values().length,
        row -> tangent.values()[row] + Vectors.dot(tangent.gradient(row), offset));
  }
}
