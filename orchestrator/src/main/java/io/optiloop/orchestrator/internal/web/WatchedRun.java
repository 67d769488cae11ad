package io.optiloop.orchestrator.internal.web;

import io.optiloop.control.internal.problem.Output;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.EventHistory;
import io.optiloop.orchestrator.internal.record.History;
import io.optiloop.orchestrator.internal.record.RunMonitor;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the live page knows of a run, in bounded memory. The loop only hands over references, and a
 * request only copies them; all else is done outside the lock, on the request's thread.
 */
public final class WatchedRun implements RunMonitor {
  /** How a measurement stands. */
  enum Validity {
    WAITING,
    GOOD,
    SET_ASIDE,
    FROZEN,
    MISSING
  }

  /** A measurement's latest reading, and the step at which it came; NaN and -1 before the first. */
  record Reading(double value, long step, Validity validity) {}

  /**
   * The run at one moment.
   *
   * @param version grows with each sample
   * @param names of the entries' values
   * @param recent the latest samples; empty before the first
   * @param trend those to draw, like {@code batches}
   * @param total the objective's integral, with a sample as the unit of time
   * @param silence nanoseconds since the latest sample
   * @param summary null until the run has ended
   */
  record Moment(
      long version,
      List<String> names,
      List<Entry> recent,
      List<Entry> trend,
      List<BatchHistory.Batch> batches,
      List<Reading> readings,
      List<EventHistory.Noticed> events,
      double total,
      long silence,
      @Nullable Summary summary) {}

  final Setup setup;
  private final List<Output> outputs;
  private final TrendBuffer<Entry> samples = new TrendBuffer<>();
  private final TrendBuffer<BatchHistory.Batch> batches = new TrendBuffer<>();
  private final Reading[] readings;
  private int[] columns = {};
  private List<String> names = List.of();
  private List<EventHistory.Noticed> events = List.of();
  private long eventCount;
  private double total;
  private long beat = System.nanoTime();
  private @Nullable Summary summary;

  WatchedRun(Setup setup) {
    this.setup = setup;
    outputs = setup.problem().outputs();
    readings = new Reading[outputs.size()];
    Arrays.fill(readings, new Reading(Double.NaN, -1, Validity.WAITING));
  }

  @Override
  public synchronized void sample(Entry entry, History history) {
    if (names.isEmpty()) {
      names = List.copyOf(history.names());
      columns = outputs.stream().mapToInt(output -> names.indexOf(output.name())).toArray();
    }
    beat = System.nanoTime();
    samples.add(entry);
    for (int o = 0; o < readings.length; o++) {
      if (outputs.get(o).measured()) {
        readings[o] = next(o, entry, history.events());
      }
    }
    follow(history);
  }

  private Reading next(int o, Entry entry, EventHistory noticed) {
    Output output = outputs.get(o);
    Reading last = readings[o];
    double value = entry.values()[columns[o]];
    if (Double.isNaN(value)) {
      // An analyser is not missing between its results.
      long due = last.step < 0 ? output.delay() + output.every() - 1 : last.step + output.every();
      return entry.step() < due ? last : new Reading(last.value, last.step, Validity.MISSING);
    }
    Validity doubted = noticed.isFrozen(output.name()) ? Validity.FROZEN : Validity.SET_ASIDE;
    boolean believed = !Double.isNaN(entry.supervision().believed().get(o));
    return new Reading(value, entry.step(), believed ? Validity.GOOD : doubted);
  }

  private void follow(History history) {
    total = history.objectiveSum();
    if (history.events().count() != eventCount) {
      eventCount = history.events().count();
      events = history.events().latest();
    }
    if (history instanceof BatchHistory all && all.finished().size() > batches.count()) {
      batches.add(all.finished().get((int) batches.count()));
    }
  }

  public synchronized void end(Result result) {
    follow(result.history());
    summary = result.summary();
  }

  synchronized boolean hasEnded() {
    return summary != null;
  }

  synchronized Moment now(boolean whole) {
    List<Entry> recent = samples.recent();
    return new Moment(
        samples.count(),
        names,
        recent,
        whole ? samples.whole() : recent,
        whole ? batches.whole() : batches.recent(),
        List.of(readings),
        events,
        total,
        System.nanoTime() - beat,
        summary);
  }
}
