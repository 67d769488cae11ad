package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs and studies that are stopped, and carried on. */
class ResumeTest {
  @TempDir Path scratch;

  private Cli resume(Object experiment, Stored run, String... changes) {
    return Cli.command("run", experiment, List.of(changes), "--out", run.folder(), "--resume");
  }

  /** Leaves what kill -9 would, in the middle of a row. */
  private static void tear(Stored run) throws IOException {
    String rows = run.text("trajectory.csv");
    Files.writeString(
        run.folder().resolve("trajectory.csv"),
        rows.substring(0, rows.indexOf('\n', rows.length() / 2) + 9));
    Files.writeString(
        run.folder().resolve("summary.json"), "{\"format\": 1, \"status\": \"running\"}");
    Files.delete(run.folder().resolve("report.html"));
  }

  @Test
  void aResumedRunEqualsTheUninterruptedOne() throws Exception {
    String noise = "measurements.XP.noise=0.005";
    Stored whole = Cli.experiment(scratch, "williams-otto", noise);
    Stored torn = Cli.experiment(scratch, "williams-otto", noise);
    tear(torn);
    resume("williams-otto", torn, noise).done();
    assertThat(torn.text("trajectory.csv")).isEqualTo(whole.text("trajectory.csv"));
    assertThat(torn.gap()).isEqualTo(whole.gap());
    assertThat(torn.folder().toFile().list())
        .containsExactlyInAnyOrder(whole.folder().toFile().list());
    assertThat(resume(torn.folder(), torn).done().out()).contains("already complete");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "williams-otto-benchmark | adaptation.method=ma | seed=3",
        "williams-otto-constrained | controller.method=rto | time.end=900 min",
        "williams-otto-constrained | regulator.method=dmc | measurements.XP.delay=4 min"
      })
  void soDoOtherKindsOfLoop(String experiment, String first, String second) throws Exception {
    Stored run = Cli.experiment(scratch, experiment, first, second);
    String whole = run.text("trajectory.csv");
    double total = run.summary().required("total-objective").asDouble();
    tear(run);
    resume(experiment, run, first, second).done();
    assertThat(run.text("trajectory.csv")).isEqualTo(whole);
    assertThat(run.summary().required("total-objective").asDouble()).isEqualTo(total);
  }

  @Test
  void rowsThatAnotherMethodDecidedAreKeptAndDriveThePlant() throws Exception {
    Path tank = Tank.write(scratch);
    Stored run = Cli.experiment(scratch, tank);
    // As an earlier release might have left it: fewer columns, other inputs, other defaults.
    Files.writeString(
        run.folder().resolve("trajectory.csv"), "time,u,y\n0,2,0\n5,2,1.57\n10,2,2.53\n");
    Files.writeString(
        run.folder().resolve("experiment.yaml"),
        run.text("experiment.yaml").replaceFirst("horizon: 3\n", "horizon: 4\n"));
    Files.delete(run.folder().resolve("report.html"));
    resume(tank, run, "estimator.horizon=5").ends(2, "estimator.horizon was 4, and is now 5");
    resume(tank, run).done();
    assertThat(run.column("u")).startsWith(2, 2, 2).hasSize(121);
    assertThat(run.column("y")).startsWith(0, 1.57, 2.53);
    assertThat(run.column("y")[3]).isCloseTo(4 * (1 - Math.exp(-1.5)), within(1e-6));
    assertThat(run.column("estimate.y")[2]).isNaN();
    assertThat(run.column("estimate.y")[3]).isFinite();
    assertThat(run.gap()).isLessThan(0.5);
  }

  @Test
  void aChangedExperimentFileOrRowIsRefusedAndNothingIsLost() throws Exception {
    Path tank = Tank.write(scratch);
    Stored run = new Stored(scratch.resolve("out"));
    resume(tank, run).ends(0, "no run to resume");
    tear(run);
    resume(tank, run, "constants.price=2").ends(2, "constants.price.value was 1, and is now 2");
    Tank.write(scratch, Tank.EXPERIMENT, Tank.PLANT.replace("gain = 2", "gain = 3"));
    resume(tank, run).ends(2, "plant.mo differs from");

    Tank.write(scratch);
    String edited = run.text("trajectory.csv").replace("\n10,", "\n11,");
    Files.writeString(run.folder().resolve("trajectory.csv"), edited);
    resume(tank, run).ends(2, "trajectory.csv:4", "not the time of the next row");
    assertThat(run.text("trajectory.csv"))
        .isEqualTo(edited.substring(0, edited.lastIndexOf('\n') + 1));
    assertThat(run.text("summary.json")).contains("running");
  }

  @Test
  @Tag("long")
  void aStudySurvivesASignalAKillAndAFullDisk() throws Exception {
    Path brake = scratch.resolve("brake");
    Tank.write(scratch);
    Path study =
        Files.writeString(
            scratch.resolve("s.yaml"),
            "{experiment: tank.yaml, seeds: 200, set: {time.end: 1 min, measurements.y.noise: 0.1,"
                + " adaptation: {method: paced, at: 12, brake: '"
                + brake
                + "'}}}");
    Stored whole = new Stored(scratch.resolve("whole"));
    try (Spawned alone = Spawned.start(scratch, "study", study, "--out", whole.folder())) {
      alone.ended().done();
    }
    Stored cut = new Stored(scratch.resolve("cut"));
    Path table = cut.folder().resolve("runs.csv");
    Object[] command = {"study", study, "--out", cut.folder(), "--resume", "--threads", 2};
    Files.createFile(brake);
    try (Spawned stopped = Spawned.start(scratch, command)) {
      stopped.awaitLines(table, 2);
      stopped.signal("TERM");
      assertThat(stopped.ended().err()).contains("carry on with --resume");
    }
    assertThat(cut.summary().required("status").asText()).isEqualTo("interrupted");
    assertThat(cut.folder().resolve("runs").toFile().list())
        .hasSize((int) Spawned.lines(table) - 1);
    long rows = Spawned.lines(table);
    try (Spawned killed = Spawned.start(scratch, command)) {
      killed.awaitLines(table, rows);
    }
    assertThat(whole.text("runs.csv")).startsWith(cut.text("runs.csv"));

    Files.delete(brake);
    // A limit on the size of files fails a write halfway, as a full disk does.
    List<String> cramped =
        List.of(Tools.require("sh").toString(), "-c", "ulimit -f 64; exec \"$@\"", "sh");
    try (Spawned full = Spawned.through(cramped, scratch, command)) {
      full.ended().ends(1, "cannot be written", "finished runs are kept");
    }
    assertThat(cut.text("journal.jsonl")).endsWith("}\n");
    assertThat(whole.text("runs.csv").lines()).containsAll(cut.text("runs.csv").lines().toList());
    try (Spawned last = Spawned.start(scratch, command)) {
      last.ended().done();
    }
    assertThat(cut.text("runs.csv")).isEqualTo(whole.text("runs.csv"));
    assertThat(cut.text("journal.jsonl")).hasLineCount(201);
  }
}
