package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.optiloop.orchestrator.Controller;
import io.optiloop.orchestrator.Optiloop;
import io.optiloop.orchestrator.internal.score.Result;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.hipparchus.stat.descriptive.moment.StandardDeviation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Loops that are given, and those that are chosen for levels and unstable plants. */
class BaseLayerTest {
  /** The level rests at any height once out = gain * feed. The optimum is feed = gain / 2. */
  private static final String LEVEL =
      """
      model Level
        input Real feed(start = 0.5), out(start = 1);
        parameter Real gain = %s;
        Real h(start = 2);
      equation
        der(h) = (gain*feed - out)/10;
      end Level;
      """;

  private static final String OPEN_LEVEL =
      """
      time: {sample: 2 s, end: 100 s}
      inputs:
        feed: {min: 0, max: 2}
        out: {min: 0, max: 5}
      measurements: {h: {noise: 0.002}}
      objective: {maximize: out - feed^2}
      constraints: [1 <= h <= 3]
      """;

  /** The steady states u = x - a x^2 turn at x = 1 / (2a); the best, x = 1.5, lies beyond that. */
  private static final String FOLD =
      """
      model Fold
        input Real u(start = 0.1);
        parameter Real a = %s;
        Real x(start = 0.1);
      equation
        der(x) = (u - x + a*x^2)/5;
      end Fold;
      """;

  private static final String PAST_THE_FOLD =
      """
      time: {sample: 2 s, end: 160 s}
      inputs: {u: {min: -1, max: 1}}
      measurements: {x: {noise: 0.002}}
      objective: {maximize: 3*x - x^2}
      """;

  private static final String GIVEN_LOOP =
      """
      time: {sample: 5 s, end: 200 s}
      inputs: {wanted: {min: 0, max: 4, start: 0.5}}
      loops: {u: {measure: y, set-point: wanted, min: 0, max: 1, start: 0.25}}
      measurements: {y: {noise: 0.002}}
      objective: {maximize: y}
      """;

  private static final String LAG =
      "model Lag input Real u; parameter Real gain = %s; output Real y(start = 0.5); equation"
          + " der(y) = (gain*u - y)/10; end Lag;";

  @TempDir Path folder;

  private Path level() {
    return Written.experiment(folder, OPEN_LEVEL, LEVEL, 2, 1.6);
  }

  private Path fold() {
    return Written.experiment(folder, PAST_THE_FOLD, FOLD, 0.5, 0.45);
  }

  private Path lag() {
    return Written.experiment(folder, GIVEN_LOOP, LAG, 2, 1.6);
  }

  @Test
  void anOpenLevelGetsALoopThatIsToldStoredAndRepeatable() {
    Path first = folder.resolve("first");
    assertThat(Cli.run("run", level(), "--out", first).done().err())
        .contains("integrating mode", "moves 'out' to hold 'h' at 2");
    Stored run = new Stored(first);
    assertThat(run.gap()).isLessThan(0.5);
    assertThat(run.summary().at("/final-inputs/out").asDouble()).isCloseTo(2, within(0.15));
    assertThat(run.violation("worst")).isZero();
    assertThat(run.trajectory().names()).contains("out", "probe.out", "modifier.h.out");
    assertThat(Cli.experiment(folder, first.resolve("experiment.yaml")).text("trajectory.csv"))
        .isEqualTo(run.text("trajectory.csv"));
    Cli.run("run", level(), "--out", first, "--resume").done();
  }

  @Test
  void anUnstableOptimumIsReachedAndHeld() {
    Stored run = Cli.experiment(folder, fold());
    assertThat(run.text("experiment.yaml")).contains("set-point: x_sp");
    assertThat(run.summary().at("/optimum/objective").asDouble()).isCloseTo(2.25, within(1e-6));
    assertThat(run.summary().at("/optimum/inputs/u").asDouble()).isCloseTo(0.375, within(1e-3));
    assertThat(run.gap()).isLessThan(0.5);
  }

  @Test
  void optimumFindsAnUnstableSteadyStateWithoutAnyLoop() {
    JsonNode found = Cli.command("optimum", fold(), List.of("loops={}"), "--json").json();
    assertThat(found.at("/plant/outputs/x").asDouble()).isCloseTo(1.5, within(1e-4));
    assertThat(found.at("/plant/inputs/u").asDouble()).isCloseTo(0.375, within(1e-4));
  }

  @Test
  void aModeThatNoLoopReachesIsRefusedByName() {
    String text =
        "model M input Real u; Real x(start = 0), runaway(start = 0); equation der(x) = u - x;"
            + " der(runaway) = %s*runaway; end M;";
    Path file =
        Written.experiment(
            folder, PAST_THE_FOLD.replace("{x: {noise: 0.002}}", "[x, runaway]"), text, 0.1, 0.1);
    Cli.run("run", file, "--out", folder.resolve("out"))
        .ends(2, "unstable mode in 'runaway'", "doubles in 6.93 s");
    assertThat(folder.resolve("out")).doesNotExist();
  }

