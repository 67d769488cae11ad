package io.optiloop.control.internal.adaptation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.Adaptation;
import io.optiloop.control.internal.Loops;
import io.optiloop.control.internal.adaptation.gp.GpModifiers;
import io.optiloop.control.internal.adaptation.gp.GpSettings;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each estimator, fed a residual whose steady gradient is known in closed form. */
class AdaptationsTest {
  private static final String MODEL =
      "model M input Real u, v; output Real y(start = 0.4); equation der(y) = (u + v - y)/3; end"
          + " M;";
  private static final String PLANT =
      "model P input Real u, v; output Real y(start = 0.9); equation der(y) = (0.3 + 1.5*u + 0.2*v"
          + " - y)/3; end P;";

  private static ControlProblem problem(String model, int delay) {
    return Loops.problem(
        model, List.of("u", "v"), List.of(new Output("y", "", true, 0, 1, delay)), "2*y - u");
  }

  private static AdaptationContext context(int delay, Modifiers.Form form) {
    return new AdaptationContext(
        problem(MODEL, delay), form, 0, 0, new double[2], (step, inputs, outputs, gains) -> false);
  }

  /**
   * The last modifiers after random inputs; the estimate is the open-loop model's, without bias.
   */
  private static Modifiers learn(ModifierEstimator estimator, String plantText, int delay) {
    Predictor plant = problem(plantText, 0).predictor();
    Random random = new Random(5);
    List<Double> taken = new ArrayList<>(Collections.nCopies(delay, Double.NaN));
    double[] centre = {0.5, 0.5};
    double[] output = new double[1];
    Modifiers last = null;
    double[] inputs = centre;
    for (int step = 0; step < 800; step++) {
      inputs = step % 4 == 0 ? random.doubles(2, 0.4, 0.6).toArray() : inputs;
      if (step > 0) {
        plant.advance(inputs);
      }
      plant.outputs(inputs, output);
      taken.add(step % 7 == 6 ? Double.NaN : output[0]);
      last =
          estimator.adapt(
              new Observation(
                  step,
                  new Inputs(inputs),
                  new Inputs(centre),
                  new Conditions(),
                  new Conditions(),
                  new Outputs(taken.get(step))),
              Estimate.ofOutputs(new double[1], output.clone(), Outcome.SOLVED));
    }
    return last;
  }

  @ParameterizedTest
  @CsvSource({"dme, 0", "dme, 3", "tma, 0", "tma, 3", "gp, 0", "gp, 3"})
  void findsTheSteadyMismatchThroughDelaysAndGaps(String name, int delay) {
    AdaptationContext context = context(delay, Modifiers.Form.OUTPUTS);
    ModifierEstimator estimator = create(name, context);
    Modifiers modifiers = learn(estimator, PLANT, delay);
    // The controller adds both the offset and the bias of the estimate that it plans from.
    Estimate unbiased = Estimate.ofOutputs(new double[1], new double[1], Outcome.SOLVED);
    assertThat(modifiers.offsets().get(0) + estimator.basis(unbiased).bias().get(0))
        .isCloseTo(0.15, within(0.003));
    assertThat(modifiers.slopes().toArray())
        .containsExactly(new double[] {0.5, -0.8}, within(0.02));
  }

  @Test
  void theCostFormFollowsByTheChainRule() {
    Modifiers modifiers = learn(create("dme", context(0, Modifiers.Form.COST)), PLANT, 0);
    assertThat(modifiers.slopes().toArray()).containsExactly(new double[] {-1, 1.6}, within(0.02));
  }

  @Test
  void publishedTmaFindsTheOneSampleGainAndTmamTheSteadyOne() {
    String unbiased = MODEL.replace("u + v", "1.5*u + v");
    double first = 1 - Math.exp(-1 / 3.0);
    double[] published = publishedSlopes(TmaSettings.Form.PUBLISHED, unbiased);
    double[] tmam = publishedSlopes(TmaSettings.Form.TMAM, unbiased);
    assertThat(published[0]).isLessThan(-0.3);
    assertThat(tmam[0] - published[0]).isCloseTo(1 - first, within(0.02));
  }

  private static double[] publishedSlopes(TmaSettings.Form form, String plant) {
    AdaptationContext context = context(0, Modifiers.Form.OUTPUTS);
    return learn(
            new TmaSettings(form, 0.05, 0.3, null, null, null, null)
                .complete(context)
                .create(context),
            plant,
            0)
        .slopes()
        .toArray();
  }

  @Test
  void publishedDmeSolvesItsLeastSquaresProblem() {
    AdaptationContext context = context(0, Modifiers.Form.OUTPUTS);
    ModifierEstimator dme =
        new DmeSettings(
                DmeSettings.Form.PUBLISHED,
                1.0,
                1,
                10.0,
                new ByName(null, Map.of("u", 4.0, "v", 2.0)),
                null,
                null,
                null)
            .complete(context)
            .create(context);
    Estimate estimate = Estimate.ofOutputs(new double[1], new double[] {1}, Outcome.SOLVED);
    dme.adapt(Loops.seen(0, new double[] {0.2, 0.2}, 1), estimate);
    double[] theta =
        dme.adapt(Loops.seen(1, new double[] {0.5, 0.1}, 1.2), estimate).slopes().toArray();
    // The gradient of 10 (0.2 - theta'move)^2 + theta' diag(4, 2) theta vanishes.
    double error = 0.2 - (0.3 * theta[0] - 0.1 * theta[1]);
    assertThat(new double[] {4 * theta[0], 2 * theta[1]})
        .containsExactly(new double[] {10 * error * 0.3, 10 * error * -0.1}, within(1e-12));
    assertThat(theta[0]).isPositive();
  }

  @Test
  void eachInputTakesTheLargestProbeOfAnyDelayGroup() {
    ControlProblem problem =
        Loops.problem(
            "model M input Real u, v; output Real y = u, z = v; end M;",
            List.of("u", "v"),
            List.of(Loops.measured("y"), new Output("z", "", true, 0, 1, 1)),
            "y + z");
    Iterator<double[]> probes =
        List.of(new double[] {0.02, 0.01}, new double[] {-0.02, -0.03}).iterator();
    ModifierEstimator estimator =
        new ResidualModifiers(
            new AdaptationContext(
                problem,
                Modifiers.Form.OUTPUTS,
                0,
                0,
                new double[2],
                (step, inputs, outputs, gains) -> false),
            loop -> {
              var answer = new Adaptation.Mismatch(new double[1], new double[1][2], probes.next());
              return sample -> answer;
            });
    Estimate estimate = Estimate.ofOutputs(new double[2], new double[2], Outcome.SOLVED);
    double[] inputs = {0.2, 0.2};
    assertThat(estimator.adapt(Loops.seen(0, inputs, 0, 0), estimate).probe().toArray())
        .containsExactly(0.02, 0.01);
    assertThat(estimator.adapt(Loops.seen(1, inputs, 0, 0), estimate).probe().toArray())
        .containsExactly(0.02, -0.03);
  }

  private static ModifierEstimator create(String name, AdaptationContext context) {
    return switch (name) {
      case "dme" ->
          new DmeSettings(null, null, null, null, null, null, null, null)
              .complete(context)
              .create(context);
      case "tma" ->
          new TmaSettings(null, null, null, null, null, null, null)
              .complete(context)
              .create(context);
      default -> new GpModifiers(new GpSettings(null, null, null).complete(context), context);
    };
  }
}
