package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.SteadyOutputs;
import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.ActiveSetSolver;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.QuadraticProgram;
import io.optiloop.control.internal.solvers.Status;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * The steady problem made quadratic at the operating point, to ask where the optimum would be if
 * the gradient were a little different. Steps are scaled, and losses are in spans of the cost.
 */
final class LocalProblem {
  /** A flat or concave estimate is taken to be this curved. */
  private static final double LEAST_CURVATURE = 0.2;

  /** The gradient is made wrong by this many standard deviations, to reach past a weak bound. */
  private static final double DEVIATIONS = 2;

  private static final double DIFFERENCE = 1e-3;

  /** Where a constraint cannot be met, its multiplier says nothing of its worth. */
  private static final double LARGEST_MULTIPLIER = 10;

  /**
   * Where the optimum may really be.
   *
   * @param step to there, for one standard deviation of the gradient
   * @param loss from not being there
   * @param slopeVariance of the gradient along the step
   * @param slope what leaving the present limits that way costs, over the whole step
   */
  record Alternative(double[] step, double loss, double slopeVariance, double slope) {}

  private final ControlProblem problem;
  private final Economics economics;
  private final int inputs;
  private final QuadraticProgram program;
  private final ActiveSetSolver solver;
  private double noise;
  private double drift;

  private double size;
  private double[] prices = {};
  private double[] planned = {};

  LocalProblem(ControlProblem problem) {
    this.problem = problem;
    economics = problem.economics();
    inputs = problem.inputs().size();
    program = new QuadraticProgram(inputs, economics.channels() - 1);
    solver = new ActiveSetSolver(inputs, economics.channels() - 1);
  }

  /** The variance of the Lagrangian as one sample measures it, in the last problem. */
  double noise() {
    return noise;
  }

  /** Likewise, what drift adds in a time constant. */
  double drift() {
    return drift;
  }

  /** The step to the estimated optimum of the last problem. */
  double[] planned() {
    return planned;
  }

  /** The size of the cost in the last problem. */
  double size() {
    return size;
  }

  /** What it costs, at the last problem's multipliers, that the plant is now inside its limits. */
  double slack(Observation seen, PlantPosterior plant, Outputs now) {
    double[] resting = new double[economics.channels()];
    double[] present = new double[resting.length];
    economics.evaluate(seen.intended(), plant.outputs.values(), seen.conditions(), resting);
    economics.evaluate(seen.inputs(), now.toArray(), seen.conditions(), present);
    return IntStream.range(1, prices.length)
        .mapToDouble(c -> prices[c] * (resting[c] - present[c]) / problem.scales().channels()[c])
        .sum();
  }

  /** One for each way along each principal direction of the Lagrangian's uncertain gradient. */
  List<Alternative> alternatives(Observation seen, PlantPosterior plant) {
    double[] point = problem.scale(seen.intended());
    double[][] there = new double[inputs][];
    Arrays.setAll(
        there,
        i ->
            channels(
                    Points.moved(point, i, difference(point[i])),
                    plant.along(i, difference(point[i])),
                    seen)
                .slopes());
    ValueAndJacobian here = channels(point, plant.outputs, seen);
    size = Math.abs(here.values()[0]);
    pose(InputRange.of(problem, seen), point, here);
    double[] multipliers = Points.of(economics.channels(), c -> c == 0 ? 1 : 0);
    // The first solve gives the multipliers for the Lagrangian's Hessian.
    for (int pass = 0; pass < Math.min(2, multipliers.length); pass++) {
      double[] hessian = new double[inputs * inputs];
      for (int k = 0; k < hessian.length * multipliers.length; k++) {
        int i = k % hessian.length / inputs;
        int entry = k / hessian.length * inputs + k % inputs;
        hessian[k % hessian.length] +=
            multipliers[k / hessian.length]
                * (there[i][entry] - here.slopes()[entry])
                / difference(point[i]);
      }
      setHessian(hessian);
      if (solver.solve(program) != Status.SOLVED) {
        return List.of();
      }
      for (int c = 1; c < multipliers.length; c++) {
        multipliers[c] =
            Math.max(
                -LARGEST_MULTIPLIER, Math.min(LARGEST_MULTIPLIER, solver.multipliers()[c - 1]));
      }
    }
    double[] weights = new double[problem.outputs().size()];
    for (int k = 0; k < weights.length * multipliers.length; k++) {
      int c = k / weights.length;
      weights[k % weights.length] +=
          multipliers[c]
              * economics.byOutput(c, k % weights.length)
              / problem.scales().channels()[c];
    }
    prices = multipliers;
    noise = plant.noise(weights);
    drift = plant.drift(weights);

    double[] all = plant.covariance(weights);
    return shifted(
        Points.of(inputs * inputs, k -> all[(1 + k / inputs) * (1 + inputs) + 1 + k % inputs]));
  }

