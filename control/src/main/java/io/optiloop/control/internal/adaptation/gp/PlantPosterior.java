package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.SteadyOutputs;
import io.optiloop.control.internal.adaptation.gp.ResidualKernel.Term;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** What is known of the plant's steady outputs round the operating point: model plus residual. */
final class PlantPosterior {
  /** The largest share of a step that the difference of two lags shows, squared. */
  private static final double TRANSIENT_SHARE = 0.1;

  /** In the user's units; the curvatures are the residuals'. */
  final SteadyOutputs outputs;

  private final ControlProblem problem;
  private final SteadyExpansion expansion;
  private final List<OutputProcess> processes;
  private final int inputs;

  /** By output, in its unit: the covariance of value and slopes under known parameters. */
  private final double[][] covariances;

  /** By output, and for the value and each slope: the independent errors from the parameters. */
  private final double[][][] shared;

  PlantPosterior(
      ControlProblem problem,
      PlantLearner learner,
      SteadyExpansion expansion,
      OpenLoopTrajectory.Point model,
      double[] point,
      double step) {
    this.problem = problem;
    this.expansion = expansion;
    processes = learner.processes;
    inputs = problem.inputs().size();
    int count = problem.outputs().size();
    int n = 1 + inputs;
    ParameterPath path = learner.path;
    int p = path.parameters.size();
    outputs =
        new SteadyOutputs(
            model.outputs().clone(),
            Points.of(
                count * inputs,
                k ->
                    model.sensitivities()[k / inputs][k % inputs]
                        / problem.inputs().get(k % inputs).range()),
            new double[count * inputs * inputs]);

    covariances = new double[count][n * n];
    shared = new double[count][n][];
    QueryPoint query = new QueryPoint(learner.set, point, inputs);
    for (int o = 0; o < count; o++) {
      int output = o;
      double[][] slopes = new double[n][];
      Arrays.setAll(
          slopes,
          a ->
              Points.of(
                  3 * p,
                  c ->
                      path.shape(c, step)
                          * (a == 0
                              ? model.sensitivities()[output][inputs + c % p]
                              : expansion.bend(output, inputs + c % p, a - 1))));
      if (o < processes.size()) {
        add(o, ResidualPosterior.at(processes.get(o), query, path.coefficients()), slopes);
      }
      Arrays.setAll(shared[o], a -> path.deviations(slopes[a]));
    }
  }

  private void add(int o, ResidualPosterior residual, double[][] slopes) {
    double span = problem.scales().outputs()[o];
    outputs.add(problem, o, residual.mean()[0], Arrays.copyOfRange(residual.mean(), 1, 1 + inputs));
    Vectors.add(
        span, residual.curvature(), 0, outputs.curvatures(), o * inputs * inputs, inputs * inputs);

    Vectors.add(span * span, residual.covariance(), 0, covariances[o], 0, covariances[o].length);
    Arrays.setAll(slopes, a -> Points.along(slopes[a], -span, residual.byCoefficients()[a]));
  }

  /** Of a weighted sum of the outputs: the covariance of its value and its scaled slopes. */
  double[] covariance(double[] weights) {
    int n = 1 + inputs;
    double[] sum = new double[n * n];
    double[][] errors = new double[n][shared[0][0].length];
    for (int o = 0; o < weights.length; o++) {
      Vectors.add(weights[o] * weights[o], covariances[o], 0, sum, 0, sum.length);
      for (int a = 0; a < n; a++) {
        Vectors.add(weights[o], shared[o][a], 0, errors[a], 0, errors[a].length);
      }
    }
    return Points.of(n * n, k -> sum[k] + Vectors.dot(errors[k / n], errors[k % n]));
  }

  /** Likewise, the variance of one reading. */
  double noise(double[] weights) {
    return sum(weights, OutputProcess::noise);
  }

  /** Likewise, the variance that drift adds in a time constant. */
  double drift(double[] weights) {
    return sum(weights, process -> process.variance(Term.DRIFT));
  }

  /** Likewise, the variance that a move of one range may add on its way. */
  double transients(double[] weights) {
    return sum(
        weights,
        process ->
            TRANSIENT_SHARE * (process.variance(Term.FAST) + process.variance(Term.SLOW)) / 2
                + process.variance(Term.MISFIT));
  }

  private double sum(double[] weights, ToDoubleFunction<OutputProcess> variance) {
    return processes.stream()
        .mapToDouble(
            each ->
                Math.pow(weights[each.output] * problem.scales().outputs()[each.output], 2)
                    * variance.applyAsDouble(each))
        .sum();
  }

  /** The outputs and their gains, a small scaled step along one input. */
  SteadyOutputs along(int input, double step) {
    return new SteadyOutputs(
        Points.of(
            covariances.length,
            o ->
                outputs.values()[o]
                    + outputs.gains()[o * inputs + input]
                        * step
                        * problem.inputs().get(input).range()),
        Points.of(
            outputs.gains().length,
            k ->
                outputs.gains()[k]
                    + step
                        * (expansion.bend(k / inputs, k % inputs, input)
                            + outputs.curvatures()[k * inputs + input])
                        / problem.inputs().get(k % inputs).range()),
        new double[0]);
  }
}
