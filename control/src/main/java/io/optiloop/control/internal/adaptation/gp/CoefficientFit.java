package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.problem.ParameterPriors;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Fits the parameters' coefficients by Gauss-Newton steps, each checked by simulating the model.
 */
final class CoefficientFit {
  private static final int MAX_ITERATIONS = 5;

  /** However heavy the noise, a linearization holds for this share of a parameter or a span. */
  private static final double WIDEST_LINEAR = 0.1;

  /** A rise of the misfit by less than this is no evidence against a step. */
  private static final double INSIGNIFICANT = 0.1;

  private final ModelRun model;
  private final TrainingSet set;
  private final ParameterPath path;
  private final List<OutputProcess> processes;
  private double[] linearizedAt;

  CoefficientFit(
      ModelRun model, TrainingSet set, ParameterPath path, List<OutputProcess> processes) {
    this.model = model;
    this.set = set;
    this.path = path;
    this.processes = processes;
    linearizedAt = path.coefficients();
  }

  boolean linearAt(double[] coefficients) {
    return strain(coefficients) <= 1;
  }

  /** Steps until the linearization holds. The first step is at most a prior standard deviation. */
  void iterate() {
    double reach = 1;
    double[] solution = select();
    for (int k = 0; k < MAX_ITERATIONS && strain(solution) > 1.0 / 3; k++) {
      double[] from = linearizedAt;
      double whole = distance(solution, from);
      double before = misfit();
      boolean simulated = simulate(Points.between(from, Math.min(1, reach / whole), solution));
      if (!simulated || misfit() > before + INSIGNIFICANT) {
        simulate(from);
        reach = Math.min(reach, whole) / 3;
      }
      solution = select();
    }
    approach(solution);
  }

  /**
   * Fits the parameters as if the structure were right, and keeps that if it is the more probable.
   * A structure can seem wrong only because the model was linearized far from the true parameters.
   */
  void tryRightStructure() {
    double evidence = Amplitudes.logEvidence(processes, path);
    double[] from = linearizedAt;
    double[] coefficients = path.coefficients();
    List<double[]> fitted =
        processes.stream().map(process -> process.shrink(Amplitudes.RIGHT)).toList();
    iterate();
    if (!(Amplitudes.logEvidence(processes, path) > evidence)) {
      IntStream.range(0, fitted.size()).forEach(o -> processes.get(o).restore(fitted.get(o)));
      simulate(from);
      processes.forEach(OutputProcess::refactor);
      path.moveTo(coefficients);
    }
  }

  /** Takes the last, linear step after the processes have changed. */
  void finish() {
    approach(select());
  }

  private void approach(double[] wanted) {
    path.moveTo(Points.between(linearizedAt, 1 / Math.max(1, strain(wanted)), wanted));
  }

  private boolean simulate(double[] coefficients) {
    path.moveTo(coefficients);
    if (!model.again()) {
      return false;
    }
    linearizedAt = coefficients;
    processes.forEach(OutputProcess::rewhiten);
    path.fill(processes);
    return true;
  }

  private double[] select() {
    path.fill(processes);
    return path.select();
  }

  private double misfit() {
    return path.misfit(linearizedAt);
  }

  /**
   * How far coefficients are from where the model was simulated, as a share of the way over which
   * its linearization holds: to where a second-order error reaches the finest noise.
   */
  private double strain(double[] coefficients) {
    double[] step = Points.minus(coefficients, linearizedAt);
    double change = ParameterPriors.RELATIVE * distance(coefficients, linearizedAt);
    for (OutputProcess process : processes) {
      change =
          Math.max(change, Math.abs(Vectors.dot(set.last().sensitivities[process.output], step)));
    }
    double noise = Math.sqrt(processes.stream().mapToDouble(OutputProcess::noise).min().orElse(1));
    return change / Math.min(WIDEST_LINEAR, Math.sqrt(2 * noise));
  }

  /** The most by which a parameter differs now between two sets of coefficients. */
  double distance(double[] a, double[] b) {
    return IntStream.range(0, a.length)
        .mapToDouble(c -> Math.abs(a[c] - b[c]) * path.shape(c, set.last().time()))
        .max()
        .orElse(0);
  }
}
