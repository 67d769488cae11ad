package io.optiloop.control.internal.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.internal.Loops;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Estimator;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class EstimatorsTest {
  /** Two lags in series, of which the second is measured. */
  private static final String LAGS =
      """
      model Lags
        input Real u;
        Real a(start = 0.3, nominal = 1);
        output Real b(start = 0.1, nominal = 1);
      equation
        der(a) = (u - a)/2;
        der(b) = (a - b)/5;
      end Lags;
      """;

  private static final double NOISE = 0.01;
  private static final double DRIFT = 0.04;

  /** The Kalman filter of those lags, discretized by hand. */
  private static final class Reference {
    private final double first = Math.exp(-0.5);
    private final double second = Math.exp(-0.2);
    private final double across = 0.2 * (second - first) / 0.3;
    private final double[][] transition = {{first, 0}, {across, second}};
    private final double[][] gain = {
      {2 * (1 - first), 0}, {0.2 / 0.3 * (5 * (1 - second) - 2 * (1 - first)), 5 * (1 - second)}
    };
    private double[] mean = {0.3, 0.1};
    private double[][] covariance = {{1, 0}, {0, 1}};

    void predict(double input) {
      double[] next = new double[2];
      double[][] spread = new double[2][2];
      for (int i = 0; i < 2; i++) {
        next[i] = transition[i][0] * mean[0] + transition[i][1] * mean[1] + gain[i][0] * input / 2;
        for (int k = 0; k < 8; k++) {
          spread[i][k / 4] +=
              transition[i][k / 2 % 2] * covariance[k / 2 % 2][k % 2] * transition[k / 4][k % 2];
        }
        for (int j = 0; j < 2; j++) {
          spread[i][j] += DRIFT * (gain[i][0] * gain[j][0] + gain[i][1] * gain[j][1]);
        }
      }
      mean = next;
      covariance = spread;
    }

    void update(double measurement) {
      double[] column = {covariance[0][1], covariance[1][1]};
      double variance = column[1] + NOISE;
      double error = measurement - mean[1];
      for (int i = 0; i < 2 && !Double.isNaN(measurement); i++) {
        mean[i] += column[i] * error / variance;
        covariance[i][0] -= column[i] * column[0] / variance;
        covariance[i][1] -= column[i] * column[1] / variance;
      }
    }
  }

  private static ControlProblem lags(int delay) {
    return Loops.problem(LAGS, List.of("u"), List.of(new Output("b", "", true, 0, 1, delay)), "b");
  }

  private static ByName all(double value) {
    return new ByName(value, Map.of());
  }

  private static Estimator mhe(ControlProblem problem) {
    return new MovingHorizonEstimator(
        new MheSettings(null, null, null, null, null, null, null, null).complete(problem), problem);
  }

  @Property(tries = 25, seed = "11")
  void bothEstimatorsEqualTheKalmanFilterWithGapsAndDelays(
      @ForAll long seed,
      @ForAll @IntRange(min = 0, max = 2) int delay,
      @ForAll @IntRange(min = 1, max = 4) int extra) {
    ControlProblem problem = lags(delay);
    List<Estimator> estimators =
        List.of(
            new MovingHorizonEstimator(
                new MheSettings(
                        delay + extra,
                        MheSettings.Prior.KALMAN,
                        all(1 / NOISE),
                        all(1),
                        all(1 / DRIFT),
                        null,
                        null,
                        null)
                    .complete(problem),
                problem),
            new KalmanEstimator(
                new EkfSettings(all(1 / NOISE), all(1 / DRIFT), 0.0).complete(problem), problem));
    Random random = new Random(seed);
    double[] inputs = random.doubles(20).toArray();
    double[] taken = random.doubles(20).map(value -> value < 0.2 ? Double.NaN : value).toArray();
    // The estimators fold the first instant into their prior when it passes, so it cannot be late.
    taken[0] = delay > 0 ? Double.NaN : taken[0];
    for (int step = 0; step < inputs.length; step++) {
      Reference reference = new Reference();
      for (int k = 0; k <= step; k++) {
        if (k > 0) {
          reference.predict(inputs[k]);
        }
        reference.update(k <= step - delay ? taken[k] : Double.NaN);
      }
      for (Estimator estimator : estimators) {
        Estimate estimate =
            estimator.estimate(
                Loops.seen(
                    step,
                    new double[] {inputs[step]},
                    step < delay ? Double.NaN : taken[step - delay]));
        assertThat(estimate.state().toArray()).containsExactly(reference.mean, within(1e-4));
      }
    }
  }

  @Test
  void withNoiseTheDefaultWindowEqualsTheFilterOnALinearModelAndFollowsAStep() {
    ControlProblem problem =
        Loops.problem(LAGS, List.of("u"), List.of(new Output("b", "", true, 0.02, 1, 0)), "b");
    Estimator mhe = mhe(problem);
    Estimator ekf =
        new KalmanEstimator(new EkfSettings(null, null, null).complete(problem), problem);
    Predictor model = problem.predictor();
    Random random = new Random(3);
    double[] steady = new double[1];
    double squares = 0;
    for (int step = 0; step < 300; step++) {
      double truth = step < 100 ? 0.2 : 0.7 - 0.5 * Math.exp((100 - step) / 5.0);
      Observation seen = Loops.seen(step, new double[] {0.2}, truth + 0.02 * random.nextGaussian());
      Estimate estimate = mhe.estimate(seen);
      Estimate filtered = ekf.estimate(seen);
      assertThat(estimate.state().toArray())
          .containsExactly(filtered.state().toArray(), within(1e-4));
      assertThat(estimate.drift().toArray())
          .containsExactly(filtered.drift().toArray(), within(1e-4));
      estimate.update(model, problem, seen);
      model.steady(seen.inputs().toArray(), steady, new double[1]);
      squares += step < 120 ? 0 : Math.pow(steady[0] - 0.7, 2);
    }
    // The extrapolated steady state is about as good as one reading, and not many times worse.
    assertThat(Math.sqrt(squares / 180)).isLessThan(2 * 0.02);
  }

  @Test
  void theDriftRemovesAnOffsetFromThePrediction() {
    ControlProblem problem = Loops.problem(LAGS, List.of("u"), List.of(Loops.measured("a")), "a");
    Estimator ekf =
        new KalmanEstimator(new EkfSettings(null, null, null).complete(problem), problem);
    for (Estimator estimator : List.of(mhe(problem), ekf, new BiasEstimator(problem))) {
      Predictor model = problem.predictor();
      double[] steady = new double[1];
      for (int step = 0; step < 200; step++) {
        Observation seen = Loops.seen(step, new double[] {0.2}, 0.7);
        Estimate estimate = estimator.estimate(seen);
        estimate.update(model, problem, seen);
        model.steady(seen.inputs().toArray(), steady, new double[1]);
        steady[0] += estimate.bias().get(0);
      }
      assertThat(steady[0]).isCloseTo(0.7, within(5e-3));
    }
  }

  @Test
  void theDriftKeepsToItsBound() {
    ControlProblem problem = lags(0);
    Estimator estimator =
        new MovingHorizonEstimator(
            new MheSettings(null, null, null, null, null, all(0.01), null, null).complete(problem),
            problem);
    for (int step = 0; step < 30; step++) {
      double[] drift =
          estimator.estimate(Loops.seen(step, new double[] {0.2}, 5)).drift().toArray();
      assertThat(drift[1]).isCloseTo(step == 0 ? 0 : 0.01, within(1e-12));
    }
  }

  @Test
  void aWindowThatCannotBeIntegratedFailsAndLaterRecovers() {
    ControlProblem problem =
        Loops.problem(
            "model M input Real u; output Real x(start = 1); equation der(x) = sqrt(u) - x; end M;",
            List.of("u"),
            List.of(Loops.measured("x")),
            "x");
    Estimator estimator = mhe(problem);
    List<Estimate> estimates =
        IntStream.range(0, 12)
            .mapToObj(
                step -> estimator.estimate(Loops.seen(step, new double[] {step == 3 ? -1 : 1}, 1)))
            .toList();
    assertThat(estimates.get(3).outcome()).isEqualTo(Outcome.FAILED);
    assertThat(estimates.get(3).state().toArray()[0]).isFinite();
    assertThat(estimates.get(11).outcome()).isEqualTo(Outcome.SOLVED);
    assertThat(estimates.get(11).state().toArray()[0]).isCloseTo(1, within(1e-4));
  }

  /** Sixty lags in series. The last is measured, and one halfway is only an output. */
  private static ControlProblem longChain(String attributes) {
    StringBuilder text =
        new StringBuilder(
            "model Chain input Real u; Real x[60](each start = 0.2"
                + attributes
                + "); output Real last = x[60], half = x[30];");
    text.append(
        " equation der(x[1]) = 6*(u - x[1]); for i in 2:60 loop der(x[i]) = 6*(x[i - 1] - x[i]);"
            + " end for; end Chain;");
    return Loops.problem(
        text.toString(),
        List.of("u"),
        List.of(new Output("last", "", true, 0.01, 1, 0), new Output("half", "", false, 0, 1, 0)),
        "last");
  }

  @Test
  void aLargeModelIsCorrectedInFewDirectionsAndStillAgreesWithTheWholeFilter() {
    ControlProblem problem = longChain("");
    assertThat(
            new MheSettings(null, null, null, null, null, null, null, null)
                .complete(problem)
                .directions())
        .isEqualTo(24);
    Estimator mhe = mhe(problem);
    Estimator ekf =
        new KalmanEstimator(new EkfSettings(null, null, null).complete(problem), problem);
    Random random = new Random(5);
    for (int step = 0; step < 30; step++) {
      Observation seen =
          Loops.seen(
              step,
              new double[] {step < 8 ? 0.2 : 0.4},
              0.25 + 0.004 * step + 0.01 * random.nextGaussian(),
              Double.NaN);
      assertThat(mhe.estimate(seen).outputs().toArray())
          .containsExactly(ekf.estimate(seen).outputs().toArray(), within(1e-3));
    }
  }

  @Test
  void inFewDirectionsTheStatesAndDriftsKeepTheirBounds() {
    ControlProblem problem = longChain(", each max = 0.3");
    Estimator mhe =
        new MovingHorizonEstimator(
            new MheSettings(null, null, null, null, null, all(0.002), null, null).complete(problem),
            problem);
    for (int step = 0; step < 10; step++) {
      Estimate estimate = mhe.estimate(Loops.seen(step, new double[] {0.2}, 0.5, Double.NaN));
      assertThat(estimate.outcome()).isNotEqualTo(Outcome.FAILED);
      assertThat(DoubleStream.of(estimate.drift().toArray()))
          .allMatch(drift -> Math.abs(drift) <= 0.002);
      assertThat(estimate.outputs().get(0)).isCloseTo(0.3, within(0.005));
    }
  }
}
