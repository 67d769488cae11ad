package io.optiloop.control.internal.gp;

import io.optiloop.control.internal.loop.Economics;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Problem;
import io.optiloop.control.internal.solvers.ActiveSetSolver;
import io.optiloop.control.internal.solvers.QuadraticProgram;
import io.optiloop.control.internal.solvers.Status;
import java.util.Arrays;
import java.util.function.Supplier;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * Probes only while it pays. The steady problem is made quadratic, and solved again with the
 * gradient wrong by a standard deviation along each principal direction. What those answers gain is
 * the loss to expect from not knowing. While that loss matters, and over the time ahead outweighs
 * what probing has cost so far, the probe goes towards the answer that gains most. It therefore
 * respects bounds and constraints, and is zero at a firm vertex. Losses are in spreads of the cost.
 */
final class Prober {
  private final Problem problem;
  private final Economics economics;
  private final int inputs;
  private final double largest;
  private final double tolerance;
  private final double payback;
  private final QuadraticProgram program;
  private final ActiveSetSolver solver;
  private double[] probe;
  private double probeCost;
  private double spent;
  private double patience = 1;
  private double lastExpected;
  private long nextChoice;

  Prober(GpSettings settings, Problem problem, Economics economics) {
    this.problem = problem;
    this.economics = economics;
    inputs = problem.inputs().size();
    largest = Tune.of("probe", 0.0897);
    tolerance = Tune.of("tol", 0.000194);
    payback = Tune.of("payback", 27.7) * Math.max(2, problem.lag()) * Math.max(1, inputs / 2.0);
    program = new QuadraticProgram(inputs, economics.channels() - 1);
    solver = new ActiveSetSolver(inputs, economics.channels() - 1);
    probe = new double[inputs];
  }

  /** What was spent on the plant before it changed is no reason to hold back now. */
  void restart() {
    spent = 0;
    patience = 1;
  }

  /**
   * The scaled probe of this sample. The economics were last evaluated at the plant's estimate.
   *
   * @param curvature gives the Hessian of the scaled cost
   */
  double[] probe(
      Observation seen,
      double[] channels,
      double[] gains,
      Posterior[] posteriors,
      Supplier<double[]> curvature) {
    if (seen.step() >= nextChoice && largest > 0) {
      pose(problem.scale(seen.intended()), channels, gains);
      System.arraycopy(convex(curvature.get()), 0, program.hessian, 0, inputs * inputs);
      double[] before = probe;
      probe = new double[inputs];
      probeCost = 0;
      if (solver.solve(program) == Status.SOLVED) {
        double size =
            Math.max(0.1, Math.min(1, Math.abs(channels[0]) / problem.spreads().channels()[0]));
        choose(uncertainty(posteriors), Math.max(tolerance * size, spent / payback), before);
      }
      double learnt = Arrays.stream(posteriors).mapToDouble(Posterior::lag).max().orElse(0);
      double lag =
          Math.max(
              Tune.of("minlag", 1) * problem.lag(),
              Math.min(learnt, Tune.of("maxhold", 2) * Math.max(2, problem.lag())));
      boolean probing = Hypothesis.dot(probe, probe, inputs) > 0;
      nextChoice =
          seen.step()
              + Math.max(
                  probing ? (long) Tune.of("minhold", 2) : 1,
                  Math.round((probing ? Tune.of("hold", 0.571) * patience : 0.5) * lag));
    }
    spent += probeCost - spent / (Tune.of("forget", 10) * payback);
    return probe;
  }