  /** A gain of 0.3 holds x only up to 1.3 / (2a), which the start is under and the optimum over. */
  @Test
  void aGivenLoopIsJudgedAtTheOptimumToo() {
    Cli.command(
            "check",
            fold(),
            List.of(
                "inputs={sp: {min: 0, max: 2, start: 0.1}}",
                "loops={u: {measure: x, set-point: sp, gain: 0.3, integral: 200 s, min: -1, max:"
                    + " 1}}"))
        .ends(2, "under these loops", "unstable");
  }

  @Test
  void theValvesRangeIsALimit() {
    Stored run = Cli.experiment(folder, lag());
    assertThat(run.summary().at("/optimum/objective").asDouble()).isCloseTo(2, within(1e-5));
    assertThat(run.summary().at("/final-inputs/wanted").asDouble()).isCloseTo(2, within(0.06));
    assertThat(Arrays.stream(run.column("u")).max().orElseThrow()).isLessThanOrEqualTo(1);
  }

  @Test
  void anFmuRunsUnderALoopAsPlantAndAsModel() {
    Path file = lag();
    for (String name : List.of("plant", "model")) {
      Cli.run("fmu", "export", folder.resolve(name + ".mo"), "--out", folder.resolve(name + ".fmu"))
          .done();
    }
    Stored run =
        Cli.experiment(
            folder,
            file,
            "plant={fmu: plant.fmu, isolation: none}",
            "model={fmu: model.fmu, isolation: none}",
            "objective.maximize=3*y - y^2",
            "time.end=120s");
    assertThat(run.summary().at("/final-inputs/wanted").asDouble()).isCloseTo(1.5, within(0.05));
  }

  @Test
  void behindAServerOnlyTheModelGetsTheLoop() {
    Path file = lag();
    Stored local = Cli.experiment(folder, file, "time.end=50 s");
    try (Served served = new Served(file, 0)) {
      Stored remote =
          Cli.experiment(
              folder,
              file,
              "time.end=50 s",
              Served.plant(served.port, "write: true, timeout: 30 s"));
      for (String column : List.of("wanted", "u")) {
        assertThat(remote.column(column)).containsExactly(local.column(column), within(1e-9));
      }
    }
  }

  @Test
  void aLoopThatAServerLacksIsNamedAndNothingIsWritten() {
    Path file = level();
    try (Served served = new Served(file, 0, "loops={}", "adaptation=none")) {
      Cli.command(
              "run",
              file,
              List.of(Served.plant(served.port, "write: true, timeout: 30 s")),
              "--out",
              folder.resolve("out"))
          .ends(2, "moves 'out' to hold 'h' at 2");
      assertThat(served.written).isEmpty();
    }
  }

  @Test
  void aCascadeIsTunedFromTheInsideOut() {
    String text =
        "model M input Real u; Real f(start = 0), y(start = 0); equation der(f) = (%s*u - f)/2;"
            + " der(y) = (f - y)/20; end M;";
    Result result =
        Played.once(
            Written.experiment(folder, GIVEN_LOOP, text, 2, 1.6),
            "objective.maximize=2*y - y^2",
            "time.end=300s",
            "loops={flow: {measure: y, set-point: wanted, min: 0, max: 3}, u: {measure: f,"
                + " set-point: flow, min: 0, max: 2}}");
    assertThat(result.history().column("y")).endsWith(new double[] {1}, within(0.05));
  }

  @Test
  void noiseOnALoopsReadingMovesItsValve() {
    double[] valve =
        Played.once(
                lag(),
                "loops.u.noise=0.05",
                "loops.u.gain=1",
                "loops.u.integral=10s",
                "adaptation=none",
                "controller.start=1h")
            .history()
            .column("u");
    assertThat(new StandardDeviation().evaluate(valve)).isCloseTo(0.05, within(0.02));
  }

  @Test
  void aProgramThatHasThePlantGetsTheValveAndNotTheSetPoint() {
    double level = 2;
    Map<String, Double> inputs = Map.of();
    try (Controller loop = Optiloop.experiment(level().toString()).controller()) {
      for (int k = 0; k < 80; k++) {
        inputs = loop.step(Map.of("h", level));
        level += 2 * (2 * inputs.get("feed") - inputs.get("out")) / 10;
      }
    }
    assertThat(inputs).containsOnlyKeys("feed", "out");
    assertThat(inputs.get("feed")).isCloseTo(1, within(0.1));
    assertThat(level).isCloseTo(2, within(0.1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "loops.u.set-point=wnted | Did you mean 'wanted'",
        "loops.u.measure=z | no variable 'z'",
        "loops.u.measure=wanted | set from outside",
        "loops.u.gain=0 | does nothing",
        "loops.u.max=null | range of its output",
        "loops.u.start=3 | outside its range",
        "loops.u={measure: y, set-point: wanted, min: 0, max: 1, gain: -1, integral: 5} | Check the"
            + " sign"
      })
  void aFaultyLoopIsRefusedWithItsCause(String change, String cause) {
    Cli.command("check", lag(), List.of(change)).ends(2, cause);
  }
}
