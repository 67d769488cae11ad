package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * The modified problem near a point where adaptation rests, to first order. Modifiers are those of
 * the cost and constraints, and the plant's gradients are taken as known.
 */
final class FixedPoint {
  private static final double ACTIVE = 1e-6;

  private final int inputs;

  /** The channels of the active constraints. Their gradients come first among the normals. */
  private final int[] active;

  private final List<double[]> normals = new ArrayList<>();
  private final RealMatrix hessian;
  private final List<double[]> mismatches;

  /**
   * Describes a solution of the modified problem.
   *
   * @param modified the modified model's channels there
   * @param mismatch the plant's channels less the model's
   * @param hessian of the model's Lagrangian, in spans of the cost
   */
  FixedPoint(
      ControlProblem problem,
      Solution solution,
      ValueAndJacobian modified,
      ValueAndJacobian mismatch,
      RealMatrix hessian) {
    double[] spans = problem.scales().channels();
    double[] point = solution.point();
    inputs = point.length;
    this.hessian = hessian;
    Economics economics = problem.economics();
    List<Integer> held = new ArrayList<>();
    for (int c = 1; c < spans.length; c++) {
      boolean binds =
          economics.isEquality(c)
              || Math.abs(solution.multipliers()[c]) * spans[c] > ACTIVE * spans[0];
      if (binds && add(divided(modified.gradient(c), spans[c]))) {
        held.add(c);
      }
    }
    active = held.stream().mapToInt(Integer::intValue).toArray();
    mismatches = held.stream().map(c -> divided(mismatch.gradient(c), spans[c])).toList();
    for (int i = 0; i < inputs; i++) {
      if (Math.min(point[i], 1 - point[i]) < ACTIVE) {
        add(Points.moved(new double[inputs], i, 1));
      }
    }
  }

  private static double[] divided(double[] vector, double divisor) {
    return Points.of(vector.length, i -> vector[i] / divisor);
  }

  /** Keeps a normal unless it repeats the earlier ones. */
  private boolean add(double[] normal) {
    normals.add(normal);
    double[] sizes = new SingularValueDecomposition(stacked()).getSingularValues();
    boolean independent = normals.size() <= inputs && sizes[sizes.length - 1] > 1e-7 * sizes[0];
    if (!independent) {
      normals.remove(normals.size() - 1);
    }
    return independent;
  }

  private RealMatrix stacked() {
    return MatrixUtils.createRealMatrix(normals.toArray(double[][]::new));
  }

  /** The eigenvalues of the reduced Hessian; none if the active constraints fix the point. */
  double[] curvatures() {
    if (normals.size() == inputs) {
      return new double[0];
    }
    RealMatrix square = MatrixUtils.createRealMatrix(inputs, inputs);
    IntStream.range(0, normals.size()).forEach(r -> square.setRow(r, normals.get(r)));
    RealMatrix free =
        new SingularValueDecomposition(square)
            .getV()
            .getSubMatrix(0, inputs - 1, normals.size(), inputs - 1);
    RealMatrix reduced = free.transpose().multiply(hessian).multiply(free);
    return new EigenDecompositionSymmetric(reduced.add(reduced.transpose()).scalarMultiply(0.5))
        .getEigenvalues();
  }

  boolean adequate() {
    return Arrays.stream(curvatures()).allMatch(curvature -> curvature > 1e-6);
  }

  /**
   * How the solution moves with the Lagrangian's gradient modifier and then with each active
   * constraint's offset (Marchetti 2009, theorem 2.3). Needs an adequate model.
   */
  private RealMatrix sensitivity() {
    int size = inputs + normals.size();
    RealMatrix system = MatrixUtils.createRealMatrix(size, size);
    system.setSubMatrix(hessian.getData(), 0, 0);
    if (!normals.isEmpty()) {
      system.setSubMatrix(stacked().getData(), inputs, 0);
      system.setSubMatrix(stacked().transpose().getData(), 0, inputs);
    }
    return new LUDecomposition(system, Double.MIN_NORMAL)
        .getSolver()
        .getInverse()
        .getSubMatrix(0, inputs - 1, 0, inputs + active.length - 1)
        .scalarMultiply(-1);
  }

  /** How the measured modifiers, in the order of {@link #sensitivity}, move with the inputs. */
  private RealMatrix measured(RealMatrix slopes) {
    RealMatrix rows = MatrixUtils.createRealMatrix(inputs + active.length, inputs);
    rows.setSubMatrix(slopes.getData(), 0, 0);
    IntStream.range(0, active.length).forEach(a -> rows.setRow(inputs + a, mismatches.get(a)));
    return rows;
  }

  /** Constraint adaptation, whose state is the offsets (Marchetti 2009, theorem 3.4). */
  Recursion offsetFilter() {
    return filter(measured(MatrixUtils.createRealMatrix(inputs, inputs)).multiply(sensitivity()));
  }

  /** Modifier adaptation with the filter on the inputs (theorem 4.3). */
  Recursion inputFilter(RealMatrix plantHessian) {
    return filter(
        sensitivity()
            .getSubMatrix(0, inputs - 1, 0, inputs - 1)
            .multiply(plantHessian.subtract(hessian)));
  }

  private static Recursion filter(RealMatrix update) {
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(update.getRowDimension());
    return new Recursion(identity, update.subtract(identity));
  }

  /**
   * Modifier adaptation with the filter on the modifiers (theorem 4.2). The state also holds the
   * last inputs, at which the offsets are anchored.
   */
  Recursion modifierFilter(RealMatrix plantHessian) {
    int modifiers = inputs + active.length;
    int size = modifiers + inputs;
    RealMatrix sensitivity = sensitivity();
    RealMatrix move = MatrixUtils.createRealMatrix(inputs, size);
    move.setSubMatrix(sensitivity.getData(), 0, 0);
    move.setSubMatrix(
        sensitivity
            .multiply(measured(MatrixUtils.createRealMatrix(inputs, inputs)))
            .scalarMultiply(-1)
            .getData(),
        0,
        modifiers);
    RealMatrix fixed = MatrixUtils.createRealIdentityMatrix(size);
    fixed.setSubMatrix(move.getData(), modifiers, 0);
    RealMatrix byGain = MatrixUtils.createRealMatrix(size, size);
    byGain.setSubMatrix(measured(plantHessian.subtract(hessian)).multiply(move).getData(), 0, 0);
    IntStream.range(0, modifiers).forEach(k -> byGain.addToEntry(k, k, -1));
    return new Recursion(fixed, byGain);
  }
}
