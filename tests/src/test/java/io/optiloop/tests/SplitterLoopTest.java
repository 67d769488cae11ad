package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.internal.prediction.stepresponse.StepResponse;
import io.optiloop.models.internal.prediction.stepresponse.StepResponseModel;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.run.Run;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.io.Writer;
import java.time.Duration;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The splitter's built-ins against values that another implementation of its equations gave. */
class SplitterLoopTest {
  private static final ActorRuntime STAGE = new ActorRuntime();

  @AfterAll
  static void end() {
    STAGE.close();
  }

  /** Without the report, whose steady states would double the time. */
  private static Result run(int scenario, String... changes) {
    try (Setup setup =
        Setup.of(
            ExperimentFile.open("splitter-" + scenario).with(List.of(changes)),
            RemoteSource::new,
            warning -> {})) {
      Result result = Run.play(setup, STAGE, Writer.nullWriter(), Run.Options.PLAIN);
      assertThat(result.summary().error()).isNull();
      assertThat(result.summary().failedSolves()).isZero();
      return result;
    }
  }

  @Tag("long")
  @Test
  void dmcAloneEndsOnItsOwnCostsCorner() {
    endsAtTheReferenceProfitAndKnowsTheOptimum(2, "controller.method=dmc", 12603.3, 12964.4);
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource({
    "1, controller.method=dmc, 17229.6, 17229.6",
    "1, adaptation.method=none, 17229.6, 17229.6",
    "2, adaptation.method=none, 12964.4, 12964.4"
  })
  void endsAtTheReferenceProfitAndKnowsTheOptimum(
      int scenario, String change, double profit, double optimum) {
    Summary summary = run(scenario, change).summary();
    assertThat(summary.finalObjective()).isCloseTo(profit, within(2.0));
    assertThat(Objects.requireNonNull(summary.optimum()).objective())
        .isCloseTo(optimum, within(2.0));
  }

  @Tag("long")
  @Test
  void aWeekOfDisturbancesUnderBothLayers() {
    aWeekOfDisturbancesEarnsTheReferenceTotal(3, "adaptation.method=none", 2.9655e6, 97.505);
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource({
    "3, controller.method=dmc, 2.9659e6, 97.497",
    "4, controller.method=dmc, 2.8984e6, 97.497",
    "4, adaptation.method=none, 2.8982e6, 97.505"
  })
  void aWeekOfDisturbancesEarnsTheReferenceTotal(
      int scenario, String change, double total, double mean) {
    Result result = run(scenario, change);
    assertThat(result.summary().totalObjective()).isCloseTo(total, withinPercentage(0.1));
    DoubleSummaryStatistics purity =
        Arrays.stream(result.history().column("xD")).summaryStatistics();
    assertThat(purity.getMin()).isCloseTo(97.429, within(0.02));
    assertThat(purity.getAverage()).isCloseTo(mean, within(0.02));
    assertThat(result.setup().conditions(Duration.ofHours(80).toNanos())[0])
        .isCloseTo(18.1844, within(0.002));
  }

  @Test
  @Tag("long")
  void theDefaultsEndNearTheOptimumAndOnSpecification() {
    withModifiersItEndsNearTheOptimumAndOnSpecification(2, "{method: gp}", 12964.4);
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 | {method: gp} | 17229.6",
        "1 | {method: dme} | 17229.6",
        "1 | {method: tma, form: tmam} | 17229.6",
        "2 | {method: dme} | 12964.4",
        "2 | {method: tma, form: tmam} | 12964.4"
      })
  void withModifiersItEndsNearTheOptimumAndOnSpecification(
      int scenario, String adaptation, double optimum) {
    Summary summary = run(scenario, "adaptation=" + adaptation).summary();
    assertThat(summary.finalObjective()).isCloseTo(optimum, within(10.0));
    assertThat(summary.steadyObjective()).isCloseTo(optimum, within(10.0));
    // In percent of each limit: 0.002 mol% of xD.
    assertThat(summary.constraints().get(0).last()).isLessThan(0.002);
    assertThat(summary.constraints()).allMatch(limit -> limit.last() < 0.1);
  }

  @Test
  @Tag("long")
  void theStoredModelIsWhatTheStepTestGives() {
    ExperimentFile stored = ExperimentFile.open("splitter-1");
    ExperimentFile fresh =
        stored.with(
            List.of(
                "model.step-response=auto",
                "model.step-test={length: 18 h, steps: {D: 0.05, W: 0.1, F: 0.05, z_2: 0.001, Tw:"
                    + " 0.5, Ps: 0.1}}"));
    StepResponse kept = response(stored);
    StepResponse found = response(fresh);
    assertThat(found.length()).isEqualTo(240);
    double[] reference = {-1.033, -16.86, 0.2866, -1.064};
    for (int k = 0; k < reference.length; k++) {
      assertThat(found.gain(k / 2, k % 2)).isCloseTo(reference[k], withinPercentage(1));
    }
    assertThat(found.at(1, 0, 1)).isCloseTo(-0.02, within(0.005));
    for (int k = 0; k < 12; k++) {
      assertThat(kept.curves()[k / 2][k % 2])
          .containsExactly(found.curves()[k / 2][k % 2], within(2e-3));
    }
  }

  private static StepResponse response(ExperimentFile file) {
    try (Setup setup = Setup.of(file, RemoteSource::new, warning -> {})) {
      return ((StepResponseModel) setup.problem().model()).response();
    }
  }
}
