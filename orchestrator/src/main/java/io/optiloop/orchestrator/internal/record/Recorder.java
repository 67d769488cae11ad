package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.iteration.SteadyStateLoop;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.experiments.internal.plant.Actuation;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.io.CsvWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Consumer;

/** Writes each row of a run as it comes, and keeps its history. */
public final class Recorder {
  private static final int MAX_PLANS = 8;

  private final Setup setup;
  private final Columns columns;
  private final History history;
  private final NonFiniteDiagnostics diagnostics;
  private final Writer out;
  private final CsvWriter csv;
  private final CsvWriter events;
  private final ObjectiveIntegral integral;
  private final Consumer<Entry> listener;

  /** The rows that the file has already, by their steps, until the run comes to them. */
  private final Map<Long, double[]> stored = new HashMap<>();

  private long lastStored = -1;

  /** The sample at which the evaluation in progress began. */
  private long begun;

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
            : loop instanceof SteadyStateLoop && !setup.methods().regulated()
                ? new EvaluationHistory(columns.names(), economics)
                : new History(columns.names(), economics);
    diagnostics = new NonFiniteDiagnostics(setup);
    csv = new CsvWriter(out);
    integral = new ObjectiveIntegral(setup);
    events = new CsvWriter(files.events());
    List.of(Columns.TIME, "subject", "event", "kind", "since").forEach(events::text);
    events.endRow();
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

  /** Takes one sample, and returns whether the run needs another. */
  public boolean record(PlantReading reading, Decision decision, Actuation plant) {
    Row sample = Row.ofSample(reading, decision, plant);
    decision.events().forEach(event -> log(sample.step(), event));
    diagnostics.inspect(sample);
    if (!(history instanceof EvaluationHistory)) {
      history.pass();
      history.earn(history instanceof BatchHistory ? 0 : integral.next(reading, plant));
      keepPlan(sample);
      write(sample);
    } else if (sample.step() > 0) {
      // The evaluation that begins at the last sample is measured a sample later.
      history.pass();
      if (decision.estimate().outcome() != Outcome.IDLE) {
        write(Row.ofEvaluation(begun, reading, decision, plant.held()));
        begun = sample.step();
      }
    }
    return history.count() < setup.samples();
  }

  /** Plans are kept a horizon apart, so that none hides another, and at most a few. */
  private void keepPlan(Row sample) {
    List<Move.Expected> plan = sample.asked().outlook();
    SortedMap<Long, List<Move.Expected>> plans = history.plans();
    if (!plan.isEmpty()
        && (plans.isEmpty()
            || sample.step() - plans.lastKey()
                >= Math.max(plan.size(), setup.samples() / MAX_PLANS))) {
      plans.put(sample.step(), plan);
    }
  }

  private void log(long step, Event event) {
    history.events().add(step, event);
    events.number(step * setup.sample() / 1e9);
    events.text(event.subject());
    events.text(event.text());
    events.text(event.kind().name().toLowerCase(Locale.ROOT));
    events.number(event.since() * setup.sample() / 1e9);
    events.endRow();
  }

  private void write(Row row) {
    Entry entry = columns.entry(row);
    if (row.step() <= lastStored) {
      Optional.ofNullable(stored.remove(row.step()))
          .ifPresent(values -> history.add(entry.with(values), columns.failures(values)));
      return;
    }
    columns.write(entry.values(), csv);
    endRow();
    history.add(entry, columns.failures(entry.values()));
    listener.accept(entry);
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
