package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a run writes, and how time passes in it. */
class RunFilesTest {
  private static final String IDLE = "controller.start=1 h";

  @TempDir Path scratch;

  @Test
  void oneSeedGivesOneTrajectoryAndTheStoredExperimentRepeatsIt() {
    Stored first = Cli.experiment(scratch, "williams-otto", WilliamsOttoTest.NOISE);
    String rows = first.text("trajectory.csv");
    assertThat(rows).startsWith("time,FB,T,FA,XA,XE,XG,XP,objective,").hasLineCount(152);
    assertThat(
            Cli.experiment(scratch, "williams-otto", WilliamsOttoTest.NOISE).text("trajectory.csv"))
        .isEqualTo(rows);
    Stored again = Cli.experiment(scratch, first.folder().resolve("experiment.yaml"));
    assertThat(again.text("trajectory.csv")).isEqualTo(rows);
    assertThat(again.text("experiment.yaml"))
        .isEqualTo(first.text("experiment.yaml"))
        .contains("format: 1", "method: gp", "drift-weight");
    assertThat(Cli.experiment(scratch, first.folder(), "seed=1").text("trajectory.csv"))
        .isNotEqualTo(rows);
  }

  @Test
  void theSummaryHoldsTheClosedFormOptimum() {
    JsonNode summary = Cli.experiment(scratch, Tank.write(scratch)).summary();
    assertThat(summary.get("format").asInt()).isEqualTo(1);
    assertThat(summary.get("status").asText()).isEqualTo("completed");
    assertThat(summary.at("/optimum/objective").asDouble()).isCloseTo(1, within(1e-8));
    assertThat(summary.at("/final-inputs/u").asDouble()).isCloseTo(1, within(0.02));
    assertThat(summary.get("compute-time").fieldNames())
        .toIterable()
        .contains("estimator", "modifier-estimator", "controller");
  }

  @Test
  void scoresOfInputsThatNeverMove() {
    JsonNode summary =
        Cli.experiment(
                scratch,
                Tank.write(scratch),
                IDLE,
                "plant.start=steady",
                "constraints=[y <= 4, 0.625 <= u]")
            .summary();
    assertThat(summary.get("gap").asDouble()).isCloseTo(25, within(1e-6));
    assertThat(summary.has("settling-time")).isFalse();
    assertThat(summary.get("total-objective").asDouble()).isCloseTo(0.75 * 600, within(1e-6));
    assertThat(summary.get("constraint-violation").asDouble()).isCloseTo(20, within(1e-9));
  }

  @Test
  void aDisturbanceBetweenSamplesActsAtItsOwnTime() throws IOException {
    Files.writeString(scratch.resolve("feed.csv"), "Time;d\n0;0\n7,5;3\n");
    for (String given : List.of("{value: 0, steps: {7.5 s: 3}}", "{csv: feed.csv}")) {
      Stored run =
          Cli.experiment(
              scratch, Tank.write(scratch), IDLE, "plant.start=steady", "disturbances.d=" + given);
      assertThat(run.column("d")).startsWith(0, 0, 3, 3);
      assertThat(run.column("y")[3]).isCloseTo(4 - 3 * Math.exp(-0.75), within(1e-7));
    }
  }

  @Test
  void aFirstValueIsNotTakenFromLaterOn() throws IOException {
    Files.writeString(scratch.resolve("feed.csv"), "time,d\n-,-\n0,\n10,3\n");
    Cli.command("check", Tank.write(scratch), List.of("disturbances.d.csv=feed.csv"))
        .ends(2, "feed.csv:3", "no value in the first row");
    assertThat(
            Cli.experiment(scratch, Tank.write(scratch), "disturbances.d={csv: feed.csv, value: 1}")
                .column("d"))
        .startsWith(1, 1, 3);
  }

  @Test
  void theLoopFollowsAPriceAndALimit() {
    Stored run =
        Cli.experiment(
            scratch,
            Tank.write(scratch),
            "time.end=30 min",
            "constants.price.steps={10 min: 2}",
            "constants.most={value: 9, steps: {20 min: 0.6}}",
            "constraints=[y <= most]");
    assertThat(run.column("u")[119]).isCloseTo(1, within(0.02));
    assertThat(run.column("u")[239]).isCloseTo(0.5, within(0.02));
    assertThat(run.column("y")[360]).isCloseTo(0.6, within(0.002));
  }

