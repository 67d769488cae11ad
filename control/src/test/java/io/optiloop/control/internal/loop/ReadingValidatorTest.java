package io.optiloop.control.internal.loop;

import static io.optiloop.control.internal.loop.Event.Kind.FROZEN;
import static io.optiloop.control.internal.loop.Event.Kind.INVALID;
import static io.optiloop.control.internal.loop.Event.Kind.RECOVERED;
import static io.optiloop.control.internal.loop.Event.Kind.SPIKE;
import static io.optiloop.control.internal.loop.Event.Kind.STEP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.optiloop.control.internal.Loops;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadingValidatorTest {
  private static final String LAG = "der(x) = (u - x)/3; y = x;";
  private static final double NOISE = 0.003;
  private static final int SAMPLES = 200;
  private static final IntToDoubleFunction REST = k -> 0.2;
  private static final IntToDoubleFunction SQUARE = k -> k / 15 % 2 == 0 ? 0.2 : 0.7;

  private final List<Event> events = new ArrayList<>();
  private final List<Integer> setAside = new ArrayList<>();
  private final Random random = new Random(1);

  private record Hidden(Model model) implements Model {
    @Override
    public Predictor predictor() {
      throw new AssertionError("a model that hides its states must not be copied");
    }

    @Override
    public double timeConstant() {
      return model.timeConstant();
    }
  }

  private static ControlProblem problem(String equations, Output output) {
    return Loops.problem(
        "model M input Real u; Real x(start = 0.2), y; equation " + equations + " end M;",
        List.of("u"),
        List.of(output),
        "y");
  }

  private static Output sensor(double noise, int every, int delay) {
    return new Output("y", "", true, noise, every, delay, -10, 10, false, Output.Need.OPTIONAL);
  }

  private static double[] response(String equations, IntToDoubleFunction input) {
    Predictor plant = problem(equations, Loops.measured("y")).predictor();
    double[] values = new double[SAMPLES];
    double[] output = new double[1];
    for (int k = 0; k < SAMPLES; k++) {
      double[] inputs = {input.applyAsDouble(k)};
      assertThat(k == 0 || plant.advance(inputs)).isTrue();
      plant.outputs(inputs, output);
      values[k] = output[0];
    }
    return values;
  }

  private double noisy(double value) {
    return value + NOISE * random.nextGaussian();
  }

  /** Shows the validator readings, given by the sample at which they were taken. */
  private void play(ControlProblem problem, IntToDoubleFunction input, IntToDoubleFunction taken) {
    ReadingValidator validator = new ReadingValidator(problem);
    Output output = problem.outputs().get(0);
    double[] modelled = response(LAG, input);
    Estimate last = null;
    for (int k = 0; k < SAMPLES; k++) {
      double value = output.dueAt(k) ? taken.applyAsDouble(k - output.delay()) : Double.NaN;
      Observation seen =
          validator.validate(Loops.seen(k, new double[] {input.applyAsDouble(k)}, value), last);
      last = Estimate.ofOutputs(new double[] {1}, new double[] {modelled[k] + 1}, Outcome.SOLVED);
      events.addAll(seen.events());
      if (output.dueAt(k) && Double.isNaN(seen.measurements().get(0))) {
        setAside.add(k - output.delay());
      }
    }
  }

  @Test
  void aSensorThatWasFrozenFromTheStartIsKnownWhenItCatchesUp() {
    IntToDoubleFunction ramp = k -> 0.2 + 0.004 * Math.min(k, 50);
    double[] truth = response(LAG, ramp);
    play(problem(LAG, sensor(NOISE, 1, 0)), ramp, k -> noisy(k < 70 ? 0.2 : truth[k]));
    assertThat(events)
        .extracting(Event::kind, Event::since)
        .endsWith(tuple(FROZEN, 0L), tuple(RECOVERED, 72L));
  }

  @Test
  void aStretchOutsideTheValidRangeIsOneEvent() {
    play(problem(LAG, sensor(NOISE, 1, 0)), REST, k -> k < 3 ? -99 : noisy(0.2));
    assertThat(setAside).containsExactly(0, 1, 2);
    assertThat(events).extracting(Event::kind).containsExactly(INVALID);
  }

  @ParameterizedTest
  @CsvSource({"0.003, 1, 0", "0, 1, 0", "0.003, 2, 3"})
  void spikesAreSetAsideAndTheThirdOfAStepIsBelieved(double stated, int every, int delay) {
    play(
        problem(LAG, sensor(stated, every, delay)),
        REST,
        k -> noisy(k == 50 || k >= 100 ? 0.3 : 0.2));
    assertThat(setAside).containsExactly(50, 100, 100 + every);
    assertThat(events)
        .extracting(Event::kind, Event::since)
        .containsExactly(tuple(SPIKE, 50L), tuple(SPIKE, 100L), tuple(STEP, 100L));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        LAG,
        "der(x) = (u - x)/3; y = 6*u;",
        "der(x) = (u - x)/3; y = 0.5*u;",
        "der(x) = (u - x)/20; y = x - 2*u;",
        "der(x) = (u - x)/3; y = 0.4;",
        "der(x) = (u - x)/3; y = 1 - 2*(x - 0.6)^2;"
      })
  void theAnswerToOurOwnMovesIsBelievedWhateverTheModelSays(String plant) {
    IntToDoubleFunction jumps = k -> k < 40 ? 0.2 : 0.5 + 0.4 * Math.sin(Math.floor(k / 40.0));
    for (IntToDoubleFunction input : List.of(SQUARE, jumps, k -> 0.2 + 0.004 * k)) {
      double[] truth = response(plant, input);
      for (String model : List.of(LAG, "der(x) = (u - x)/3; y = 1;", "der(x) = u; y = x;")) {
        play(problem(model, sensor(0, 1, 0)), input, k -> truth[k]);
        play(problem(model, sensor(NOISE, 1, 0)), input, k -> noisy(truth[k]));
        play(problem(model, sensor(NOISE, 4, 6)), input, k -> noisy(truth[k]));
      }
    }
    assertThat(events).isEmpty();
  }

  @Test
  void exactRepeatsDespiteNoiseAreFrozenSinceTheFirstWasTaken() {
    play(problem(LAG, sensor(NOISE, 1, 4)), REST, k -> k >= 60 && k < 90 ? 0.2001 : noisy(0.2));
    assertThat(events)
        .extracting(Event::kind, Event::since)
        .containsExactly(tuple(FROZEN, 60L), tuple(RECOVERED, 90L));
    assertThat(setAside).contains(67, 89).doesNotContain(90);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 2, 4, 20})
  void aQuantizedSensorOnARestingPlantIsNotFrozen(double deviations) {
    double step = deviations * NOISE;
    play(problem(LAG, sensor(NOISE, 1, 0)), REST, k -> step * Math.rint(noisy(0.24) / step));
    assertThat(events).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNoisyReadingThatStopsFollowingTheModelIsFrozen(boolean hidden) {
    ControlProblem open = problem(LAG, sensor(NOISE, 1, 0));
    ControlProblem problem =
        new ControlProblem(
            1,
            1,
            open.inputs(),
            open.outputs(),
            open.conditions(),
            open.economics(),
            hidden ? new Hidden(open.model()) : open.model(),
            false,
            List.of(),
            open.scales());
    double[] truth = response(LAG, SQUARE);
    play(problem, SQUARE, k -> noisy(truth[k >= 46 && k < 125 ? 46 : k]));
    assertThat(events).extracting(Event::kind).containsExactly(FROZEN, RECOVERED);
    assertThat(events.get(0).since()).isEqualTo(46);
    assertThat(setAside).contains(64, 124).doesNotContain(46, 128);
  }

  @Test
  void aModelThatFailsLeavesTheOtherChecksOn() {
    play(
        problem("der(x) = sqrt(u) - x; y = x;", sensor(NOISE, 1, 0)),
        k -> k == 10 ? -0.1 : 0.2,
        k -> noisy(k == 80 ? 0.5 : 0.2));
    assertThat(setAside).containsExactly(80);
  }
}