  private static double difference(double scaled) {
    return scaled > 0.5 ? -DIFFERENCE : DIFFERENCE;
  }

  private ValueAndJacobian channels(double[] point, SteadyOutputs plant, Observation seen) {
    double[] spans = problem.scales().channels();
    double[] values = new double[spans.length];
    economics.evaluate(problem.unscale(point), plant.values(), seen.conditions().toArray(), values);
    return new ValueAndJacobian(
        Points.of(spans.length, c -> values[c] / spans[c]),
        Points.of(
            spans.length * inputs,
            k ->
                economics.total(k / inputs, k % inputs, plant.gains())
                    * problem.inputs().get(k % inputs).range()
                    / spans[k / inputs]));
  }

  private void pose(InputRange range, double[] point, ValueAndJacobian channels) {
    double[] lower = range.lower();
    double[] upper = range.upper();
    Arrays.setAll(program.lower, i -> Math.min(0, lower[i] - point[i]));
    Arrays.setAll(program.upper, i -> Math.max(0, upper[i] - point[i]));
    System.arraycopy(channels.slopes(), 0, program.gradient, 0, inputs);
    System.arraycopy(channels.slopes(), inputs, program.rows, 0, program.rows.length);
    Arrays.setAll(
        program.rowUpper,
        c -> economics.isEquality(c + 1) ? 0 : Math.max(0, -channels.values()[c + 1]));
    Arrays.setAll(
        program.rowLower, c -> economics.isEquality(c + 1) ? 0 : Double.NEGATIVE_INFINITY);
  }

  private void setHessian(double[] hessian) {
    EigenDecompositionSymmetric parts = decompose(hessian);
    Arrays.fill(program.hessian, 0);
    for (int e = 0; e < inputs; e++) {
      double[] direction = parts.getEigenvector(e).toArray();
      double value = Math.max(LEAST_CURVATURE, parts.getEigenvalue(e));
      Arrays.setAll(
          program.hessian,
          k -> program.hessian[k] + value * direction[k / inputs] * direction[k % inputs]);
    }
  }

  /** Of the symmetric part; what is not finite counts as zero. */
  private EigenDecompositionSymmetric decompose(double[] square) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(inputs, inputs);
    for (int k = 0; k < square.length; k++) {
      double entry = (square[k] + square[k % inputs * inputs + k / inputs]) / 2;
      matrix.setEntry(k / inputs, k % inputs, Double.isFinite(entry) ? entry : 0);
    }
    return new EigenDecompositionSymmetric(matrix);
  }

  private List<Alternative> shifted(double[] covariance) {
    EigenDecompositionSymmetric principal = decompose(covariance);
    planned = solver.solution().clone();
    double[] gradient = program.gradient.clone();
    double[] atPlanned =
        Points.of(
            inputs,
            i ->
                gradient[i]
                    + Vectors.dot(
                        planned,
                        Arrays.copyOfRange(program.hessian, i * inputs, (i + 1) * inputs)));
    List<Alternative> alternatives = new ArrayList<>();
    for (int trial = 0; trial < 2 * inputs; trial++) {
      double deviation = Math.sqrt(Math.max(0, principal.getEigenvalue(trial / 2)));
      double shift = (trial % 2 == 0 ? DEVIATIONS : -DEVIATIONS) * deviation;
      double[] direction = principal.getEigenvector(trial / 2).toArray();
      Arrays.setAll(program.gradient, i -> gradient[i] + shift * direction[i]);
      if (solver.solve(program) == Status.SOLVED) {
        double[] way = Points.minus(solver.solution(), planned);
        double slope = Math.max(0, Vectors.dot(atPlanned, way));
        double regret = -shift * Vectors.dot(direction, way) - slope - loss(way);
        if (regret > 0 && Points.length(way) > 1e-9) {
          alternatives.add(
              new Alternative(
                  Points.of(inputs, i -> way[i] / DEVIATIONS),
                  regret / (DEVIATIONS * DEVIATIONS),
                  quadratic(covariance, way) / Vectors.dot(way, way),
                  slope / DEVIATIONS));
        }
      }
    }
    return alternatives;
  }

  /** What a step from the optimum costs by curvature alone. */
  double loss(double[] step) {
    return quadratic(program.hessian, step) / 2;
  }

  private double quadratic(double[] matrix, double[] step) {
    double sum = 0;
    for (int k = 0; k < matrix.length; k++) {
      sum += matrix[k] * step[k / inputs] * step[k % inputs];
    }
    return sum;
  }
}
