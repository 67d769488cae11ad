package io.optiloop.orchestrator.internal.run;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.actors.internal.Role;
import io.optiloop.actors.internal.RunContext;
import io.optiloop.actors.internal.RunEnding;
import io.optiloop.control.internal.loop.ContinuousLoop;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.experiments.internal.plant.InstrumentedPlant;
import io.optiloop.experiments.internal.plant.LivePlant;
import io.optiloop.experiments.internal.plant.LoopPlant;
import io.optiloop.experiments.internal.plant.SteadyPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.orchestrator.internal.record.Disk;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.EventFile;
import io.optiloop.orchestrator.internal.record.History;
import io.optiloop.orchestrator.internal.record.Recorder;
import io.optiloop.orchestrator.internal.record.RunFiles;
import io.optiloop.orchestrator.internal.record.RunMonitor;
import io.optiloop.orchestrator.internal.record.Trajectory;
import io.optiloop.orchestrator.internal.score.Assessment;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Plays one experiment through, and scores it. */
public final class Run implements AutoCloseable {
  /**
   * What a caller wants beside the numbers.
   *
   * @param pictures whether to compute what only a report needs
   * @param listener is told of each sample, on the actors' thread
   * @param cancelled asked before each sample
   */
  public record Options(
      boolean pictures,
      Consumer<Entry> listener,
      BooleanSupplier cancelled,
      @Nullable RunMonitor monitor) {
    public static final Options PLAIN = new Options(false, entry -> {}, () -> false);

    public Options(boolean pictures, Consumer<Entry> listener, BooleanSupplier cancelled) {
      this(pictures, listener, cancelled, null);
    }
  }

  /** The least time between two summaries of a run that may go on for months. */
  private static final long SUMMARY_NANOSECONDS = 2_000_000_000;

  private final Setup setup;
  private final Options options;
  private final @Nullable ResultFolder folder;
  private final LoopPlant plant;
  private final SteadyPlant truth;
  private final Loop loop;
  private final Recorder recorder;
  private final Map<String, Double> computeTime = new LinkedHashMap<>();
  private volatile boolean interrupted;
  private long summarized = System.nanoTime();

  private Run(Setup setup, RunFiles files, @Nullable ResultFolder folder, Options options) {
    this.setup = setup;
    this.options = options;
    this.folder = folder;
    plant =
        setup.plant().simulated()
            ? new InstrumentedPlant(setup)
            : new LivePlant(
                setup,
                () -> interrupted || options.cancelled.getAsBoolean(),
                anchors -> store(to -> to.write(anchors)));
    truth = new SteadyPlant(setup);
    loop = setup.methods().loops().apply(truth);
    recorder = new Recorder(setup, loop, files, options.listener);
    recorder.showTo(options.monitor);
  }

  /**
   * Writes the trajectory, the events and the summary to a folder, going on from any rows that it
   * has. A failure after those is part of the result.
   */
  public static Result into(
      ResultFolder folder, Setup setup, ActorRuntime actors, Options options) {
    Path file = folder.path().resolve(ResultFolder.TRAJECTORY);
    boolean live = !setup.plant().simulated();
    try (Trajectory trajectory = new Trajectory(file);
        EventFile events = new EventFile(folder.path().resolve(ResultFolder.EVENTS), live);
        EventFile batches = new EventFile(folder.path().resolve(ResultFolder.BATCHES), false);
        Run run = new Run(setup, new RunFiles(trajectory, events, batches), folder, options)) {
      Resumption stored =
          run.plant instanceof LivePlant real
              ? new WarmRestart(
                  setup, real, run.loop, run.recorder, folder.anchors(), options.cancelled)
              : new Replay(setup, run.plant, run.loop, run.recorder, options.cancelled);
      boolean begun = !trajectory.isEmpty();
      if (begun) {
        trajectory.reopen(run.recorder.columns(), stored);
      } else {
        run.recorder.writeHeader();
      }
      if (begun && live) {
        // Most of a real plant's events cannot be derived from its rows.
        events.reopen(run.recorder::restoreEvent);
      } else {
        events.open();
      }
      if (setup.filled().batches().isPresent()) {
        batches.open();
      }
      Optional<RunContext.Advance> next = stored.next();
      folder.dropReport();
      run.summarize();
      Result result = next.map(first -> run.play(actors, first)).orElseGet(run::conclude);
      run.store(to -> to.write(result.summary()));
      return result;
    } catch (IOException e) {
      throw new SimulationException(
          file
              + " cannot be written: "
              + Disk.reason(e)
              + ". The rows so far are kept; make room, and carry on with --resume.",
          e);
    }
  }