  @Test
  void aMeasurementHasItsOwnRateDelayAndGaps() {
    double[] measured =
        Cli.experiment(
                scratch,
                Tank.write(scratch),
                IDLE,
                "measurements.y={every: 10 s, delay: 3 s, gaps: [{from: 20 s, to: 30 s}]}")
            .column("y");
    for (int row = 0; row < 10; row++) {
      double taken = 5.0 * (row - 1);
      if (row % 2 == 0 || taken == 20) {
        assertThat(measured[row]).isNaN();
      } else {
        assertThat(measured[row]).isCloseTo(1 - Math.exp(-taken / 10), within(1e-7));
      }
    }
  }

  @Test
  void noiseHasTheStatedSizeAndStaysOutOfTheObjective() {
    Stored run =
        Cli.experiment(
            scratch,
            Tank.write(scratch),
            "controller.start=9 h",
            "adaptation=none",
            "time.end=5 h",
            "plant.start=steady",
            "measurements.y.noise=0.1");
    assertThat(
            Math.sqrt(
                Arrays.stream(run.column("y")).map(y -> (y - 1) * (y - 1)).average().orElseThrow()))
        .isCloseTo(0.1, withinPercentage(4));
    assertThat(Arrays.stream(run.column("objective")))
        .allMatch(value -> Math.abs(value - 0.75) < 1e-9);
  }

  @Test
  void anEarlierResultIsMovedAside() {
    Path out = scratch.resolve("out");
    Cli.run("run", Tank.write(scratch), "--out", out).done();
    String rows = new Stored(out).text("trajectory.csv");
    Cli.run("run", out.resolve("experiment.yaml"), "--set", "time.end=1 min", "--out", out)
        .ends(0, "earlier-1");
    assertThat(Cli.experiment(scratch, out.resolve("earlier-1")).text("trajectory.csv"))
        .isEqualTo(rows);
    assertThat(new Stored(out).trajectory().rows()).isEqualTo(13);
  }

  @Test
  void aUsersOwnExperimentIsNotReplaced() throws IOException {
    Path own = Files.move(Tank.write(scratch), scratch.resolve("experiment.yaml"));
    Cli.run("run", own, "--out", scratch).ends(2, "experiment.yaml", "--out");
    assertThat(own).hasContent(Tank.EXPERIMENT);
  }

  @Test
  void aFailingPlantIsNamedAndTheRowsAreKept() {
    Path out = scratch.resolve("out");
    Cli.run(
            "run",
            Tank.write(
                scratch, Tank.EXPERIMENT, Tank.PLANT.replace("- y)", "- y + sqrt(32 - time))")),
            "--out",
            out)
        .ends(1, "plant actor", "32 s", "plant.mo:6", "der(y)");
    assertThat(new Stored(out).trajectory().rows()).isEqualTo(7);
    assertThat(new Stored(out).summary().get("status").asText()).isEqualTo("failed");
    assertThat(out.resolve("report.html")).exists();
  }

  @ParameterizedTest
  @CsvSource({"throw, the script says so", "hang, no answer within"})
  void aFailingOrSilentMethodIsNamed(String fault, String cause) {
    Path out = scratch.resolve("out");
    Cli.command(
            "run",
            Tank.write(scratch),
            List.of(
                "adaptation={method: scripted, fault: " + fault + ", at: 4}",
                "time.deadline=" + (fault.equals("hang") ? "3 s" : "1 min")),
            "--out",
            out)
        .ends(1, "modifier-estimator actor", cause);
    assertThat(new Stored(out).trajectory().rows()).isEqualTo(4);
  }

  @Test
  void aMethodFromOutsideSteersTheLoop() {
    // The model's y spreads over 1.6, and a unit of the scaled input is 2: the true slope is 2/1.6.
    Stored run =
        Cli.experiment(scratch, Tank.write(scratch), "adaptation={method: scripted, slope: 1.25}");
    assertThat(run.gap()).isLessThan(1e-4);
  }
}
