package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.control.internal.solvers.Points;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a steady-state run waits, measures and records, and what it refuses. */
class SteadyLoopTest {
  private static final String REACTOR = "williams-otto-steady";

  @TempDir Path scratch;

  @Test
  void aRowIsOneEvaluationWithItsOwnInputsMeasurementsAndObjective() {
    Stored run =
        Cli.experiment(
            scratch,
            REACTOR,
            "adaptation=ma",
            "time.end=16 h",
            "controller.first=[{FB: 4.76935, TR: 78.2234}, {TR: 80}]",
            "disturbances.FA.steps={9 h: 2.2}");
    double[] feed = run.column("FB");
    double[] other = run.column("FA");
    double[] profit = run.column("objective");
    assertThat(run.column("time")).containsExactly(Points.of(9, k -> 7200 * k));
    assertThat(Arrays.copyOf(run.column("TR"), 5))
        .containsExactly(new double[] {78.2234, 80, 70, 70, 70.3}, within(1e-9));
    assertThat(new double[] {profit[0], profit[2]})
        .containsExactly(new double[] {150.464, 124.707}, within(1e-3));
    assertThat(other).startsWith(1.8275, 1.8275, 1.8275, 1.8275, 2.2);
    double[] p = run.column("XP");
    double[] e = run.column("XE");
    assertThat(profit)
        .containsExactly(
            Points.of(
                9,
                k ->
                    (other[k] + feed[k]) * (1143.38 * p[k] + 25.92 * e[k])
                        - 76.23 * other[k]
                        - 114.34 * feed[k]),
            within(1e-5));
    assertThat(run.column("probe.FB")[3]).isCloseTo(0.03, within(1e-9));
    assertThat(run.summary().at("/evaluations/probes").asInt()).isEqualTo(4);
    assertThat(run.summary().at("/evaluations/best-objective").asDouble())
        .isCloseTo(Arrays.stream(profit, 4, 9).max().orElseThrow(), within(1e-6));
    assertThat(run.summary().required("samples").asInt()).isEqualTo(9);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "none",
        "exact",
        "two-step",
        "isope",
        "constraint",
        "ma",
        "dual",
        "nested",
        "mawqa",
        "gp"
      })
  void theStoredExperimentRepeatsTheRunAndMovesKeepTheirLimit(String method) {
    Stored run =
        Cli.experiment(
            scratch,
            "williams-otto-benchmark",
            "adaptation.method=" + method,
            "time.end=18 h",
            "inputs.TR.max-move=4");
    assertThat(Cli.experiment(scratch, run.folder()).text("trajectory.csv"))
        .isEqualTo(run.text("trajectory.csv"));
    double[] temperature = run.column("TR");
    assertThat(
            IntStream.range(1, 10)
                .mapToDouble(k -> Math.abs(temperature[k] - temperature[k - 1]))
                .max()
                .orElseThrow())
        .isLessThan(4 + 1e-9);
  }

  @Test
  void aTransientExperimentWaitsForItsPlant() {
    Cli.command("run", "williams-otto", List.of("controller.method=rto"), "--out", scratch)
        .ends(0, "each evaluation waits");
    Stored run = new Stored(scratch);
    assertThat(run.column("time")[1]).isGreaterThan(15 * 60);
    assertThat(run.gap()).isLessThan(0.5);
  }

  @Test
  void detectionWaitsLongerAfterALargerMove() {
    Stored run =
        Cli.experiment(
            scratch,
            REACTOR,
            "time={sample: 1 min, end: 4 h}",
            "controller.detect=true",
            "adaptation=none");
    double[] time = run.column("time");
    assertThat(time[2] - time[1]).isGreaterThan(2 * (time[4] - time[3]));
    assertThat(run.column("objective")[1]).isCloseTo(150.464, withinPercentage(0.1));
  }

  @Test
  void averagingLowersTheNoiseAndDelayedValuesAreWaitedFor() {
    Stored run =
        Cli.experiment(
            scratch,
            REACTOR,
            "time.end=3600 h",
            "controller.average=16",
            "adaptation=none",
            "measurements.XA={noise: 0.01, delay: 4 h}");
    assertThat(run.column("time")[1]).isEqualTo(18 * 7200);
    double[] errors =
        Arrays.stream(run.column("XA")).skip(1).map(value -> value - 0.1185).toArray();
    assertThat(Points.length(errors) / Math.sqrt(errors.length))
        .isCloseTo(0.01 / 4, withinPercentage(20));
  }

  @Test
  void aDeadSensorTimesOutAndTheOthersCarryOn() {
    Stored run = Cli.experiment(scratch, REACTOR, "measurements.XA.dropout=1");
    assertThat(run.column("time")[1]).isEqualTo(4 * 7200);
    assertThat(run.text("trajectory.csv")).contains("inexact");
    assertThat(run.gap()).isLessThan(0.5);
  }

  @Test
  void aMethodOfTheFileGivesWayToAControllerFromTheCommandLine() {
    Cli.command("check", "three-tank", List.of("controller.method=empc"))
        .ends(0, "'ma' works on steady states", "default takes its place");
  }

  @Test
  void compareAddsTheFiguresOfEvaluations() {
    Cli compared =
        Cli.run("compare", "three-tank", "--methods", "constraint,ma", "--out", scratch).done();
    assertThat(compared.out()).contains("best feasible", "46.3805", "46.1903", "converged");
    assertThat(new Stored(scratch.resolve("ma")).text("report.html"))
        .contains("active, with multiplier 9.238", "adequate");
    assertThat(Cli.run("schema").done().out())
        .contains("\"mawqa\"", "\"moving-bounds\"", "\"back-off\"", "\"steady\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "three-tank | adaptation.method=dme | 'dme' works on transient data",
        "three-tank | estimator.method=mhe | 'mhe' works on transient data",
        "williams-otto | adaptation.method=mawqa | needs 'controller.method: rto'",
        "three-tank | adaptation.method=mawka | mawqa",
        "three-tank | controller.first=[{u3: 1}] | 'u3' is not an input",
        "three-tank | controller.first=[{u1: 9}] | outside its bounds",
        "three-tank | controller.settle=2 d | Lengthen time.end",
        "three-tank | controller.window=5 | detect: true",
        "three-tank | controller={method: rto, average: 3, timeout: 1 h} | Lengthen the timeout",
        "fuel-cell | controller.back-off.constraint7=1 | not one of the names",
        "three-tank | adaptation.step=0 | gives no gradient",
        "three-tank | adaptation={method: two-step, parameters: [a4]} | 'a4' is not a parameter",
        "williams-otto-benchmark | adaptation={method: dual, max-error: 1} | next to no room"
      })
  void refuses(String experiment, String change, String message) {
    Cli.command("run", experiment, List.of(change), "--out", scratch).ends(2, message);
  }
}