  private void summarize() {
    store(to -> to.write(unscored(Summary.Status.RUNNING, null, false).summary()));
    summarized = System.nanoTime();
  }

  /** A file that cannot be written does not cost a real plant its controller. */
  private void store(Consumer<ResultFolder> write) {
    try {
      Optional.ofNullable(folder).ifPresent(write);
    } catch (SimulationException e) {
      if (setup.plant().simulated()) {
        throw new SimulationException(
            e.getMessage() + " The rows so far are kept; make room, and carry on with --resume.",
            e);
      }
      setup.warnings().accept(String.valueOf(e.getMessage()));
    }
  }

  /** Writes the trajectory alone. */
  public static Result play(Setup setup, ActorRuntime actors, Writer trajectory, Options options) {
    return play(setup, actors, RunFiles.of(trajectory), options);
  }

  /** Writes all its rows. */
  public static Result play(Setup setup, ActorRuntime actors, RunFiles files, Options options) {
    try (Run run = new Run(setup, files, null, options)) {
      run.recorder.writeHeader();
      return run.play(actors, new RunContext.Advance(0, Move.start(setup.problem()).inputs()));
    }
  }

  private Result play(ActorRuntime actors, RunContext.Advance first) {
    if (loop instanceof ContinuousLoop continuous) {
      // Before a real plant's clock begins to count.
      continuous.learnPast(options.cancelled);
    }
    RunEnding ending =
        actors.run(
            new RunContext(
                loop,
                advance -> plant.measure(advance.step(), advance.inputs()),
                this::record,
                first,
                Objects.requireNonNull(setup.filled().time().deadline()),
                options.cancelled),
            () -> interrupted = true);
    for (Role role : Role.values()) {
      computeTime.put(role.label(), ending.seconds().getOrDefault(role, 0.0));
    }
    return ending
        .failure()
        .filter(failure -> !(failure.getCause() instanceof CancellationException))
        .map(
            failure ->
                unscored(
                    Summary.Status.FAILED,
                    explain(failure),
                    failure.getCause() instanceof BadInputException))
        .orElseGet(this::conclude);
  }

  /** The plant's actor waits meanwhile, since only one sample is on its way. */
  private boolean record(PlantReading reading, Decision decision) {
    LoopPlant.Applied applied = plant.apply(reading, decision);
    boolean needed = recorder.record(applied.reading(), applied.decision(), applied.actuation());
    if ((plant instanceof LivePlant || setup.filled().time().endless())
        && System.nanoTime() - summarized > SUMMARY_NANOSECONDS) {
      summarize();
    }
    return needed;
  }

  private Result conclude() {
    if (recorder.history().count() < setup.samples()) {
      return unscored(Summary.Status.INTERRUPTED, null, false);
    }
    Optional<String> fault = recorder.fault();
    if (fault.isPresent()) {
      return unscored(Summary.Status.FAILED, fault.get(), false);
    }
    return plant instanceof InstrumentedPlant simulated
        ? scored(simulated)
        : unscored(Summary.Status.COMPLETED, null, false);
  }

  private Result unscored(Summary.Status status, @Nullable String error, boolean badInput) {
    History history = recorder.history();
    return new Result(
        setup,
        Summary.of(setup, status, error, history, Assessment.NONE, computeTime),
        history,
        null,
        null,
        badInput);
  }

  private Result scored(InstrumentedPlant simulated) {
    History history = recorder.history();
    try (SteadyPlant steady = simulated.steady()) {
      Assessment found = Assessment.of(setup, steady, history, options.pictures, options.cancelled);
      Summary summary =
          Summary.of(setup, Summary.Status.COMPLETED, null, history, found, computeTime);
      return new Result(setup, summary, history, found.scores(), found.landscape(), false);
    }
  }

  private String explain(RunEnding.Failure failure) {
    Throwable cause = Objects.requireNonNull(failure.getCause());
    if (cause instanceof BadInputException) {
      return String.valueOf(cause.getMessage());
    }
    String reason =
        cause instanceof SimulationException || cause instanceof TimeoutException
            ? cause.getMessage()
            : cause instanceof UncheckedIOException io
                ? "the trajectory cannot be written: "
                    + Disk.reason(Objects.requireNonNull(io.getCause()))
                    + ". Make room, and carry on with --resume."
                : cause.toString();
    String time = Durations.text(recorder.history().count() * setup.sample());
    return "the " + failure.role().label() + " actor failed at " + time + ": " + reason;
  }

  @Override
  public void close() {
    truth.close();
    plant.close();
  }
}
