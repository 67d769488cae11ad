package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.control.internal.steady.SteadyModel;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import io.optiloop.experiments.internal.plant.SteadyPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.History;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the steady-state methods must achieve on the published studies. */
class SteadyTargetsTest {
  @Test
  void dualAdaptationFollowsTheFeedStepWithinItsBoundOnTheGradient() {
    try (Setup setup =
            Played.setup(
                "williams-otto-steady",
                "measurements={J: {noise: 0.5}}",
                "objective.maximize=J",
                "disturbances.FA.steps={40 h: 2.2}",
                "time.end=70 h",
                "adaptation={method: dual, modify: cost, differences: plant, gain: 1, noise: 3,"
                    + " curvature: 1030, max-error: 111.2}");
        SteadyPlant plant = new SteadyPlant(setup)) {
      List<Result> runs = Played.seeds(setup, 20);
      assertThat(
              runs.stream()
                  .mapToDouble(run -> run.history().column("objective")[30])
                  .average()
                  .orElseThrow())
          .isCloseTo(205.9843, withinPercentage(2));
      SteadyModel real = new SteadyModel(setup.problem(), plant);
      SteadyModel model = new SteadyModel(setup.problem(), SteadyMap.ofModel(setup.problem()));
      for (Result run : runs) {
        double[] byFeed = run.history().column("modifier.cost.FB");
        double[] byTemperature = run.history().column("modifier.cost.TR");
        // The first gradient comes with the third evaluation.
        for (Entry entry : run.history().entries().subList(3, byFeed.length)) {
          int k = (int) entry.step();
          double[] point = setup.problem().scale(entry.inputs());
          ValueAndJacobian mismatch =
              real.surface(entry.conditions())
                  .at(point)
                  .orElseThrow()
                  .minus(model.surface(entry.conditions()).at(point).orElseThrow());
          if (k < 19 || k > 21) {
            assertThat(
                    Points.distance(
                        mismatch.gradient(0), new double[] {3 * byFeed[k], 30 * byTemperature[k]}))
                .isLessThan(111.2);
          }
        }
      }
    }
  }

  @Test
  void theMpcHoldsTheVoltageThatConstraintAdaptationBreaks() {
    History alone = Played.once("fuel-cell-mpc", "regulator=none").history();
    History controlled = Played.once("fuel-cell-mpc").history();
    assertThat(Arrays.stream(alone.column("U")).min().orElseThrow()).isLessThan(0.695);
    assertThat(Arrays.stream(controlled.column("U")).min().orElseThrow()).isGreaterThan(0.6998);
    double[] power = controlled.column("Pel");
    double[] time = controlled.column("time");
    for (int k = 0; k < time.length; k++) {
      double minutes = time[k] / 60;
      if ((minutes > 42 && minutes < 70) || minutes > 72) {
        assertThat(power[k]).isCloseTo(minutes < 70 ? 0.2 : 0.4, withinPercentage(2));
      }
    }
  }

  private static int evaluationsToTheOptimum(String method) {
    double[] cost =
        Played.once("hydroformylation", "adaptation.method=" + method, "time.end=78 d")
            .history()
            .column("objective");
    return 1
        + IntStream.range(0, cost.length)
            .filter(k -> cost[k] < 1.002 * 761.358)
            .findFirst()
            .orElse(cost.length);
  }

  @Test
  void mawqaNeedsFewerEvaluationsThanFiniteDifferences() {
    assertThat(evaluationsToTheOptimum("mawqa"))
        .isLessThanOrEqualTo(40)
        .isLessThan(evaluationsToTheOptimum("ma"));
  }

  @Test
  void theGaussianProcessBeatsThePublicRunsOfTheBenchmark() {
    try (Setup setup = Played.setup("williams-otto-benchmark")) {
      double best = 0;
      long broken = 0;
      for (Result run : Played.seeds(setup, 30)) {
        double[] profit = run.history().column("objective");
        double[] a = run.history().column("constraint1.left");
        double[] g = run.history().column("constraint2.left");
        assertThat(profit).hasSize(25);
        best +=
            IntStream.range(0, 25)
                .filter(k -> a[k] <= 0.12 && g[k] <= 0.08)
                .mapToDouble(k -> profit[k])
                .max()
                .orElseThrow();
        broken += IntStream.range(5, 25).filter(k -> a[k] > 0.121 || g[k] > 0.081).count();
      }
      assertThat(best / 30).isGreaterThanOrEqualTo(74.5);
      assertThat(broken / 600.0).isLessThan(0.04);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "chemostat, 20 d, 400 d",
    "cascade, 5 min, 200 min",
    "pipeline, 2 h, 60 h",
    "dryers, 40 h, 100 d"
  })
  void theDefaultNeedsNoTuningOnOtherPlants(String name, String period, String end) {
    Summary run =
        Played.once(
                Path.of("src/test/resources/plants", name),
                "controller.method=rto",
                "time.sample=" + period,
                "time.end=" + end)
            .summary();
    assertThat(run.gap()).isLessThan(0.5);
    assertThat(run.constraints()).allSatisfy(limit -> assertThat(limit.last()).isLessThan(0.2));
  }
}
