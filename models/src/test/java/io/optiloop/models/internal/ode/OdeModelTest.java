package io.optiloop.models.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.models.internal.language.Samples;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OdeModelTest {
  private static final OdeModel REACTOR = Samples.williamsOtto();
  private static final double[] ONE = {1};

  /** The outputs and their derivatives at one point. */
  private record Forecast(double[] outputs, double[] byPlan) {}

  private static Forecast predict(Predictor predictor, int outputs, int samples, double[]... plan) {
    double[][] values = new double[1][outputs];
    double[][] byPlan = new double[1][outputs * plan.length * plan[0].length];
    assertThat(predictor.predict(plan, new int[] {samples}, values, byPlan)).isTrue();
    return new Forecast(values[0], byPlan[0]);
  }

  private static double[] reference(
      double[] state, double[] inputs, double[] drift, double seconds) {
    Ode ode = REACTOR.ode();
    ode.hold(inputs);
    OrdinaryDifferentialEquation equation =
        new OrdinaryDifferentialEquation() {
          @Override
          public int getDimension() {
            return state.length;
          }

          @Override
          public double[] computeDerivatives(double time, double[] x) {
            double[] rates = new double[x.length];
            ode.rates(x, rates);
            Arrays.setAll(rates, i -> rates[i] + drift[i]);
            return rates;
          }
        };
    return new DormandPrince853Integrator(1e-9, seconds, 1e-12, 1e-12)
        .integrate(equation, new ODEState(0, state), seconds)
        .getPrimaryState();
  }

  private static double[] reference(double[] state, double[][] plan, double[] drift, int samples) {
    double[] x = state;
    for (int k = 0; k < samples; k++) {
      x = reference(x, plan[Math.min(k, plan.length - 1)], drift, 120);
    }
    return x;
  }

  private static double[] inputs(Random random) {
    return new double[] {random.nextDouble(180, 360), random.nextDouble(75, 100)};
  }

  private static double[] state(Random random) {
    return REACTOR.ode().states().stream()
        .mapToDouble(s -> s.start() * random.nextDouble(0.6, 1.4))
        .toArray();
  }

  private static double[] moved(double[] vector, int index, double change) {
    double[] copy = vector.clone();
    copy[index] += change;
    return copy;
  }

  @Test
  void hasTheReferenceStatesAfterTenMinutes() {
    double[] inputs = {293.55, 89.98};
    Predictor predictor = REACTOR.predictor();
    double[] ahead = predict(predictor, 6, 5, inputs).outputs;
    assertThat(Arrays.copyOf(ahead, 5))
        .containsExactly(new double[] {0.7147, 3.7778, 1.5143, 0.4700, 1.0443}, within(6e-5));
    for (int k = 0; k < 5; k++) {
      assertThat(predictor.advance(inputs)).isTrue();
    }
    double[] now = new double[6];
    predictor.outputs(inputs, now);
    assertThat(Arrays.copyOf(now, 5)).containsExactly(Arrays.copyOf(ahead, 5), within(5e-6));
  }

  @Test
  void theSteadyProfitPeaksAtTheReferenceOptimum() {
    double[] outputs = new double[6];
    double[] gains = new double[12];
    double[] optimum = {292.242, 78.409};
    assertThat(REACTOR.predictor().steady(optimum, outputs, gains)).isTrue();
    assertThat(outputs[5]).isCloseTo(11312.2, within(0.06));
    for (int j = 0; j < 2; j++) {
      for (double change : new double[] {-0.01, 0.01}) {
        REACTOR.predictor().steady(moved(optimum, j, change), outputs, gains);
        assertThat(gains[10 + j] * change).isNegative();
      }
    }
  }

  @Property(tries = 25, seed = "5")
  void predictionsAndTheirGradientsAgreeWithHipparchus(@ForAll long seed) {
    Random random = new Random(seed);
    double[] state = state(random);
    double[] drift = random.doubles(5, -1e-4, 1e-4).toArray();
    double[][] plan = {inputs(random), inputs(random), inputs(random)};
    int[] points = {1, 2, 4 + random.nextInt(4), 30};
    double[][] outputs = new double[4][6];
    double[][] byPlan = new double[4][36];
    Predictor predictor = REACTOR.predictor();
    predictor.correct(state, drift);
    assertThat(predictor.predict(plan, points, outputs, byPlan)).isTrue();
    int column = random.nextInt(6);
    double[][] up = plan.clone();
    up[column / 2] = moved(plan[column / 2], column % 2, 1e-4);
    for (int p = 0; p < points.length; p++) {
      double[] expected = reference(state, plan, drift, points[p]);
      double[] higher = reference(state, up, drift, points[p]);
      for (int i = 0; i < 5; i++) {
        assertThat(outputs[p][i])
            .isCloseTo(expected[i], within(4e-6 * Math.max(expected[i], REACTOR.stateScales()[i])));
        assertThat(byPlan[p][i * 6 + column])
            .isCloseTo((higher[i] - expected[i]) / 1e-4, within(3e-6));
      }
    }
  }

  @Property(tries = 10, seed = "7")
  void movesThatAreSpacedAreMovesThatRepeat(@ForAll long seed) {
    Random random = new Random(seed);
    double[] first = inputs(random);
    double[] second = inputs(random);
    int[] points = {2, 3, 4, 9};
    double[][] spaced = new double[4][6];
    double[][] bySpaced = new double[4][24];
    double[][] repeated = new double[4][6];
    double[][] byRepeated = new double[4][48];
    Predictor predictor = REACTOR.predictor();
    assertThat(predictor.predict(new double[][] {first, second}, 3, points, spaced, bySpaced))
        .isTrue();
    assertThat(
            predictor.predict(
                new double[][] {first, first, first, second}, points, repeated, byRepeated))
        .isTrue();
    for (int p = 0; p < points.length; p++) {
      assertThat(Arrays.copyOf(spaced[p], 5))
          .containsExactly(Arrays.copyOf(repeated[p], 5), within(1e-4));
      double[] each = byRepeated[p];
      assertThat(bySpaced[p][0]).isCloseTo(each[0] + each[2] + each[4], within(1e-5));
      assertThat(bySpaced[p][3]).isCloseTo(each[7], within(1e-5));
    }
  }

  @Property(tries = 25, seed = "6")
  void theIntegratorsSensitivitiesAgreeWithHipparchus(@ForAll long seed) {
    Random random = new Random(seed);
    double[] start = state(random);
    double[] inputs = inputs(random);
    double[] drift = random.doubles(5, -1e-4, 1e-4).toArray();
    double[] state = start.clone();
    double[] byState = new double[25];
    double[] byDrift = new double[25];
    assertThat(REACTOR.intervalMap().advance(state, inputs, drift, 120, byState, byDrift)).isTrue();
    double[] expected = reference(start, inputs, drift, 120);
    assertThat(state).containsExactly(expected, within(1e-5));
    int j = random.nextInt(5);
    double[] afterState = reference(moved(start, j, 1e-6), inputs, drift, 120);
    double[] afterDrift = reference(start, inputs, moved(drift, j, 1e-8), 120);
    for (int i = 0; i < 5; i++) {
      assertThat(byState[i * 5 + j]).isCloseTo((afterState[i] - expected[i]) / 1e-6, within(1e-4));
      assertThat(byDrift[i * 5 + j]).isCloseTo((afterDrift[i] - expected[i]) / 1e-8, within(1e-2));
    }
  }

  @Property(tries = 25, seed = "7")
  void aLongPredictionEndsAtTheSteadyStateWithItsGains(@ForAll long seed) {
    Random random = new Random(seed);
    Predictor predictor = REACTOR.predictor();
    predictor.correct(state(random), random.doubles(5, 0, 1e-4).toArray());
    double[] outputs = new double[6];
    double[] gains = new double[12];
    for (int k = 0; k < 3; k++) {
      double[] inputs = inputs(random);
      assertThat(predictor.steady(inputs, outputs, gains)).isTrue();
      Forecast far = predict(predictor, 6, 50_000, inputs);
      assertThat(far.outputs).containsExactly(outputs, within(1e-6));
      assertThat(far.byPlan).containsExactly(gains, within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {3, 100, 1e4, 1e8})
  void aLagBehindAFastOneFollowsTheClosedForm(double k) {
    OdeModel model =
        Samples.model("Real f, s; equation der(f) = " + k + "*(u - f); der(s) = (f - s)/5;", "s");
    assertThat(model.timeConstant()).isCloseTo(5, within(1e-9));
    for (int t : new int[] {1, 3, 20}) {
      double step = 1 - (k * Math.exp(-0.2 * t) - 0.2 * Math.exp(-k * t)) / (k - 0.2);
      Forecast forecast = predict(model.predictor(), 1, t, new double[] {2});
      assertThat(forecast.outputs[0]).isCloseTo(2 * step, within(5e-6));
      assertThat(forecast.byPlan[0]).isCloseTo(step, within(5e-6));
    }
  }

  @Test
  void recoversWhereTheStateMakesItsStepUnstable() {
    IntervalMap integrator =
        Samples.model("Real x(start = 1); equation der(x) = -x^3/10 + u/10;", "x").intervalMap();
    double[] state = {1000};
    assertThat(integrator.advance(state, new double[1], new double[1], 1)).isTrue();
    assertThat(state[0]).isCloseTo(1 / Math.sqrt(1e-6 + 0.2), within(2e-4));
  }

  @Test
  void aFailureLeavesTheStateAsItWas() {
    OdeModel model = Samples.model("Real h(start = 1); equation der(h) = u - sqrt(h);", "h");
    Predictor predictor = model.predictor();
    double[] draining = {-5};
    double[] level = new double[1];
    assertThat(predictor.advance(draining)).isFalse();
    assertThat(predictor.settle(draining)).isFalse();
    predictor.outputs(ONE, level);
    assertThat(level).containsExactly(1);
    assertThat(predict(predictor, 1, 500, new double[] {2}).outputs[0]).isCloseTo(4, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "der(x) = v; der(v) = u - x - 0.5*v;, 4",
    "der(x) = v; der(v) = u - 2*x - 3*v;, 1",
    "der(x) = u; v = 0;, Infinity",
    "der(x) = x + u - 1; v = 0;, Infinity",
    "der(x) = v; der(v) = u - x;, Infinity",
    "x = u; v = 0;, 0"
  })
  void theTimeConstantIsThatOfTheSlowestMode(String equations, double expected) {
    OdeModel model = Samples.model("Real x, v; equation " + equations, "x");
    assertThat(model.timeConstant()).isCloseTo(expected, within(1e-9));
    assertThat(DoubleStream.of(model.stateScales())).allMatch(scale -> scale > 0.1 && scale < 10);
  }

  @Test
  void anUnstableModelStillPredictsAndHasASteadyState() {
    Predictor predictor =
        Samples.model("Real x(start = 0.5); equation der(x) = x - u;", "x").predictor();
    assertThat(predict(predictor, 1, 10, ONE).outputs[0])
        .isCloseTo(1 - 0.5 * Math.exp(10), withinPercentage(2e-3));
    double[] outputs = new double[1];
    double[] gains = new double[1];
    assertThat(predictor.steady(new double[] {2}, outputs, gains)).isTrue();
    assertThat(new double[] {outputs[0], gains[0]})
        .containsExactly(new double[] {2, 1}, within(1e-9));
  }

  @Test
  void aModelWithoutStatesDependsOnlyOnTheLastMove() {
    Predictor predictor = Samples.model("Real y = u^3;", "y").predictor();
    Forecast forecast = predict(predictor, 1, 5, ONE, new double[] {2});
    assertThat(forecast.outputs).containsExactly(8);
    assertThat(forecast.byPlan).containsExactly(0, 12);
    double[] gains = new double[1];
    assertThat(predictor.steady(ONE, new double[1], gains)).isTrue();
    assertThat(gains).containsExactly(3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 1000})
  void aChainOfTwoHundredStatesHasItsClosedForm(double rate) {
    OdeModel model = Samples.model(Samples.chain(100, rate), "a100", "b100");
    assertThat(model.timeConstant()).isCloseTo(1, within(1e-9));
    double left = Math.pow(1 + rate, -100);
    assertThat(predict(model.predictor(), 2, 400, ONE).byPlan)
        .containsExactly(new double[] {left, 1 - left}, within(1e-5));
    // A and B together pass through as an Erlang distribution does.
    double term = Math.exp(-100);
    double passed = 1;
    for (int k = 0; k < 100; term *= 100.0 / ++k) {
      passed -= term;
    }
    assertThat(DoubleStream.of(predict(model.predictor(), 2, 100, ONE).outputs).sum())
        .isCloseTo(passed, within(2e-5));
  }

  @Test
  void equationsOfUnknownStructureGiveTheSameProducts() {
    Ode ode = REACTOR.ode();
    ode.hold(new double[] {300, 90});
    double[] vectors = new Random(8).doubles(15).toArray();
    double[][] products = new double[2][15];
    double[][] byInput = new double[2][10];
    List<Linearization> forms = List.of(ode.linearization(), new DenseLinearization(ode));
    for (int k = 0; k < 2; k++) {
      forms.get(k).linearize(vectors, products[k]);
      forms.get(k).multiply(vectors, 2, products[k]);
      forms.get(k).sparsity().expand(forms.get(k).entries(), 5, 2, byInput[k]);
    }
    assertThat(products[1]).containsExactly(products[0], within(1e-16));
    assertThat(byInput[1]).containsExactly(byInput[0], within(0.0));
  }

  @Property(tries = 10, seed = "9")
  void aLongPlanUnderAdaptedStepsAgreesWithHipparchusHereAndFarAway(@ForAll long seed) {
    Random random = new Random(seed);
    double[] state = REACTOR.startState();
    int[] points = {1, 5, 8, 11};
    double[][] outputs = new double[4][6];
    double[][] byPlan = new double[4][6 * 16];
    Predictor predictor = REACTOR.predictor();
    for (int solve = 0; solve <= 6; solve++) {
      // The steps are fitted to the slow, cold reactor, and the last plan leaves it for the
      // fastest.
      double[][] plan = new double[8][];
      double temperature = solve < 6 ? 75 : 97;
      Arrays.setAll(
          plan,
          k -> new double[] {random.nextDouble(330, 360), temperature + random.nextDouble(3)});
      predictor.adaptSteps();
      assertThat(predictor.predict(plan, points, outputs, byPlan)).isTrue();
      int column = random.nextInt(16);
      double[][] up = plan.clone();
      up[column / 2] = moved(plan[column / 2], column % 2, 1e-4);
      double[][] alone = new double[4][6];
      assertThat(predictor.simulate(plan, 1, points, alone, new double[4][6 * 16])).isTrue();
      for (int p = 0; p < points.length && solve >= 5; p++) {
        double[] expected = reference(state, plan, new double[5], points[p]);
        double[] higher = reference(state, up, new double[5], points[p]);
        for (int i = 0; i < 5; i++) {
          double allowed = 5e-5 * Math.max(expected[i], REACTOR.stateScales()[i]);
          assertThat(outputs[p][i]).isCloseTo(expected[i], within(allowed));
          assertThat(alone[p][i]).isCloseTo(expected[i], within(allowed));
          assertThat(byPlan[p][i * 16 + column])
              .isCloseTo((higher[i] - expected[i]) / 1e-4, within(3e-5));
        }
      }
    }
  }
}
