package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.optiloop.orchestrator.internal.score.Summary;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The Williams-Otto reactor against the values that follow from the paper's equations. */
class WilliamsOttoTest {
  private static final String FREE = "williams-otto";
  private static final String CONSTRAINED = "williams-otto-constrained";
  private static final String DME = "adaptation.method=dme";

  /** Half a percent of each measurement at the optimum. */
  static final String[] NOISE = {
    "measurements.XA.noise=0.0044",
    "measurements.XE.noise=0.00725",
    "measurements.XG.noise=0.0018",
    "measurements.XP.noise=0.00546"
  };

  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({
    "williams-otto, 112.35, plant, 293.587, 89.990, 11594.25",
    "williams-otto, 112.35, plant-at-model, 292.242, 78.409, 9075.5",
    "williams-otto, 135, plant, 345.399, 92.046, 12481.46",
    "williams-otto-constrained, 112.35, plant, 311.065, 91.582, 11531.42",
    "williams-otto-constrained, 112.35, plant-at-model, 339.306, 83.066, 9007.6"
  })
  void optima(
      String name, double feed, String which, double flow, double temperature, double profit) {
    JsonNode optimum =
        Cli.command("optimum", name, List.of("disturbances.FA.value=" + feed), "--json")
            .json()
            .get(which);
    assertThat(optimum.at("/inputs/FB").asDouble()).isCloseTo(flow, within(0.002));
    assertThat(optimum.at("/inputs/T").asDouble()).isCloseTo(temperature, within(0.001));
    assertThat(optimum.get("objective").asDouble()).isCloseTo(profit, within(0.06));
  }

  @Test
  void thePlantsStatesAfterTenMinutes() {
    Stored run =
        Cli.experiment(
            scratch,
            FREE,
            "inputs.FB.start=293.55",
            "inputs.T.start=89.98",
            "time.end=10 min",
            "controller.start=1 h");
    double[] last =
        Stream.of("XA", "XE", "XG", "XP").mapToDouble(name -> run.column(name)[5]).toArray();
    assertThat(last).containsExactly(new double[] {0.8600, 1.4443, 0.3320, 1.1124}, within(6e-5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", "{output-weight: 250, prior-weight: 1e-2, drift-weight: 1e-5}"})
  void withoutModifiersTheLoopMissesTheOptimum(String estimator) {
    Summary summary = Outcomes.of(FREE, "adaptation.method=none", "estimator=" + estimator);
    assertThat(summary.steadyObjective()).isCloseTo(8783, within(5.0));
    assertThat(summary.finalInputs().get("FB")).isCloseTo(307.9, within(0.2));
  }

  @ParameterizedTest
  @CsvSource({"mhe, outputs", "mhe, cost", "ekf, outputs", "bias, cost"})
  void exactModifiersReachIt(String estimator, String form) {
    String[] changes = {
      "adaptation={method: exact, modify: " + form + "}", "estimator.method=" + estimator
    };
    assertThat(Outcomes.of(FREE, changes).steadyObjective())
        .isCloseTo(11594.25, withinPercentage(0.01));
    assertThat(Outcomes.of(CONSTRAINED, changes).steadyObjective())
        .isCloseTo(11531.42, withinPercentage(0.01));
  }

  @Test
  void dmeFromSixStarts() {
    List<Summary> runs = Outcomes.of(FREE, Outcomes.sixStarts(), 1, DME);
    assertThat(runs.get(0).gap()).isLessThan(0.2);
    assertThat(Outcomes.settling(runs.get(0))).isLessThanOrEqualTo(140);
    assertThat(runs).allSatisfy(run -> assertThat(run.gap()).isLessThan(0.3));
  }

  @Test
  void dmeHoldsBothLimits() {
    assertThat(Outcomes.of(CONSTRAINED, Outcomes.sixStarts(), 1, DME))
        .allSatisfy(
            run -> {
              assertThat(run.gap()).isLessThan(0.05);
              assertThat(run.constraints())
                  .allSatisfy(limit -> assertThat(limit.last()).isLessThan(0.2));
            });
  }

  @Test
  void tmaFromThePapersStart() {
    assertThat(Outcomes.of(FREE, "adaptation.method=tma").gap()).isLessThan(0.5);
  }

  @Test
  @Tag("long")
  void gpFromSixStarts() {
    List<Summary> runs = Outcomes.of(FREE, Outcomes.sixStarts(), 1);
    assertThat(runs).allSatisfy(run -> assertThat(run.gap()).isLessThan(0.2));
    assertThat(runs).allSatisfy(run -> assertThat(Outcomes.settling(run)).isLessThanOrEqualTo(120));
    assertThat(Outcomes.median(runs, Outcomes::settling)).isLessThanOrEqualTo(40);
  }

  @Test
  void gpHoldsBothLimitsOnceSettled() {
    assertThat(Outcomes.of(CONSTRAINED, Outcomes.sixStarts(), 1))
        .allSatisfy(
            run -> {
              assertThat(run.gap()).isLessThan(0.05);
              assertThat(run.constraints())
                  .allSatisfy(limit -> assertThat(limit.settled()).isLessThan(0.2));
            });
  }

  @Test
  void gpEndsOnTheLimitsUnderPathConstraints() {
    assertThat(Outcomes.of(CONSTRAINED, "controller.path=true").gap()).isLessThan(0.1);
  }

  @Test
  @Tag("long")
  void gpUnderNoise() {
    List<Summary> runs = Outcomes.of(FREE, List.of(List.of()), 20, NOISE);
    assertThat(Outcomes.median(runs, Summary::gap)).isLessThan(0.3);
    assertThat(runs).allSatisfy(run -> assertThat(run.gap()).isLessThan(1));
  }

  @ParameterizedTest
  @CsvSource({"true, 80", "false, 150"})
  void gpFollowsAStepInTheFeed(boolean measured, double minutes) {
    Summary run =
        Outcomes.of(
            FREE,
            "time.end=500 min",
            "disturbances.FA.steps={200 min: 135}",
            "disturbances.FA.measured=" + measured);
    assertThat(run.optimum().objective()).isCloseTo(12481.46, within(0.01));
    assertThat(Outcomes.settling(run)).isLessThanOrEqualTo(200 + minutes);
  }

  @Test
  void gpWithSlowLateAndMissingMeasurements() {
    assertThat(
            Outcomes.of(
                    FREE,
                    "time.end=600 min",
                    "measurements.XP={every: 6 min, delay: 4 min}",
                    "measurements.XE={dropout: 0.2}",
                    "measurements.XG.gaps=[[20 min, 60 min]]")
                .gap())
        .isLessThan(0.3);
  }
}
