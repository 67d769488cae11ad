package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.fmus.internal.archive.ZipWriter;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loops on another tool's FMU: the strict mock of the fmus module, as sources. */
class ForeignFmuTest {
  private static final String TUNABLE = "20";
  private static final String ERROR = "7";

  @TempDir Path scratch;

  @BeforeEach
  void needsACompiler() {
    Tools.require("cc");
  }

  @AfterEach
  void noCallBreaksTheStandard() {
    assertThat(scratch.resolve("breaches.txt")).doesNotExist();
  }

  @Test
  void aPlantWithoutInputsIsOptimizedThroughATunableParameter() throws IOException {
    // With u fixed at 1 the mock's state stays there, so y is 3 and the best k is 1.5.
    fmu(
        """
        <Float64 name="k" valueReference="3" causality="parameter" variability="tunable" start="1" min="0.5" max="2">
          <Alias name="valve.k"/></Float64>
        <Float64 name="u" valueReference="2" causality="parameter" variability="fixed" start="0"/>
        """);
    Path folder = scratch.resolve("mine");
    Cli.run("init", scratch.resolve("lag.fmu"), folder).done();
    assertThat(folder.resolve("experiment.yaml"))
        .content()
        .contains("\n  k: {min: 0.5, max: 2")
        .doesNotContain("valve.k");
    Path experiment =
        experiment("k: {min: 0.5, max: 2, start: 1}", "y*k - k^2", "fault: " + TUNABLE + ", u: 1");
    assertThat(Cli.experiment(scratch, experiment).trajectory().column("k"))
        .satisfies(k -> assertThat(k[k.length - 1]).isCloseTo(1.5, within(0.02)));
    Cli.command("check", experiment, List.of("inputs.u={min: 0, max: 1}"))
        .ends(2, "tunable parameter");
  }

  @Test
  void aPlantThatFailsWhileItIsScoredIsNotSaidNotToSettle() throws IOException {
    fmu("<Float64 name=\"u\" valueReference=\"2\" causality=\"input\" start=\"1\"/>");
    Path experiment = experiment("u: {min: 0, max: 2, start: 1}", "y - u^2", "fault: " + ERROR);
    List<String> early = List.of("time.end=2", "model.set.fault=0", "model.kind=me");
    assertThat(Cli.command("run", experiment, early, "--out", scratch.resolve("out")).done().out())
        .contains("fmi3DoStep returned Error")
        .doesNotContain("does not settle");
  }

  @Test
  void aBooleanIsNotMovedAsIfItWereANumber() throws IOException {
    fmu("<Boolean name=\"on\" valueReference=\"32\" causality=\"input\" start=\"false\"/>");
    Cli.command("check", experiment("'on': {min: 0, max: 1}", "y", "fault: 0"), List.of())
        .ends(2, "'on' is of the type Boolean");
    Cli.run("init", scratch.resolve("lag.fmu"), scratch.resolve("mine"))
        .ends(2, "no input or tunable parameter");
  }

  private Path experiment(String input, String profit, String values) throws IOException {
    return Files.writeString(
        scratch.resolve("e.yaml"),
        """
        time: {sample: 0.5, end: 10}
        plant: {fmu: lag.fmu, isolation: none, set: {%3$s}}
        model: {fmu: lag.fmu, isolation: none, set: {%3$s}}
        inputs: {%1$s}
        measurements: {y: {noise: 0}}
        objective: {maximize: %2$s}
        adaptation: none
        """
            .formatted(input, profit, values));
  }

  private void fmu(String handles) throws IOException {
    Map<String, String> texts =
        Map.of(
            "modelDescription.xml",
                """
                <fmiModelDescription fmiVersion="3.0" modelName="Lag" instantiationToken="g">
                  <ModelExchange modelIdentifier="mock"/>
                  <CoSimulation modelIdentifier="mock" canHandleVariableCommunicationStepSize="true"/>
                  <ModelVariables>%s
                    <Float64 name="x" valueReference="0"/>
                    <Float64 name="der(x)" valueReference="1" derivative="0"/>
                    <Float64 name="fault" valueReference="4" causality="parameter" variability="fixed" start="0"/>
                    <Float64 name="y" valueReference="5" causality="output"/>
                  </ModelVariables>
                  <ModelStructure><ContinuousStateDerivative valueReference="1"/></ModelStructure>
                </fmiModelDescription>
                """
                    .formatted(handles),
            "sources/buildDescription.xml",
                """
                <fmiBuildDescription><BuildConfiguration modelIdentifier="mock">
                  <SourceFileSet compilerOptions="-O0"><SourceFile name="mock.c"/></SourceFileSet>
                </BuildConfiguration></fmiBuildDescription>
                """,
            "sources/mock.c", Files.readString(Cli.ROOT.resolve("fmus/src/test/resources/mock.c")),
            "resources/strict.txt", scratch.resolve("breaches.txt").toString());
    Map<String, byte[]> entries = new HashMap<>();
    texts.forEach((name, text) -> entries.put(name, text.getBytes(StandardCharsets.UTF_8)));
    Files.write(scratch.resolve("lag.fmu"), ZipWriter.zip(entries));
  }
}
