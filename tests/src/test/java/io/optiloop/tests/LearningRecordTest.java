package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.control.internal.loop.ControlLoop;
import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.Learning;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.experiments.internal.setup.Methods;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.io.CsvTable;
import io.optiloop.orchestrator.internal.report.ReportedRun;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.score.Hindrance;
import io.optiloop.orchestrator.internal.score.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a loop learns and notices, in a result's files. The loop here follows a script. */
class LearningRecordTest {
  private static final String SENSOR = "=<b>,y";

  @TempDir Path scratch;

  private static Learning learning(long step) {
    List<Event> events =
        step == 4
            ? List.of(new Event(SENSOR, Event.Kind.SPIKE, "It jumped, and was set aside.", 4))
            : step == 110
                ? List.of(new Event(SENSOR, Event.Kind.FROZEN, "It stands still.", 100))
                : step == 112
                    ? List.of(new Event("y", Event.Kind.INVALID, "It cannot be true.", 112))
                    : List.of();
    return step < 2
        ? Learning.NONE
        : new Learning(new ValueVector(2 - 2.0 / step), new ValueVector(0.6 / step), events, null);
  }

  /** Rests a back-off of 0.1 below the limit, and probes at every third sample. */
  private static Loop scripted(ControlProblem problem, ControlLoop loop) {
    Modifiers zero = Modifiers.zero(Modifiers.Form.OUTPUTS, problem);
    return new ControlLoop(
        loop.io(),
        loop.estimator(),
        (seen, estimate) ->
            new Modifiers(
                zero.form(),
                zero.offsets(),
                zero.slopes(),
                zero.curvatures(),
                new ValueVector(0, 0, 0, 0, 0.1 * 0.1, 0, 0, 0),
                zero.exploration(),
                learning(seen.step())),
        (seen, estimate, modifiers) ->
            new Move(
                new Inputs(seen.step() % 3 == 0 ? 0.6 : 0.7), new Inputs(0.7), Outcome.SOLVED, 1),
        loop.regulator());
  }

  private Result play(Path folder, boolean fresh) {
    try (ActorRuntime actors = new ActorRuntime();
        Setup given =
            Played.setup(
                Tank.write(scratch),
                "model.uncertain={gain: 50%}",
                "constraints=[y <= 1.5]",
                "measurements={y: {noise: 0.02}, '" + SENSOR + "': {plant: y, model: y}}")) {
      Methods own = given.methods();
      Methods methods =
          new Methods(
              own.problem(),
              own.estimator(),
              own.form(),
              own.adaptation(),
              own.controller(),
              own.regulator(),
              truth -> scripted(own.problem(), (ControlLoop) own.loops().apply(truth)));
      Setup setup =
          new Setup(
              given.name(),
              given.filled(),
              given.plant(),
              given.timelines(),
              given.sides(),
              methods,
              given.warnings(),
              Optional::empty,
              () -> {});
      return ReportedRun.into(
          fresh ? ResultFolder.create(folder, setup, warning -> {}) : new ResultFolder(folder),
          setup,
          actors,
          entry -> {},
          () -> false,
          null);
    }
  }

  @Test
  void parametersAndEventsAreInTheFilesAndTheReport() throws Exception {
    Stored run = new Stored(scratch.resolve("out"));
    play(run.folder(), true);
    CsvTable events = CsvTable.read(run.folder().resolve("events.csv"));
    assertThat(events.column("time")).containsExactly(20, 550, 560);
    assertThat(events.column("since")).containsExactly(20, 500, 560);
    assertThat(events.texts("subject")).containsExactly(SENSOR, SENSOR, "y");
    assertThat(run.text("events.csv")).doesNotContain(",=", ",\"=");
    assertThat(run.column("parameter.gain")[1]).isNaN();
    assertThat(run.column("parameter.gain")[4]).isEqualTo(1.5);
    assertThat(run.summary().at("/parameters/gain/sd").asDouble()).isCloseTo(0.005, within(1e-12));
    assertThat(run.summary().at("/parameters/gain/prior-sd").asDouble()).isEqualTo(0.5);
    assertThat(Tools.draw(run.folder().resolve("report.html"), scratch))
        .containsSubsequence(
            "Held back by",
            "Parameters",
            "1 ± 0.5",
            "1.983 ± 0.005",
            "Events",
            "=&lt;b&gt;,y",
            "It stands still.")
        .doesNotContain("<b>,y");
  }

  @Test
  void theVerdictNamesWhatHoldsTheLoopBackAndItsCost() {
    List<Hindrance> found = play(scratch.resolve("out"), true).summary().heldBackBy();
    assertThat(found)
        .extracting(Hindrance::cause)
        .containsExactly(
            Hindrance.Cause.BACK_OFF,
            Hindrance.Cause.PROBING,
            Hindrance.Cause.BAD_READINGS,
            Hindrance.Cause.FROZEN_SENSOR);
    // The profit y - y^2/4 has the slope 1/4 at the limit; it is 0.91 at u = 0.7, and 0.84 at 0.6.
    assertThat(found.get(0).cost()).isCloseTo(0.1 / 4, within(1e-6));
    assertThat(found.get(1).cost()).isCloseTo((0.91 - 0.84) / 3, within(1e-6));
  }

  @Test
  void eventsAreTheSameAfterResumingAndAreMovedAsideWithTheirResult() throws IOException {
    Stored run = new Stored(scratch.resolve("out"));
    play(run.folder(), true);
    String whole = run.text("events.csv");
    Files.write(
        run.folder().resolve("trajectory.csv"),
        run.text("trajectory.csv").lines().limit(50).toList());
    assertThat(play(run.folder(), false).summary().events()).isEqualTo(3);
    assertThat(run.text("events.csv")).isEqualTo(whole);
    play(run.folder(), true);
    assertThat(run.folder().resolve("earlier-1/events.csv")).hasContent(whole);
  }

  @Test
  void aStudysRunsHaveEventsToo() throws IOException {
    Tank.write(scratch);
    Path study =
        Files.writeString(
            scratch.resolve("s.yaml"), "{experiment: tank.yaml, set: {time.end: 10 s}}");
    Cli.run("study", study, "--out", scratch.resolve("study")).done();
    assertThat(new Stored(scratch.resolve("study/runs/1")).text("events.csv"))
        .startsWith("time,subject,event,kind,since\n");
  }
}
