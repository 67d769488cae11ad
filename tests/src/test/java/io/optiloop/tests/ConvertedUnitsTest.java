package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.Plant;
import io.optiloop.models.internal.io.CsvTable;
import io.optiloop.models.internal.prediction.Predictor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One heater, written in a plant's units and in those of the standard library. */
class ConvertedUnitsTest {
  /** T follows Tin + 2 Q in 100 s, and the steam follows Q at once. */
  private static final String PLANT =
      """
      model Heater
        input Real Q(unit = "kW", start = 10), Tin(unit = "degC", start = 15);
        output Real T(unit = "degC", start = 35), steam(unit = "kg/h");
      equation
        100*der(T) = Tin + 2*Q - T;
        steam = 1.8*Q;
      end Heater;
      """;

  private static final String MODEL =
      """
      model Heater
        import Modelica.Units.SI;
        input SI.Power Q(min = 0, max = 50000);
        input SI.Temperature Tin;
        output SI.Temperature T(start = 308.15);
        output SI.MassFlowRate steam;
      equation
        100*der(T) = Tin + Q/500 - T;
        steam = Q/2e6;
      end Heater;
      """;

  private static final String EXPERIMENT =
      """
      time: {sample: 50 s, end: 200 s}
      plant: {equations: plant.mo}
      model: {equations: si.mo}
      inputs: {Q: {}}
      measurements: {T: {}, steam: {}}
      disturbances: {Tin: {value: 15, steps: {100 s: 20}, measured: true}}
      objective: {minimize: (T - 60)^2 + steam}
      adaptation: {method: none}
      """;

  @TempDir Path scratch;
  private Path file;

  @BeforeEach
  void write() throws IOException {
    file = Tank.write(scratch, EXPERIMENT, PLANT);
    Files.writeString(scratch.resolve("si.mo"), MODEL);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "seed=0",
        "loops={Q: {measure: T, set-point: Tsp, gain: 0.3, integral: 100 s, min: 0, max: 50}}"
      })
  void aModelInOtherUnitsGivesTheSameRun(String change) {
    String inputs =
        change.startsWith("loops")
            ? "inputs={Tsp: {min: 20, max: 80, start: 35}}"
            : "inputs.Q={min: 0, max: 50}";
    Stored same = Cli.experiment(scratch, file, change, inputs, "model.equations=plant.mo");
    Stored other = Cli.experiment(scratch, file, change, inputs);
    for (String column : List.of("Q", "T")) {
      assertThat(other.column(column)).containsExactly(same.column(column), within(0.05));
    }
    assertThat(other.column("T")[4]).isGreaterThan(45);
  }

  @ParameterizedTest
  @ValueSource(strings = {"model.equations=si.mo", "model.step-response=steps.csv"})
  void predictionsAndTheirDerivativesAreInThePlantsUnits(String model) throws IOException {
    double step = 1 - Math.exp(-0.5);
    Files.writeString(
        scratch.resolve("steps.csv"),
        "time,Q -> T,Tin -> T,Q -> steam,Q [W],Tin [K],T [K],steam [kg/s]\n"
            + "0,0,0,0,10000,288.15,308.15,0.005\n"
            + ("50," + step / 500 + "," + step + ",5e-7\n")
            + "100,0.002,1,5e-7\n");
    try (Setup setup = Played.setup(file, model, "inputs.Q={min: 0, max: 50}", "estimator=bias")) {
      Predictor predictor = setup.problem().model().predictor();
      double[][] outputs = new double[1][2];
      double[][] byPlan = new double[1][2];
      assertThat(predictor.predict(new double[][] {{20, 18}}, new int[] {1}, outputs, byPlan))
          .isTrue();
      assertThat(outputs[0]).containsExactly(new double[] {35 + 23 * step, 36}, within(1e-2));
      assertThat(byPlan[0]).containsExactly(new double[] {2 * step, 1.8}, within(1e-3));
      assertThat(predictor.steady(new double[] {20, 18}, outputs[0], byPlan[0])).isTrue();
      assertThat(outputs[0]).containsExactly(new double[] {58, 36}, within(1e-6));
      assertThat(byPlan[0]).containsExactly(new double[] {2, 1.8}, within(1e-6));
    }
  }

  @Test
  void theModelsBoundsAreConvertedWithANoteAndAnotherDimensionIsRefused() {
    assertThat(Cli.run("check", file).done().err())
        .contains("'Q' is in W in the model and in kW in the plant", "times 0.001", "minus 273.15");
    try (Setup setup = Played.setup(file)) {
      assertThat(setup.problem().inputs().get(0).max()).isEqualTo(50);
    }
    Cli.command("check", file, List.of("measurements.T.model=Q"))
        .ends(2, "'T' is in W in the model and in degC in the plant", "units: as-written");
  }

  @Test
  void aSimulationConvertsTheTagsOfItsInputFile() throws IOException {
    Path fmu = scratch.resolve("heater.fmu");
    Path out = scratch.resolve("out.csv");
    Cli.run("fmu", "export", scratch.resolve("plant.mo"), "--out", fmu).done();
    Path input =
        Files.writeString(
            scratch.resolve("in.csv"),
            """
            time,tag,value,unit
            2023-06-01 00:00,Q,10000,W
            2023-06-01 00:01,Q,Bad,W
            2023-06-01 00:02,Q,30000,W
            2023-06-01 00:01,Tin,293.15,K
            """);
    Cli run =
        Cli.run(
            "fmu",
            "simulate",
            fmu,
            "--stop",
            600,
            "--step",
            60,
            "--input",
            input,
            "--record",
            "Q",
            "--record",
            "Tin",
            "--out",
            out);
    assertThat(run.done().err())
        .contains("times 0.001", "'Tin' begins 1 min after", "a run of 10 min");
    assertThat(CsvTable.read(out).column("Q")).startsWith(10, 20, 30, 30);
    assertThat(CsvTable.read(out).column("Tin")).containsOnly(20);
  }

  @Test
  void partsConvertAlongConnectionsAndInputsOfOneName() {
    String parts =
        "plant={parts: {a: {equations: plant.mo}, b: {equations: si.mo}}, connections: [a.T ->"
            + " b.Tin]}";
    try (Setup setup =
            Played.setup(file, parts, "measurements={T: {plant: b.T}, steam: {plant: a.steam}}");
        Plant plant = setup.plant().source().start(setup.plant().first())) {
      double[] values = new double[2];
      plant.set(setup.plant().inputs(), new double[] {20, 15});
      assertThat(plant.settle()).isTrue();
      plant.get(setup.plant().outputs(), values);
      assertThat(values).containsExactly(new double[] {273.15 + 15 + 40 + 40, 36}, within(1e-6));
    }
  }
}