  /** The same Hessian with a floor under its eigenvalues. */
  private double[] convex(double[] hessian) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(inputs, inputs);
    for (int k = 0; k < hessian.length; k++) {
      double entry = (hessian[k] + hessian[k % inputs * inputs + k / inputs]) / 2;
      matrix.setEntry(k / inputs, k % inputs, Double.isFinite(entry) ? entry : 0);
    }
    EigenDecompositionSymmetric parts = new EigenDecompositionSymmetric(matrix);
    double[] convex = new double[hessian.length];
    for (int e = 0; e < inputs; e++) {
      double[] direction = parts.getEigenvector(e).toArray();
      double value = Math.max(Tune.of("curv", 0.972), parts.getEigenvalue(e));
      Arrays.setAll(convex, k -> convex[k] + value * direction[k / inputs] * direction[k % inputs]);
    }
    return convex;
  }

  private void pose(double[] point, double[] channels, double[] gains) {
    for (int i = 0; i < inputs; i++) {
      program.lower[i] = Math.min(0, -point[i]);
      program.upper[i] = Math.max(0, 1 - point[i]);
    }
    for (int channel = 0; channel < channels.length; channel++) {
      double spread = problem.spreads().channels()[channel];
      double[] row = channel == 0 ? program.gradient : program.rows;
      for (int i = 0; i < inputs; i++) {
        row[Math.max(0, channel - 1) * inputs + i] =
            economics.total(channel, i, gains) * problem.inputs().get(i).range() / spread;
      }
      if (channel > 0) {
        boolean equality = economics.isEquality(channel);
        program.rowUpper[channel - 1] = equality ? 0 : Math.max(0, -channels[channel] / spread);
        program.rowLower[channel - 1] = equality ? 0 : Double.NEGATIVE_INFINITY;
      }
    }
  }

  /** The covariance of the Lagrangian's gradient. */
  private RealMatrix uncertainty(Posterior[] posteriors) {
    RealMatrix sum = MatrixUtils.createRealMatrix(inputs, inputs);
    for (int o = 0; o < posteriors.length; o++) {
      double weight = 0;
      for (int channel = 0; channel < economics.channels(); channel++) {
        double multiplier =
            channel == 0 ? 1 : Math.min(10, Math.abs(solver.multipliers()[channel - 1]));
        weight +=
            multiplier
                * economics.byOutput(channel, o)
                * problem.spreads().outputs()[o]
                / problem.spreads().channels()[channel];
      }
      for (int k = 0; k < inputs * inputs; k++) {
        sum.addToEntry(
            k / inputs,
            k % inputs,
            weight
                * weight
                * posteriors[o].covariance()[(1 + k / inputs) * (1 + inputs) + 1 + k % inputs]);
      }
    }
    return sum.add(sum.transpose()).scalarMultiply(0.5);
  }

  private void choose(RealMatrix uncertainty, double worthwhile, double[] before) {
    if (!Double.isFinite(uncertainty.getFrobeniusNorm())) {
      return;
    }
    EigenDecompositionSymmetric principal = new EigenDecompositionSymmetric(uncertainty);
    double[] planned = solver.solution().clone();
    double[] gradient = program.gradient.clone();
    double expected = 0;
    double best = 0;
    double[] chosen = probe;
    double dev = Tune.of("dev", 1.5);
    for (int trial = 0; trial < 2 * inputs; trial++) {
      double deviation =
          dev
              * Math.sqrt(Math.max(0, principal.getEigenvalue(trial / 2)))
              * (trial % 2 == 0 ? 1 : -1);
      double[] direction = principal.getEigenvector(trial / 2).toArray();
      Arrays.setAll(program.gradient, i -> gradient[i] + deviation * direction[i]);
      if (solver.solve(program) != Status.SOLVED) {
        continue;
      }
      double[] step = new double[inputs];
      Arrays.setAll(step, i -> (solver.solution()[i] - planned[i]) / dev);
      double gain = bend(step);
      expected += gain / 2;
      // Of two like gains, the one that reverses the last probe shows more.
      double merit = gain * (Hypothesis.dot(step, before, inputs) > 0 ? 0.5 : 1);
      if (merit > best) {
        best = merit;
        chosen = step;
      }
    }
    if (Hypothesis.dot(before, before, inputs) > 0
        && expected > lastExpected * Math.exp(-Tune.of("learn", 0.6) / inputs)) {
      patience = Math.min(Tune.of("patience", 4), patience * (1 + Tune.of("grow", 0.106)));
    }
    lastExpected = expected;
    if (expected > worthwhile) {
      double factor =
          Math.min(
              Tune.of("reach", 0.312), largest / Math.sqrt(Hypothesis.dot(chosen, chosen, inputs)));
      factor = Math.min(factor, Math.sqrt(Tune.of("dear", 0.00728) / bend(chosen)));
      double f = factor;
      probe = Arrays.stream(chosen).map(part -> f * part).toArray();
      probeCost = bend(probe);
    }
  }

  /** What a step from the optimum costs by curvature alone. */
  private double bend(double[] step) {
    double sum = 0;
    for (int k = 0; k < program.hessian.length; k++) {
      sum += program.hessian[k] * step[k / inputs] * step[k % inputs];
    }
    return sum / 2;
  }
}
