package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a first model of one's own runs into is explained, or handled. */
class ModellingSlipsTest {
  private static final String SPRING =
      """
      model Spring
        input Real u;
        output Real y(start = 0), v(start = 0);
      equation
        der(y) = v;
        der(v) = %s;
      end Spring;
      """;

  @TempDir Path scratch;

  private Cli run(Path file, String... changes) {
    return Cli.command("run", file, List.of(changes), "--out", scratch.resolve("out"));
  }

  @Test
  void aMeasuredSpeedThatIsZeroAtRestDoesNotSpoilTheScales() throws IOException {
    Path file =
        Tank.write(
            scratch, Tank.EXPERIMENT, SPRING.formatted("0.01*(2.4*u - 0.3*u^2 - y) - 0.06*v"));
    Files.writeString(scratch.resolve("model.mo"), SPRING.formatted("0.014*(1.2*u - y) - 0.1*v"));
    assertThat(
            run(file, "time.end=1 h", "measurements={y: {noise: 0.002}, v: {noise: 0.001}}")
                .done()
                .out())
        .contains("reached its true optimum", "optimum: u = 0.923");
  }

  @Test
  void aFormulaWithoutAValueIsNamedWithWhatWentIn() {
    Path file =
        Tank.write(
            scratch, Tank.EXPERIMENT.replace("y - price", "log(y - 10) - price"), Tank.PLANT);
    run(file)
        .ends(1, "tank.yaml:12", "the objective 'log(y - 10)", "gives NaN at 10 min", "u = 0.5");
    Cli.run("optimum", file).ends(1, "gives NaN at the plant's steady state, with y = 1");
    run(Tank.write(scratch), "constraints=[sqrt(y - 10) <= 1]")
        .ends(1, "the constraint 'sqrt(y - 10) <= 1' gives NaN");
  }

  @Test
  void aFormulaThatGainsAValueOnlyWarns() {
    run(Tank.write(scratch), "objective.maximize=log(y) - u")
        .ends(0, "is infinite at 0 s, with y = 0");
  }

  @Test
  void anEquationThatFailsTheSolverIsNamed() throws IOException {
    Path file = Tank.write(scratch);
    Files.writeString(
        scratch.resolve("model.mo"),
        "model M input Real u; Real x, y; equation\n"
            + "der(x) = (u - x)/14;\n"
            + "y = sqrt(0.7 - x); end M;");
    run(file).ends(0, "a solve failed", "model.mo:3:1", "'y' gives NaN with x = ");
  }

  @Test
  void anInputThatNothingSetsIsPointedOut() {
    Path file = Tank.write(scratch, Tank.EXPERIMENT, Tank.PLANT.replace("d(start = 0)", "d"));
    Cli.run("check", file).ends(0, "input 'd' is given no value");
    assertThat(Cli.command("check", file, List.of("plant.set.d=1")).done().err()).isEmpty();
  }

  @Test
  void initLeavesASwitchOutOfTheControllersHands() throws IOException {
    Path fmu = scratch.resolve("pump.fmu");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(fmu))) {
      zip.putNextEntry(new ZipEntry("modelDescription.xml"));
      zip.write(
          """
          <fmiModelDescription fmiVersion="3.0" modelName="Pump" instantiationToken="p">
            <CoSimulation modelIdentifier="pump"/>
            <ModelVariables>
              <Boolean name="running" valueReference="1" causality="input" start="true"/>
              <Float64 name="speed" valueReference="2" causality="input" start="1"/>
              <Float64 name="flow" valueReference="3" causality="output"/>
            </ModelVariables>
          </fmiModelDescription>
          """
              .getBytes(StandardCharsets.UTF_8));
    }
    Cli.run("init", fmu, scratch.resolve("mine")).done();
    assertThat(Files.readString(scratch.resolve("mine/experiment.yaml")))
        .containsSubsequence(
            "\ninputs:\n  speed:", "\ndisturbances:", "\n  running: 1\n", "'flow' - speed^2");
  }

  @Test
  void whatWouldTakeMinutesToReadIsRefused() {
    Cli.run("check", Tank.write(scratch, Tank.EXPERIMENT + "#".repeat(200_000), Tank.PLANT))
        .ends(2, "tank.yaml:13", "over the limit");
    String plant =
        IntStream.rangeClosed(0, 10_000)
            .mapToObj(k -> "Real x%1$d; equation der(x%1$d) = 1; public ".formatted(k))
            .collect(Collectors.joining("", "model M ", "end M;"));
    Cli.run("check", Tank.write(scratch, Tank.EXPERIMENT, plant))
        .ends(2, "plant.mo", "OPTILOOP_MAX_STATES");
  }
}
