package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.CsvTable;
import io.optiloop.models.internal.language.Equations;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A library in a folder, as a plant, a model and an FMU. */
class ModelicaLibraryTest {
  @TempDir Path folder;
  private Path library;

  @BeforeEach
  void writeLibrary() throws IOException {
    library = Files.createDirectory(folder.resolve("Lags"));
    Files.writeString(
        library.resolve("package.mo"),
        """
        package Lags
          block Lag input Real u; Real y; equation 10*der(y) + y = u; end Lag;
          model Guess input Real u; Real x; output Real y; equation 10*der(x) + x = u; y^3 + y = x^3 + x; end Guess;
        end Lags;
        """);
    Files.writeString(
        library.resolve("Train.mo"),
        """
        within Lags;
        model Train
          parameter Integer n = 1;
          input Real u;
          Lag lag[n](u = cat(1, {u}, lag[1:n - 1].y));
          output Real y = n*lag[n].y;
          annotation(experiment(StopTime = 20, Interval = 5));
        end Train;
        """);
  }

  @Test
  void aResultHoldsAllTheFilesThatItNeeds() throws IOException {
    Path experiment =
        Files.writeString(
            folder.resolve("e.yaml"),
            """
            time: {sample: 10 s, end: 30 s}
            plant: {equations: Lags, class: Train, start: steady, set: {n: 3}}
            model: {equations: Lags, class: Lags.Guess}
            inputs: {u: {min: 0, max: 2, start: 1}}
            measurements: {y: {noise: 0}}
            objective: {minimize: (y - 2)^2}
            adaptation: none
            estimator: bias
            """);
    Stored first = Cli.experiment(folder, experiment);
    assertThat(first.column("y")[0]).isCloseTo(3, within(1e-9));
    Cli.run("check", experiment, "--set", "plant.class=Trian").ends(2, "Did you mean 'Train'?");
    Cli.run("run", experiment, "--out", first.folder(), "--resume").done();
    Files.writeString(
        library.resolve("Train.mo"),
        "within Lags; model Train input Real u; Real y = u; end Train;");
    Cli.run("run", experiment, "--set", "plant.set={}", "--out", first.folder(), "--resume")
        .ends(2, "cannot be resumed");
    assertThat(
            Cli.experiment(folder, first.folder().resolve("experiment.yaml"))
                .text("trajectory.csv"))
        .isEqualTo(first.text("trajectory.csv"));
  }

  @Test
  void anExportHasItsClassItsStopTimeAndStartsThatCanBeSet() {
    Path fmu = folder.resolve("train.fmu");
    Path out = folder.resolve("out.csv");
    Cli.run("fmu", "export", library, "--out", fmu).ends(2, "several models", "--class");
    Cli.run("fmu", "export", library, "--class", "Lags.Train", "--out", fmu).done();
    Cli.run("fmu", "simulate", fmu, "--set", "lag[1].y=2", "--out", out).done();
    double[] y = CsvTable.read(out).column("y");
    assertThat(y).hasSize(5);
    assertThat(y[4]).isCloseTo(2 * Math.exp(-2), within(1e-8));
  }

  @Test
  void theManualsColumnHasSkogestadsOperatingPoint() {
    String text = Manual.of("docs/equations.md").blocks().get(1).text();
    Equations column = Equations.parse(text, "column.mo", 60);
    Plant plant = column.plant().start(StartValues.NONE.with("V", 3.20629).with("Ds", 0.5));
    assertThat(plant.settle()).isTrue();
    List<String> names = column.variables().stream().map(Variable::name).toList();
    double[] products = new double[2];
    plant.get(new int[] {names.indexOf("xD"), names.indexOf("xB")}, products);
    assertThat(products).containsExactly(new double[] {0.99, 0.01}, within(1e-6));
    assertThat(text.lines().count()).isLessThan(50);
  }
}
