package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.models.internal.io.CsvTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** FMUs as a user meets them on the command line. */
class FmuCommandsTest {
  private static final Path MODEL = Cli.ROOT.resolve("examples/williams-otto/model.mo");

  @TempDir Path scratch;

  @Test
  void anExportedPlantIsDescribedAndGivesTheReferenceStates() {
    Path fmu = scratch.resolve("a reactor.fmu");
    Cli.run("fmu", "export", "williams-otto-constrained", "--out", fmu).done();
    assertThat(Cli.run("fmu", "info", fmu).done().out()).contains("Co-Simulation", "XA", "l/min");
    Cli.run(
            "fmu",
            "simulate",
            fmu,
            "--stop",
            "10 min",
            "--step",
            "60",
            "--set",
            "FB=293.55",
            "--set",
            "T=89.98",
            "--record",
            "XC",
            "--out",
            scratch.resolve("out.csv"))
        .done();
    assertThat(CsvTable.read(scratch.resolve("out.csv")).column("XC")[10])
        .isCloseTo(0.0750, within(6e-5));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aModelGivenAsAnFmuFindsTheOptimum(boolean inSeconds) {
    Path fmu = scratch.resolve("model.fmu");
    Cli.run("fmu", "export", MODEL, "--time-unit", inSeconds ? "min" : "s", "--out", fmu).done();
    assertThat(
            Outcomes.of(
                    "williams-otto",
                    "model.fmu=" + fmu,
                    "model.time-unit=" + (inSeconds ? "s" : "min"))
                .gap())
        .isLessThan(0.3);
  }

  @Test
  void initWritesAnExperimentThatRunsAndReplacesNothing() {
    Tank.write(scratch);
    Path fmu = scratch.resolve("tank.fmu");
    Path folder = scratch.resolve("mine");
    Cli.run("fmu", "export", scratch.resolve("plant.mo"), "--out", fmu).done();
    Cli.run("init", fmu, folder).done();
    assertThat(Cli.experiment(scratch, folder.resolve("experiment.yaml")).trajectory().names())
        .contains("u", "d", "y");
    Cli.run("init", fmu, folder).ends(2, "already holds");
  }

  @Test
  void aSystemInAFolderIsAPlantThatIsStoredWholeAndResumes() throws IOException {
    Tank.write(scratch);
    Path system = scratch.resolve("system");
    Cli.run(
            "fmu",
            "export",
            scratch.resolve("plant.mo"),
            "--out",
            system.resolve("resources/tank.fmu"))
        .done();
    Files.writeString(
        system.resolve("SystemStructure.ssd"),
        """
        <SystemStructureDescription version="1.0" name="Tank"><System name="top">
          <Connectors><Connector name="valve" kind="input"/><Connector name="level" kind="output"/></Connectors>
          <Elements><Component name="tank" source="resources/tank.fmu"/></Elements>
          <Connections>
            <Connection startConnector="valve" endElement="tank" endConnector="u"/>
            <Connection startElement="tank" startConnector="y" endConnector="level"/>
          </Connections>
        </System></SystemStructureDescription>
        """);
    Path experiment = scratch.resolve("mine/experiment.yaml");
    Cli.run("init", system, scratch.resolve("mine")).done();
    assertThat(experiment)
        .content()
        .contains("ssp: system.ssp", "valve: {", "tank.d: {", "level: {");
    Path out = scratch.resolve("out");
    List<String> changes = List.of("plant.ssp=" + system, "time.end=10", "adaptation=none");
    Cli.command("run", experiment, changes, "--out", out).done();
    Cli.command("run", experiment, changes, "--out", out, "--resume").done();
    Files.delete(system.resolve("resources/tank.fmu"));
    assertThat(Cli.experiment(scratch, out.resolve("experiment.yaml")).trajectory().column("level"))
        .isEqualTo(CsvTable.read(out.resolve("trajectory.csv")).column("level"));
  }

  /** A third party's FMU, from the folder of public ones. */
  @Test
  @Tag("corpus")
  void roomHeatingUnderACrudeModel() {
    String corpus = System.getenv("OPTILOOP_FMU_CORPUS");

    String plant = "plant.fmu=" + Path.of(corpus, "RoomHeating_OM_RH.fmu");
    Path experiment = Path.of("src/test/resources/plants/room");
    double best =
        Cli.command("optimum", experiment, List.of(plant), "--json")
            .json()
            .at("/plant/objective")
            .asDouble();
    assertThat(Outcomes.of(experiment, plant).steadyObjective())
        .isCloseTo(best, withinPercentage(0.5));
    assertThat(Outcomes.of(experiment, plant, "adaptation=none").gap()).isGreaterThan(1);
  }
}
