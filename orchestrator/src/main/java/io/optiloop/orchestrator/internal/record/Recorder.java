package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.experiments.internal.plant.Actuation;
import io.optiloop.experiments.internal.plant.LoopPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.io.CsvWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes each row of a run as it comes, and keeps its history. */
public final class Recorder {
  private static final int MAX_PLANS = 8;

  private final Setup setup;
  private final Columns columns;
  private final History history;
  private final NonFiniteDiagnostics diagnostics;
  private final Writer out;
  private final CsvWriter csv;
  private final EventLog events;
  private final ObjectiveIntegral integral;
  private final Consumer<Entry> listener;

  /** The rows that the file has already, by their steps, until the run comes to them. */
  private final Map<Long, double[]> stored = new HashMap<>();

  private long lastStored = -1;

  private @Nullable RunMonitor monitor;

  /** The sample at which the evaluation in progress began. */
  private long begun;

  /** The rows that the disk has refused since it last took one, and the first of them. */
  private long refused;

  private long firstRefused;

  public Recorder(Setup setup, Loop loop, RunFiles files, Consumer<Entry> listener) {
    this.setup = setup;
    out = files.trajectory();
    this.listener = listener;
    columns = new Columns(setup, loop);
    Economics economics = setup.problem().economics();
    BatchTiming batches = setup.filled().batches().orElse(null);
    history =
        batches != null
            ? new BatchHistory(columns.names(), economics, batches, files.batches())
            : setup.methods().evaluates()
                ? new EvaluationHistory(columns.names(), economics)
                : new History(columns.names(), economics);
    diagnostics = new NonFiniteDiagnostics(setup);
    csv = new CsvWriter(out);
    integral = new ObjectiveIntegral(setup);
    events = new EventLog(setup, files.events(), history.events());
  }

  public void showTo(@Nullable RunMonitor other) {
    monitor = other;
  }

  private void show(Supplier<Entry> entry) {
    if (monitor != null) {
      monitor.sample(entry.get(), history);
    }
  }

  public void writeHeader() {
    columns.names().forEach(csv::text);
    endRow();
  }

  public Columns columns() {
    return columns;
  }

  public History history() {
    return history;
  }

  /** Why the run came to nothing, if a formula had no value in any of its last samples. */
  public Optional<String> fault() {
    return diagnostics.lasting(history.count());
  }

  /** Says that the file has this row, which then stands in the history as it was written. */
  public void keep(long step, double[] values) {
    stored.put(step, values);
    lastStored = step;
  }

  /**
   * Puts a stored row of a real plant into the history, with nothing estimated anew.
   *
   * @param span the samples that an evaluation took; zero for a sample
   */
  public void restore(LoopPlant.Applied past, long span, double[] values) {
    long step = past.decision().seen().step();
    Row row =
        span == 0
            ? Row.ofSample(past.reading(), past.decision(), past.actuation())
            : Row.ofEvaluation(
                step - span, past.reading(), past.decision(), past.actuation().held());
    history.reach(span == 0 ? step + 1 : step);
    history.earn(span == 0 ? integral.next(past.reading(), past.actuation()) : 0);
    history.add(columns.entry(row).with(values), columns.failures(values));
    show(() -> columns.entry(row).with(values));
    begun = step;
  }

  /** Likewise, a row of events.csv. */
  public void restoreEvent(String[] cells) {
    events.restore(cells);
  }

  public void notice(long step, Event event) {
    events.add(step, event);
  }

  /** Takes one sample, and returns whether the run needs another. */
  public boolean record(PlantReading reading, Decision decision, Actuation plant) {
    Row sample = Row.ofSample(reading, decision, plant);
    decision.events().forEach(event -> events.add(sample.step(), event));
    diagnostics.inspect(sample);
    if (!(history instanceof EvaluationHistory)) {
      history.reach(sample.step() + 1);
      history.earn(history instanceof BatchHistory ? 0 : integral.next(reading, plant));
      keepPlan(sample);
      write(sample);
    } else if (sample.step() > 0) {
      // The evaluation that begins at the last sample is measured a sample later.
      history.reach(sample.step());
      if (decision.estimate().outcome() != Outcome.IDLE) {
        write(Row.ofEvaluation(begun, reading, decision, plant.held()));
        begun = sample.step();
      }
    }
    show(() -> columns.entry(sample));
    return history.count() < setup.samples();
  }

  /** Plans are kept a horizon apart, so that none hides another, and at most a few. */
  private void keepPlan(Row sample) {
    List<Move.Expected> plan = sample.asked().outlook();
    SortedMap<Long, List<Move.Expected>> plans = history.plans();
    boolean endless = setup.filled().time().endless();
    if (!plan.isEmpty()
        && (plans.isEmpty()
            || sample.step() - plans.lastKey()
                >= Math.max(
                    plan.size(), (endless ? sample.step() : setup.samples()) / MAX_PLANS))) {
      plans.put(sample.step(), plan);
      if (endless && plans.size() > MAX_PLANS) {
        plans.remove(plans.firstKey());
      }
    }
  }

  private void write(Row row) {
    Entry entry = columns.entry(row);
    if (row.step() <= lastStored) {
      Optional.ofNullable(stored.remove(row.step()))
          .ifPresent(values -> history.add(entry.with(values), columns.failures(values)));
      return;
    }
    append(entry);
    history.add(entry, columns.failures(entry.values()));
    listener.accept(entry);
  }

  /**
   * A simulation can be resumed when there is room again. A real plant must not lose its
   * controller.
   */
  private void append(Entry entry) {
    try {
      columns.write(entry.values(), csv);
      endRow();
    } catch (UncheckedIOException e) {
      if (setup.plant().simulated()) {
        throw e;
      }
      history.lose();
      if (refused++ == 0) {
        firstRefused = entry.step();
        String text =
            "Rows cannot be written ("
                + Disk.reason(Objects.requireNonNull(e.getCause()))
                + "), and are lost until they can. Control goes on.";
        events.add(entry.step(), new Event("disk", Event.Kind.DISK, text, firstRefused));
      }
      return;
    }
    if (refused > 0) {
      events.add(
          entry.step(),
          new Event(
              "disk",
              Event.Kind.DISK,
              "Rows are written again. Lost meanwhile: " + refused + ".",
              firstRefused));
      refused = 0;
    }
  }

  private void endRow() {
    csv.endRow();
    try {
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
