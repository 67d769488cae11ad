package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.optim.InitialGuess;
import org.hipparchus.optim.MaxEval;
import org.hipparchus.optim.SimpleValueChecker;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.hipparchus.optim.nonlinear.scalar.ObjectiveFunction;
import org.hipparchus.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.hipparchus.optim.nonlinear.scalar.noderiv.SimplexOptimizer;

/**
 * Finds one output's noise by restricted maximum likelihood. The unknowns are integrated out, so
 * that neither their errors pass for noise, nor the noise that a fit would absorb goes unseen.
 */
final class NoiseEstimator {
  /** Of a span. It leaves room above the accuracy of the model's integration. */
  static final double LEAST_NOISE = 1e-4;

  private static final int MAX_READINGS = 4000;
  private static final int MAX_ITERATIONS = 30;

  private record Trial(ResidualNoise noise, double deviance) {}

  private final int output;
  private final double span;
  private final List<WindowModel.Response> all;
  private final List<WindowModel.Response> some;
  private final double[] point;
  private final double[] precisions;
  private final double longest;

  /** The size of the residuals' changes, from which each trial starts. */
  private final double rough;

  /** The output must have readings. The precisions are those of its unknowns' priors. */
  NoiseEstimator(
      int output, double span, List<WindowModel.Response> responses, double[] precisions) {
    this.output = output;
    this.span = span;
    all = responses;
    List<WindowModel.Response> read =
        all.stream().filter(each -> each.keptResiduals(output).length > 0).toList();
    double[] residuals =
        read.stream()
            .map(each -> each.keptResiduals(output))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int stride = 1 + (residuals.length - 1) / MAX_READINGS;
    some =
        IntStream.range(0, read.size()).filter(w -> w % stride == 0).mapToObj(read::get).toList();
    point = new double[precisions.length];
    this.precisions = precisions;
    longest = all.stream().mapToInt(each -> each.span().rows()).max().orElseThrow();
    double[] changes = Points.of(residuals.length - 1, k -> residuals[k + 1] - residuals[k]);
    rough =
        Math.max(LEAST_NOISE * span, Points.length(changes) / Math.sqrt(2.0 * residuals.length));
  }

  /** The stated noise serves where the readings are too few to show their own. */
  ResidualNoise estimate(double stated, double tau) {
    Trial white = trial(new ResidualNoise(output, span, rough, 0, 1));
    if (Double.isInfinite(white.deviance)) {
      return new ResidualNoise(
          output, span, stated > 0 ? stated : Math.max(rough, span / 100), 0, 1);
    }
    double[] best =
        new SimplexOptimizer(new SimpleValueChecker(0, 0.1, MAX_ITERATIONS))
            .optimize(
                MaxEval.unlimited(),
                new ObjectiveFunction(at -> trial(shaped(at)).deviance),
                GoalType.MINIMIZE,
                new InitialGuess(new double[] {Math.log(Math.min(longest, 2 + tau)), -3}),
                new NelderMeadSimplex(new double[] {1.5, 2.5}))
            .getPoint();
    Trial wandering = trial(shaped(best));
    ResidualNoise found = wandering.deviance < white.deviance ? wandering.noise : white.noise;
    return new ResidualNoise(
        output, span, Math.max(LEAST_NOISE * span, found.white()), found.wander(), found.memory());
  }

  /**
   * From the logarithms of the memory, and of the wander's share of the changes over the white's.
   */
  private ResidualNoise shaped(double[] at) {
    double memory = Vectors.clamp(Math.exp(at[0]), 0.5, 10 * longest);
    double share = 1 / (1 + Math.exp(-Vectors.clamp(at[1], -20, 10)));
    return new ResidualNoise(
        output,
        span,
        rough * Math.sqrt(1 - share),
        rough * Math.sqrt(share / -Math.expm1(-2 / memory)),
        memory);
  }

  /** A noise of this shape, at its most likely size. */
  private Trial trial(ResidualNoise shape) {
    NormalEquations equations = new NormalEquations(some, List.of(shape), point);
    NormalEquations.Step step = equations.solve(precisions);
    double freedom = equations.readings() - step.fitted();
    if (freedom < 3) {
      return new Trial(shape, Double.POSITIVE_INFINITY);
    }
    double variance = Math.max(step.least() / freedom, Math.pow(LEAST_NOISE * span / rough, 2));
    return new Trial(
        shape.times(Math.sqrt(variance)),
        step.least() / variance
            + freedom * Math.log(variance)
            + equations.logVariances()
            + step.occam());
  }

  /** For each window, what even the free fit leaves of each reading. */
  List<double[]> unexplained(ResidualNoise noise) {
    NormalEquations equations = new NormalEquations(all, List.of(noise), point);
    NormalEquations.Step step = equations.solve(precisions);
    return IntStream.range(0, all.size()).mapToObj(w -> equations.residuals(w, 0, step)).toList();
  }
}
