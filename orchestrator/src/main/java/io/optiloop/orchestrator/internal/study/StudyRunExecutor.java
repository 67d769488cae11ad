package io.optiloop.orchestrator.internal.study;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Source;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.orchestrator.internal.record.Bundle;
import io.optiloop.orchestrator.internal.record.RunFiles;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.run.Run;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Plays a study's runs for one thread, on this machine or on a worker. */
public final class StudyRunExecutor implements AutoCloseable {
  private static final Duration SIGNAL_DELAY = Duration.ofMillis(200);

  private final ActorRuntime actors = new ActorRuntime();
  private final Sink sink;
  private final BooleanSupplier cancelled;
  private SetupCache.@Nullable Lease lease;

  public StudyRunExecutor(Sink sink, BooleanSupplier cancelled) {
    this.sink = sink;
    this.cancelled = cancelled;
  }

  /**
   * Hands a run to the sink, unless it is cancelled first. The run's own failure is a result; only
   * the sink's is thrown.
   */
  public void play(SetupCache setups, int run) {
    SetupCache.Lease held = setups.lease(run);
    release();
    lease = held;
    Setup setup;
    try {
      setup = held.setup().withSeed(setups.study().seed(run));
    } catch (RuntimeException | StackOverflowError e) {
      finish(FinishedRun.failed(run, setups.portable(explain(e)), List.of()));
      return;
    }
    boolean kept = setups.study().keepsFolders();
    List<String> sources = kept ? storeExperiment(setups, setup, run) : List.of();
    PieceWriter rows = new PieceWriter(sink, run, ResultFolder.TRAJECTORY);
    PieceWriter events = new PieceWriter(sink, run, ResultFolder.EVENTS);
    PieceWriter batches = new PieceWriter(sink, run, ResultFolder.BATCHES);
    FinishedRun finished;
    try {
      Run.Options options = new Run.Options(false, entry -> {}, cancelled);
      Result result =
          Run.play(
              setup,
              actors,
              kept ? new RunFiles(rows, events, batches) : RunFiles.of(Writer.nullWriter()),
              options);
      Summary summary = result.summary();
      if (kept) {
        store(run, ResultFolder.SUMMARY, NodeWriter.json(Unbinder.of(summary)));
      }
      finished =
          summary.status() == Summary.Status.COMPLETED
              ? FinishedRun.completed(run, result, sources)
              : FinishedRun.failed(run, setups.portable(String.valueOf(summary.error())), sources);
    } catch (Sink.Failure e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      finished = FinishedRun.failed(run, setups.portable(explain(e)), sources);
    }
    rows.close();
    events.close();
    batches.close();
    if (finished.error() != null && mayUseProcesses(setup.filled())) {
      // Ctrl-C also ends an FMU's process, perhaps before it is known here. That is no failure.
      LockSupport.parkNanos(SIGNAL_DELAY.toNanos());
    }
    finish(finished);
  }

  private static boolean mayUseProcesses(Experiment experiment) {
    return experiment.plant().fmu() instanceof Source.Stored
        || experiment.plant().ssp() != null
        || experiment.plant().parts() != null
        || experiment.model().fmu() instanceof Source.Stored;
  }

  private void finish(FinishedRun run) {
    if (!cancelled.getAsBoolean()) {
      sink.finish(run);
    }
  }

  private static String explain(Throwable problem) {
    return problem instanceof BadInputException || problem instanceof SimulationException
        ? String.valueOf(problem.getMessage())
        : problem.toString();
  }

  /** Returns the sources that the study's folder has, and sends any that the setup made itself. */
  private List<String> storeExperiment(SetupCache setups, Setup setup, int run) {
    List<String> shared = new ArrayList<>();
    Bundle made = new Bundle();
    Unbinder unbinder =
        new Unbinder(
            file -> {
              if (!setups.isSource(file)) {
                return made.add(file);
              }
              shared.add(file.getFileName().toString());
              return ResultFolder.SOURCES + "/" + file.getFileName();
            });
    store(run, ResultFolder.EXPERIMENT, NodeWriter.yaml(unbinder.node(setup.filled())));
    for (Map.Entry<Path, String> file : made.names().entrySet()) {
      try {
        store(run, file.getValue(), Files.readAllBytes(file.getKey()));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return shared.stream().distinct().toList();
  }

  private void store(int run, String file, String text) {
    store(run, file, text.getBytes(StandardCharsets.UTF_8));
  }

  private void store(int run, String file, byte[] content) {
    PieceWriter out = new PieceWriter(sink, run, file);
    out.add(content);
    out.close();
  }

  private void release() {
    if (lease != null) {
      lease.release();
      lease = null;
    }
  }

  @Override
  public void close() {
    release();
    actors.close();
  }
}
