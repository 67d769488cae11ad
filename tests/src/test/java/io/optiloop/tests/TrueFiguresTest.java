package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.optiloop.experiments.internal.setup.PlantWiring;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.orchestrator.internal.report.Verdict;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A run's figures against closed forms, on plants that invite wrong ones. */
class TrueFiguresTest {
  private static final String IDLE = "controller.start=1000 h";
  private static final String DIRECT =
      "model Direct input Real u, d(start = 0); output Real y = u + d; end Direct;";

  /** Substrate inhibits growth, so the cells wash out just beyond the best flow, and stay out. */
  private static final String CHEMOSTAT =
      """
      model Chemostat
        input Real u;
        Real y(start = 1), s(start = 0.1);
      equation
        der(y) = (s/(0.1 + s + s^2) - u)*y;
        der(s) = u*(3 - s) - 2*y*s/(0.1 + s + s^2);
      end Chemostat;
      """;

  @TempDir Path scratch;

  private Path experiment(String plant, String model, String rest) throws IOException {
    Files.writeString(scratch.resolve("plant.mo"), plant);
    Files.writeString(scratch.resolve("model.mo"), model);
    return Files.writeString(
        scratch.resolve("e.yaml"),
        """
        time: {sample: 1 s, end: 100 s}
        plant: {equations: plant.mo}
        model: {equations: model.mo}
        measurements: {y: {}}
        adaptation: none
        """
            + rest);
  }

  private Path direct() throws IOException {
    return experiment(
        DIRECT,
        DIRECT,
        "inputs: {u: {min: 0, max: 2, start: 0}}\nobjective: {maximize: 2*y - u^2}");
  }

  private static void assertRowsHaveTheirOwnInputs(Stored run) {
    double[] u = run.column("u");
    assertThat(u[0]).isGreaterThan(0.1);
    assertThat(run.column("objective"))
        .containsExactly(
            Arrays.stream(u).map(each -> 2 * each - each * each).toArray(), within(1e-12));
    assertThat(run.column("constraint1.left")).containsExactly(u, within(1e-12));
  }

  @Test
  void aRowsOutputsBelongToItsInputsAndItsMeasurementsToThoseBefore() throws IOException {
    Stored run = Cli.experiment(scratch, direct(), "constraints=[y <= 5]");
    assertRowsHaveTheirOwnInputs(run);
    assertThat(run.column("y")).startsWith(0, run.column("u")[0]);
    double total = Arrays.stream(run.column("u"), 0, 100).map(u -> 2 * u - u * u).sum();
    assertThat(run.summary().get("total-objective").asDouble()).isCloseTo(total, within(1e-9));
    assertThat(run.summary().at("/gain/total").asDouble()).isCloseTo(total, within(1e-9));
  }

  /** The plant of an experiment, unable to save, and with outputs that change only in a step. */
  private static Setup opaque(Setup setup) {
    PlantWiring wiring = setup.plant();
    PlantSource source =
        new PlantSource() {
          @Override
          public String name() {
            return "opaque";
          }

          @Override
          public List<Variable> variables() {
            return wiring.source().variables();
          }

          @Override
          public Plant start(StartValues values) {
            Plant inner = wiring.source().start(values);
            return new Plant() {
              private final Map<Integer, Double> waiting = new HashMap<>();

              @Override
              public void set(int[] variables, double[] given) {
                IntStream.range(0, given.length).forEach(k -> waiting.put(variables[k], given[k]));
              }

              @Override
              public void get(int[] variables, double[] read) {
                inner.get(variables, read);
              }

              @Override
              public void step(double from, double to) {
                waiting.forEach(
                    (variable, value) -> inner.set(new int[] {variable}, new double[] {value}));
                inner.step(from, to);
              }
            };
          }
        };
    return new Setup(
        setup.name(),
        setup.filled(),
        new PlantWiring(
            source,
            wiring.inputs(),
            wiring.sensors(),
            wiring.first(),
            wiring.settled(),
            true,
            List.of()),
        setup.timelines(),
        setup.sides(),
        setup.methods(),
        setup.warnings(),
        Optional::empty,
        () -> {});
  }

