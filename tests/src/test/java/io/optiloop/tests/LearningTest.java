package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the default method learns of small plants whose answers are known in closed form. */
class LearningTest {
  /** At rest y = gain u + d, and z = 2 y. */
  private static final String PROCESS =
      """
      model Process
        input Real u, d(start = 0.5);
        parameter Real gain = 1, lag = 10, unused = 3;
        parameter Real rate = 1/lag;
        output Real y(start = 1), z(start = 2);
      equation
        der(y) = rate*(gain*u + d - y);
        der(z) = (2*y - z)/4;
      end Process;
      """;

  private static final String EXPERIMENT =
      """
      time: {sample: 5 s, end: 15 min}
      plant: {equations: process.mo, start: steady, set: {gain: 1.4, lag: 8}}
      model: {equations: process.mo}
      inputs:
        u: {min: 0, max: 2, start: 0.2}
      measurements: {y: {noise: 0.005}, z: {noise: 0.01}}
      objective: {maximize: y - u^2}
      """;

  @TempDir Path scratch;

  private Path experiment() throws IOException {
    Files.writeString(scratch.resolve("process.mo"), PROCESS);
    return Files.writeString(scratch.resolve("process.yaml"), EXPERIMENT);
  }

  private static double[] lastQuarter(double[] column) {
    return Arrays.copyOfRange(column, column.length * 3 / 4, column.length);
  }

  private static double last(Stored run, String column) {
    return run.column(column)[run.trajectory().rows() - 1];
  }

  @Test
  void parametersAreFoundAndThenProbingEnds() throws IOException {
    Stored run = Cli.experiment(scratch, experiment());
    assertThat(run.trajectory().names().stream().filter(name -> name.startsWith("parameter.")))
        .containsExactly("parameter.gain", "parameter.lag");
    assertThat(last(run, "parameter.gain")).isCloseTo(1.4, withinPercentage(2));
    assertThat(last(run, "parameter.lag")).isCloseTo(8, withinPercentage(5));
    assertThat(last(run, "u")).isCloseTo(0.7, within(0.02));
    assertThat(lastQuarter(run.column("probe.u"))).containsOnly(0);
  }

  @Test
  void onlyTheNamedParametersAreLearnt() throws IOException {
    Stored named =
        Cli.experiment(scratch, experiment(), "model.uncertain={gain: 0.5}", "time.end=5 min");
    assertThat(named.trajectory().names())
        .contains("parameter.gain")
        .doesNotContain("parameter.lag");
    Stored none = Cli.experiment(scratch, experiment(), "model.uncertain=none");
    assertThat(none.trajectory().names()).noneMatch(name -> name.startsWith("parameter."));
    assertThat(none.gap()).isLessThan(0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{gian: 30%} | Did you mean 'gain'",
        "{gain: -1} | no standard deviation",
        "{gain: much} | such as 30%",
        "[gain] | Write none"
      })
  void aWrongPriorIsRefused(String given, String advice) throws IOException {
    Cli.command("check", experiment(), List.of("model.uncertain=" + given))
        .ends(2, "model.uncertain", advice);
  }

  @Test
  void aLimitHoldsWhileAWrongGainIsLearntAndItsMarginShrinks() throws IOException {
    Stored run =
        Cli.experiment(scratch, experiment(), "constraints=[z <= 2.2]", "plant.set.gain=1.8");
    double[] z = run.column("constraint1.left");
    assertThat(Arrays.stream(z)).allMatch(value -> value < 2.2 + 0.01);
    assertThat(Arrays.stream(lastQuarter(z))).allMatch(value -> value > 2.2 - 0.01);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{value: 0.5, steps: {5 min: 0.8}}", "{formula: 0.5 + time/3000}"})
  void anUnmeasuredDisturbanceIsFollowed(String course) throws IOException {
    Stored run =
        Cli.experiment(scratch, experiment(), "constraints=[y <= 1.2]", "disturbances.d=" + course);
    // The residual's own jump takes a share, which scatters d by 0.05 from seed to seed.
    assertThat(last(run, "parameter.d")).isCloseTo(0.8, within(3 * 0.05));
    assertThat(Arrays.stream(lastQuarter(run.column("constraint1.left"))))
        .allSatisfy(y -> assertThat(y).isBetween(1.18, 1.21));
  }

  @Test
  void theMarginMakesUpForTheLagBehindAMeasuredDrift() throws IOException {
    Stored run =
        Cli.experiment(
            scratch,
            experiment(),
            "constraints=[z <= 2.4]",
            "disturbances.d={formula: 0.5 + time/2500, measured: true}");
    assertThat(Arrays.stream(lastQuarter(run.column("constraint1.left"))).average().orElseThrow())
        .isBetween(2.38, 2.403);
  }

  /** The plant's growth is inhibited, so it washes out at D = 0.4/(1 + 2 sqrt(0.05)) = 0.276. */
  @Test
  void anOptimumNearWashoutIsFoundWithoutWashingOut() throws IOException {
    Files.writeString(
        scratch.resolve("culture.mo"),
        """
        model Culture
          input Real D(start = 0.15);
          parameter Real fastest = 0.4, inhibition = 0;
          output Real X(start = 1.4), S(start = 0.1);
          Real growth = fastest*S/(0.1 + S + inhibition*S^2);
        equation
          der(X) = (growth - D)*X;
          der(S) = D*(3 - S) - 2*growth*X;
        end Culture;
        """);
    Path experiment =
        Files.writeString(
            scratch.resolve("culture.yaml"),
            """
            time: {sample: 1 h, end: 150 h}
            plant: {equations: culture.mo, time-unit: h, start: steady, set: {inhibition: 0.5}}
            model: {equations: culture.mo, time-unit: h, uncertain: {fastest: 30%}}
            inputs: {D: {min: 0.08, max: 0.35, start: 0.15}}
            measurements: {X: {noise: 0.01}, S: {noise: 0.003}}
            objective: {maximize: D*X}
            """);
    assertThat(Outcomes.of(experiment, List.of(List.of()), 3))
        .allSatisfy(run -> assertThat(run.gap()).isLessThan(2));
  }

  @Test
  void aStickingValveDoesNotMakeTheLoopHunt() throws IOException {
    Stored run = Cli.experiment(scratch, experiment(), "inputs.u.deadband=0.05", "time.end=30 min");
    double position = last(run, "position.u");
    assertThat(lastQuarter(run.column("position.u"))).containsOnly(position);
    assertThat(position).isCloseTo(0.7, within(0.1));
  }
}
