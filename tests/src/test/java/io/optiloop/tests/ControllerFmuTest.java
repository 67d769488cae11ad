package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.fmus.internal.FmuOptions;
import io.optiloop.fmus.internal.Fmus;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.orchestrator.Controller;
import io.optiloop.orchestrator.Optiloop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The exported controller, loaded through its binary and its own jars as any host would load it.
 */
class ControllerFmuTest {
  @TempDir static Path scratch;

  private static final List<String> WARNINGS = new ArrayList<>();
  private static Path experiment;
  private static PlantSource fmu;

  /**
   * The units and the price's file bring in the libraries that a plain experiment does not need.
   */
  @BeforeAll
  static void export() throws IOException {
    Tools.require("cc");
    String equations =
        "model M input Real u(unit = \"%s\"), d; output Real y(start = 1), slow = y; equation"
            + " der(y) = (%s + d - y)/4; end M;";
    Files.writeString(scratch.resolve("plant.mo"), equations.formatted("l/s", "u"));
    Files.writeString(scratch.resolve("model.mo"), equations.formatted("l/min", "u/60"));
    Files.writeString(scratch.resolve("price.csv"), "time,price\n0,2\n6,3\n100,3\n");
    experiment =
        Files.writeString(
            scratch.resolve("e.yaml"),
            """
            time: {sample: 2, end: 100}
            plant: {equations: plant.mo}
            model: {equations: model.mo}
            inputs: {u: {min: 0, max: 4, start: 1}}
            measurements: {y: {noise: 0.01}, slow: {noise: 0.01, every: 6}}
            disturbances: {d: {value: 0, measured: true}}
            constants: {price: {csv: price.csv}, cost: 1}
            objective: {maximize: price*y - cost*u^2}
            adaptation: none
            """);
    Path file = scratch.resolve("controller.fmu");
    Cli.run("fmu", "export", experiment, "--out", file).ends(2, "--controller");
    Cli.run("fmu", "export", experiment, "--controller", "--out", file).done();
    fmu =
        Fmus.plant(
            file,
            new FmuOptions(
                FmuOptions.Kind.AUTO,
                FmuOptions.Loader.AUTO,
                FmuOptions.Isolation.NONE,
                FmuOptions.DEFAULT_TIMEOUT,
                WARNINGS::add),
            "cost"::equals);
  }

  @Test
  void itDecidesAsTheJavaControllerDoesAndHoldsBetweenSamples() {
    assertThat(fmu.variables())
        .extracting(Variable::name)
        .containsExactly("y", "slow", "d", "price", "cost", "u", "status");
    assertThat(fmu.variables().get(5).unit()).isEqualTo("l/s");
    double[] out = new double[2];
    try (Controller loop = Optiloop.experiment(experiment.toString()).controller();
        Plant hosted = fmu.start(StartValues.NONE.with("price", 2))) {
      hosted.get(new int[] {5, 6}, out);
      assertThat(out).containsExactly(1, 0);
      double y = 1;
      for (int k = 0; k < 30; k++) {
        double cost = k < 15 ? 1 : 0.5;
        Map<String, Double> sample = new HashMap<>(Map.of("y", y, "d", 0.1, "cost", cost));
        sample.put("slow", k % 3 == 0 ? y : Double.NaN);
        double u = loop.step(sample).get("u");
        hosted.set(new int[] {0, 1, 2, 4}, new double[] {y, y, 0.1, cost});
        for (int half = 2 * k; half < 2 * k + 2; half++) {
          hosted.step(half, half + 1);
          hosted.get(new int[] {5, 6}, out);
          assertThat(out).containsExactly(u, 1);
          hosted.set(new int[] {0}, new double[] {-99});
        }
        y += (u + 0.1 - y) * (1 - Math.exp(-0.5));
      }
      assertThat(loop.status()).isEqualTo("solved");
      assertThat(out[0]).as("price / (2 cost)").isCloseTo(3, within(0.01));
    }
  }

  @Test
  void itWarnsOfASampleInsideAStep() {
    try (Plant hosted = fmu.start(StartValues.NONE)) {
      hosted.step(0, 1);
      hosted.step(1, 3);
    }
    assertThat(WARNINGS)
        .singleElement()
        .asString()
        .contains("sample at 2 s", "divides the sample time");
  }
}
