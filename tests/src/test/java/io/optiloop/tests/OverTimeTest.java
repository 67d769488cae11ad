package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.optiloop.models.internal.io.CsvTable;
import io.optiloop.orchestrator.internal.score.Summary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Transient economics and batches, on plants whose best operation is known in closed form. */
class OverTimeTest {
  /** A day takes 8 / efficiency. At 2 a sample, all of that fits into the cheap half. */
  private static final String STORE =
      """
      model Store
        input Real u(start = 1);
        Real x(start = 6);
      equation
        der(x) = %s*u - 0.8;
      end Store;
      """;

  private static final String TARIFF =
      """
      time: {sample: 1 s, end: 48 s}
      inputs: {u: {min: 0, max: 2}}
      measurements: {x: {noise: 0.005}}
      constants:
        price: {formula: 'if mod(time, 8) < 4 then 1 else 3', preview: true}
      objective: {minimize: price*u}
      constraints: [0 <= x <= 12]
      controller: {economics: transient, horizon: 16}
      """;

  /** For an end value, the even profile costs least: x = 10 k u, and u = k unless a limit binds. */
  private static final String BATCH =
      """
      model Batch
        input Real u(start = 0.2);
        Real x(start = 0), spent(start = 0);
      equation
        der(x) = %s*u;
        der(spent) = u^2/2;
      end Batch;
      """;

  private static final String BATCHES =
      """
      time: {sample: 1 s, end: 10 s, batches: 8}
      inputs: {u: {min: 0, max: 2}}
      measurements: {x: {noise: 0.005}, spent: {noise: 0.005}}
      objective: {maximize: x - spent}
      controller: {moves: 5}
      """;

  @TempDir Path folder;

  /** The model has no parameter, so only the correction of its rate can find the efficiency. */
  private Path store() {
    return Written.experiment(folder, TARIFF, STORE, 0.9, 1.2);
  }

  private Path batches() {
    return Written.experiment(folder, BATCHES, BATCH, 1, 0.6);
  }

  @Test
  void aStoreIsFilledWhenThatIsCheapAndKeepsItsLevel() {
    Stored run = Cli.experiment(folder, store());
    assertThat(run.gap()).isLessThan(1);
    assertThat(run.column("x")[48])
        .as("within a cycle's swing of its start")
        .isCloseTo(6, within(3.2));
    JsonNode schedule = run.summary().required("schedule");
    assertThat(schedule.required("best-steady").asDouble()).isCloseTo(2 * 0.8 / 0.9, within(1e-6));
    double filled = (run.column("x")[48] - 6) / 48;
    assertThat(schedule.required("best-schedule").asDouble())
        .isCloseTo((0.8 + filled) / 0.9, within(1e-3));
    assertThat(run.text("report.html")).contains("Plans against what happened");
  }

  @Test
  void aPlanDoesNotKnowWhereTheRunEnds() {
    double[] longer = Played.once(store(), "time.end=20s").history().column("u");
    assertThat(longer).startsWith(Played.once(store(), "time.end=10s").history().column("u"));
  }

  @Test
  void aPriceWithoutPreviewIsNotSeenAhead() {
    Summary summary = Played.once(store(), "constants.price.preview=false").summary();
    assertThat(summary.gap()).isGreaterThan(30);
  }

  @ParameterizedTest
  @ValueSource(strings = {"rates", "gp"})
  void underConstantPricesThePlantRestsAtItsSteadyOptimum(String method) {
    double[] inputs =
        Played.once(
                Tank.write(folder),
                "controller={economics: transient, horizon: 8}",
                "adaptation=" + method,
                "time.end=5min")
            .history()
            .column("u");
    assertThat(inputs).endsWith(new double[] {1}, within(0.02));
  }

  @Test
  void batchesComeToTheBestProfile() {
    Stored run = Cli.experiment(folder, batches());
    CsvTable table = CsvTable.read(run.folder().resolve("batches.csv"));
    assertThat(table.column("objective"))
        .hasSize(8)
        .startsWith(new double[] {1.8}, within(1e-6))
        .endsWith(new double[] {5}, within(0.02));
    assertThat(run.summary().at("/batches/best").asDouble()).isCloseTo(5, within(1e-5));
    assertThat(run.text("report.html")).contains("Batches overlaid");
  }

  /** The limit at the end gives u = 0.6, and an objective of 6 - 1.8. */
  @ParameterizedTest
  @ValueSource(strings = {"rates", "constraint"})
  void aLimitAtTheEndIsKeptWithLateReadings(String method) {
    Stored run =
        Cli.experiment(
            folder,
            batches(),
            "adaptation=" + method,
            "constraints=[x <= 6, x >= 1]",
            "measurements.x.delay=2s",
            "objective.maximize=2*x - spent");
    CsvTable table = CsvTable.read(run.folder().resolve("batches.csv"));
    assertThat(table.column("constraint1.left")).endsWith(new double[] {6}, within(0.03));
    assertThat(run.summary().at("/constraints/1/worst").asDouble())
        .as("x >= 1 does not bind on the way")
        .isZero();
  }

  @Test
  void aPathConstraintHoldsAtEverySample() {
    Stored run = Cli.experiment(folder, batches(), "path-constraints=[x - 5*u <= 2]");
    double[] worst = CsvTable.read(run.folder().resolve("batches.csv")).column("constraint1.left");
    assertThat(worst).endsWith(new double[] {2}, within(0.03));
    assertThat(run.gap()).isLessThan(1);
  }

  @Test
  void aResumedRunOfBatchesEqualsOneThatWasNeverStopped() throws IOException {
    Stored run = Cli.experiment(folder, batches());
    String rows = run.text("trajectory.csv");
    String table = run.text("batches.csv");
    Files.write(run.folder().resolve("trajectory.csv"), rows.lines().limit(40).toList());
    Files.delete(run.folder().resolve("report.html"));
    Cli.run("run", batches(), "--out", run.folder(), "--resume").done();
    assertThat(run.text("trajectory.csv").lines()).containsExactlyElementsOf(rows.lines().toList());
    assertThat(run.text("batches.csv")).isEqualTo(table);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "path-constraints=[x <= 1] | are for batches",
        "disturbances={d: {preview: true}} | is not measured",
        "adaptation=rates | economics: transient",
        "controller=batch | needs batches"
      })
  void aKeyThatDoesNotApplyIsRefused(String change, String cause) {
    Cli.command("check", Tank.write(folder), List.of(change)).ends(2, cause);
  }
}