  @Test
  void anOutputThatWaitsForAStepIsPairedWithTheInputsThatItCameFrom() throws IOException {
    try (Setup setup = Played.setup(direct())) {
      Result run = Played.seeds(opaque(setup), 1).get(0);
      double[] earned =
          Arrays.stream(run.history().column("u"), 0, 100).map(u -> 2 * u - u * u).toArray();
      assertThat(run.history().column("objective"))
          .startsWith(new double[] {0, earned[0], earned[1]}, within(1e-12));
      assertThat(run.summary().totalObjective())
          .isCloseTo(Arrays.stream(earned).sum(), within(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource({"100 s, 0", "90 s, 100", "89.25 s, 107.5"})
  void aPriceCountsFromItsOwnTime(String from, double total) throws IOException {
    assertThat(
            Outcomes.of(
                    direct(),
                    IDLE,
                    "inputs.u.start=1",
                    "objective.maximize=price*y",
                    "constants.price={value: 0, steps: {" + from + ": 10}}")
                .totalObjective())
        .isCloseTo(total, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"y", "1000 + y"})
  void aRunThatBreaksALimitHasNotSettled(String objective) throws IOException {
    Summary run =
        Outcomes.of(
            direct(),
            IDLE,
            "inputs.u.start=1",
            "objective.maximize=" + objective,
            "constraints=[y <= 0.5]");
    assertThat(run.gap()).isCloseTo(100, within(1e-4));
    assertThat(run.settlingTime()).isNull();
    assertThat(run.constraints().get(0).broken()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {10, 1e6, -1e3})
  void aConstantInTheObjectiveDoesNotShrinkTheGap(double constant) throws IOException {
    Summary run =
        Outcomes.of(
            direct(), IDLE, "inputs.u.start=1.5", "objective.maximize=y + (" + constant + ")");
    // The run is 0.5 short, and the inputs can change the objective by 2.
    assertThat(run.gap()).isCloseTo(100 * 0.5 / (2 * 2), within(1e-4));
    assertThat(run.settlingTime()).isNull();
  }

  @ParameterizedTest
  @CsvSource({"0.02, true", "0.002, false"})
  void aViolationWithinTheSensorsNoiseIsExcused(double noise, boolean settles) throws IOException {
    Summary run =
        Outcomes.of(
            direct(),
            IDLE,
            "inputs.u.start=1.01",
            "constraints=[y <= 1]",
            "measurements.y.noise=" + noise);
    assertThat(run.settlingTime()).isEqualTo(settles ? (Double) 0.0 : null);
    assertThat(run.constraints().get(0).broken()).isEqualTo(!settles);
  }

  /** The model knows nothing of washout, so the loop goes to the largest flow. */
  private Path chemostat() throws IOException {
    return experiment(
        CHEMOSTAT,
        "model Hope input Real u; Real y(start = 1); equation der(y) = (1 + u - y)/3; end"
            + " Hope;",
        "inputs: {u: {min: 0.1, max: 0.9, start: 0.3}}\nobjective: {maximize: u*y}");
  }

  /** At rest the flow equals the growth rate, and y is half of the substrate that was used. */
  private static double bestHarvest() {
    return IntStream.range(0, 316_000)
        .mapToDouble(k -> k * 1e-6)
        .map(s -> s / (0.1 + s + s * s) * (3 - s) / 2)
        .max()
        .orElseThrow();
  }

  @Test
  void theOptimumIsFoundBesideAWashoutThatTheRunFellInto() throws IOException {
    try (Setup setup = Played.setup(chemostat(), "time.end=300 s")) {
      for (Setup each : List.of(setup, opaque(setup))) {
        Result run = Played.seeds(each, 1).get(0);
        assertThat(run.summary().finalObjective()).isLessThan(1e-3);
        assertThat(Objects.requireNonNull(run.summary().optimum()).objective())
            .isCloseTo(bestHarvest(), withinPercentage(0.05));
        assertThat(run.summary().gap()).isCloseTo(100, within(0.1));
        assertThat(Verdict.of(run).good()).isFalse();
      }
    }
  }

  @Test
  void aTrialThatFlipsALatchDoesNotSpoilTheSearch() throws IOException {
    // Beyond u = 1.4 the state z runs to 1, where it stays whatever u does, and takes the yield.
    String latch =
        "model Latch input Real u; Real y, z; equation der(z) = z*(1 - z)*(z - 0.5) + max(0, u -"
            + " 1.4)*(1 - z); der(y) = 2*u*(1 - z) - y; end Latch;";
    Path file =
        experiment(
            latch,
            latch.replace("max(0, u - 1.4)", "0"),
            "inputs: {u: {min: 0, max: 4, start: 0.2}}\nobjective: {maximize: y - u^2}");
    assertThat(Played.optima(file).plant().objective()).isCloseTo(1, within(1e-6));
  }

  private Path catalyst() throws IOException {
    String plant =
        "model Catalyst input Real u; Real y, a(start = 1); equation der(y) = 2*a*u - y; der(a) ="
            + " -a/2000; end Catalyst;";
    return experiment(
        plant,
        "model Fresh input Real u; Real y; equation der(y) = 2*u - y; end Fresh;",
        "inputs: {u: {min: 0, max: 2, start: 0.5}}\nobjective: {maximize: y - u^2}");
  }

  @Test
  void anAgeingPlantIsJudgedAtItsAge() throws IOException {
    assertThat(Played.optima(catalyst()).plant().objective()).isCloseTo(1, within(2e-3));
    Summary run = Outcomes.of(catalyst(), IDLE, "time.end=600 s");
    double activity = Math.exp(-0.3);
    assertThat(Objects.requireNonNull(run.optimum()).objective())
        .isCloseTo(activity * activity, withinPercentage(0.2));
    assertThat(run.steadyObjective()).isCloseTo(activity - 0.25, withinPercentage(0.2));
  }

  @Test
  void anOptimumThatTheRunBeatsIsNotGiven() throws IOException {
    // The inputs drive this decay, so that it cannot be told from a slow response.
    Path file = catalyst();
    Files.writeString(
        scratch.resolve("plant.mo"),
        Files.readString(scratch.resolve("plant.mo")).replace("-a/2000", "-a*(0.1 + u^2)/2000"));
    Result run = Played.once(file, IDLE);
    assertThat(run.summary().optimum()).isNull();
    assertThat(run.summary().gap()).isNull();
    assertThat(Verdict.of(run).headline()).contains("optimum is not known");
  }

  @Test
  void theVerdictGivesTheGainAndTheBoundThatHoldsTheLoop() throws IOException {
    Path out = scratch.resolve("out");
    Cli run =
        Cli.command(
                "run",
                direct(),
                List.of(
                    "inputs.u={min: 0, max: 0.8, start: 0.5}",
                    "objective={minimize: u^2 - 2*y, unit: EUR/s}"),
                "--out",
                out)
            .done();
    JsonNode summary = new Stored(out).summary();
    assertThat(summary.at("/gain/steady").asDouble()).isCloseTo(0.96 - 0.75, within(1e-6));
    assertThat(summary.at("/gain/total").asDouble())
        .isCloseTo(-75 - summary.get("total-objective").asDouble(), within(1e-9))
        .isPositive();
    assertThat(summary.at("/held-back-by/0/cause").asText()).isEqualTo("bound");
    assertThat(run.out()).contains("0.21 EUR/s", "u is at its bound of 0.8");
  }
}
