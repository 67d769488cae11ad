package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.run.Run;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.junit.jupiter.api.Test;

/** What a run of months meets: restarts of either side, a full disk, a pause and a stop. */
class LongRunTest extends DcsFixture {
  private Stored stopped(int samples, String... changes) {
    Path out = scratch.resolve("out");
    try (Setup setup = Played.setup(experiment, changes);
        ActorRuntime actors = new ActorRuntime()) {
      ResultFolder folder = ResultFolder.create(out, setup, warning -> {});
      int[] rows = {0};
      Run.into(
          folder,
          setup,
          actors,
          new Run.Options(false, entry -> rows[0]++, () -> rows[0] >= samples));
    }
    return new Stored(out);
  }

  private Cli resume(Stored run, String... changes) {
    return Cli.command("run", experiment, List.of(changes), "--out", run.folder(), "--resume");
  }

  @Test
  void aResumedRunKeepsItsRowsAndItsDeviceAndDoesNotProbeAgain() {
    at(3, () -> plant.tag("Z").status = StatusCodes.Bad_SensorFailure);
    at(4, () -> plant.tag("Z").status = 0);
    Stored run = stopped(45, "time.end=200 min");
    String rows = run.text("trajectory.csv");
    assertThat(Arrays.copyOf(run.column("probe.a"), 20)).isNotEqualTo(new double[20]);
    server.close();
    plant.advanceTo(70 * Dcs.SAMPLE);
    server.start(true);
    resume(run, "time.end=200 min").done();
    server.close();
    server.start(false);

    assertThat(run.text("trajectory.csv")).startsWith(rows);
    assertThat(run.column("time")[45]).isEqualTo(70 * Dcs.SAMPLE);
    assertThat(Arrays.stream(run.column("probe.a")).skip(45)).containsOnly(0.0);
    assertThat(Arrays.stream(run.column("a")).skip(44))
        .allMatch(value -> Math.abs(value - run.column("a")[44]) < 0.005);
    assertThat(run.events()).containsSubsequence("6 z lost", "90 loop resumed");
    assertThat(run.summary().required("samples").asInt()).isEqualTo(76);
    assertThat(run.summary().required("events").asInt()).isEqualTo(run.events().size());
    assertThat(run.summary().required("total-objective").asDouble())
        .isCloseTo(
            Arrays.stream(run.column("objective")).skip(1).sum() * Dcs.SAMPLE, withinPercentage(3));
  }

  @Test
  void aSteadyStateLoopIsResumedFromItsEvaluations() {
    String[] changes = {"controller={method: rto, settle: 20 min}", "time.end=500 min"};
    Stored run = stopped(16, changes);
    double reached = plant.tag("A.SP").value;
    int before = plant.valuesOf("A.SP").size();
    resume(run, changes).done();
    assertThat(plant.valuesOf("A.SP").stream().skip(before))
        .allMatch(value -> Math.abs(value - reached) < 0.05);
    endsAt(2.0 / 3, 2.0 / 3);
  }

  @Test
  void aFullDiskCostsRowsAndNotControl() {
    StringWriter kept = new StringWriter();
    Writer disk =
        new FilterWriter(kept) {
          @Override
          public void write(char[] text, int from, int length) throws IOException {
            if (plant.sample() >= 5 && plant.sample() < 25) {
              throw new IOException("No space left on device");
            }
            super.write(text, from, length);
          }
        };
    try (Setup setup = Played.setup(experiment);
        ActorRuntime actors = new ActorRuntime()) {
      Result result = Run.play(setup, actors, disk, Run.Options.PLAIN);
      assertThat(result.summary().status()).isEqualTo(Summary.Status.COMPLETED);
      assertThat(result.summary().lostRows()).isEqualTo(20);
      assertThat(result.history().events().latest())
          .extracting(each -> each.step() + " " + each.event().kind())
          .containsExactly("5 DISK", "25 DISK");
    }
    assertThat(kept.toString()).hasLineCount(32);
    endsAt(2.0 / 3, 2.0 / 3);
  }

  @Test
  void aServerThatComesBackWithOtherIndexesKeepsItsDevice() throws Exception {
    plant = new Dcs(1200);
    try (DcsServer running = new DcsServer(plant);
        Spawned run =
            Spawned.start(
                scratch,
                "run",
                Dcs.experiment(scratch, running.port),
                "--out",
                scratch.resolve("out"),
                "--set",
                "time.end=never",
                "--set",
                "plant.opcua.speed=1200",
                "--set",
                "inputs.a.max-move=0.01",
                "--set",
                "inputs.b.max-move=0.01")) {
      Stored out = new Stored(scratch.resolve("out"));
      run.await("moves", () -> moves().size() > 2);
      assertThat(running.sessions()).containsExactly("Optiloop");
      running.close();
      run.awaitSaid("out of reach", 1);
      int moved = moves().size();
      running.start(true);
      run.await("further moves", () -> moves().size() > moved + 2);

      run.signal("STOP");
      Thread.sleep(1500);
      run.signal("CONT");
      int paused = plant.sample();
      run.await(
          "moves after the pause",
          () ->
              moves().stream().anyMatch(k -> k > paused + 12)
                  && out.summary().required("samples").asInt() > 0);
      run.signal("TERM");
      assertThat(run.ended().err()).contains("The run was stopped");

      double[] times = out.column("time");
      assertThat(
              IntStream.range(1, times.length)
                  .mapToDouble(k -> times[k] - times[k - 1])
                  .max()
                  .orElseThrow())
          .isGreaterThan(12 * Dcs.SAMPLE);
      assertThat(out.events())
          .anyMatch(event -> event.endsWith("server lost"))
          .anyMatch(event -> event.endsWith("server back"))
          .anyMatch(event -> event.endsWith("skipped"));
      assertThat(out.summary().required("status").asText()).isEqualTo("interrupted");
      assertThat(out.summary().required("samples").asInt()).isEqualTo(times.length);
      assertThat(out.folder().resolve("report.html")).exists();
      assertThat(plant.tag("STATUS").value).isZero();
    }
  }

  @Test
  void aStopDoesNotWaitForTheNextSample() throws Exception {
    plant = new Dcs(1);
    try (DcsServer running = new DcsServer(plant);
        Setup setup =
            Played.setup(
                Dcs.experiment(scratch, running.port),
                "time.end=never",
                "time.sample=1 d",
                "controller.start=1 d");
        ActorRuntime actors = new ActorRuntime()) {
      CompletableFuture<Void> asked = new CompletableFuture<>();
      Result result =
          Run.play(
              setup,
              actors,
              Writer.nullWriter(),
              new Run.Options(
                  false,
                  entry -> asked.completeOnTimeout(null, 200, TimeUnit.MILLISECONDS),
                  asked::isDone));
      assertThat(result.stopped()).isTrue();
      assertThat(result.summary().samples()).isEqualTo(1);
    }
  }
}
