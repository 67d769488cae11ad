package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Points;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A measurement on a server. It passes on each reading that is good and new. */
final class MeasuredTag {
  /** Once the scaled inputs have gone this far, a live sensor should have shown something. */
  private static final double MOVED = 0.02;

  final NumberTag tag;
  private final Output output;
  private final LinkContext context;

  /** In samples; null to judge by the inputs' moves. */
  private final @Nullable Long maxAge;

  private @Nullable Instant changed;
  private long changedAt;
  private double[] inputsThen = {};
  private boolean overtaken;
  private boolean stale;
  private double last = Double.NaN;
  private boolean repeated;
  private long passedAt;

  MeasuredTag(NumberTag tag, Output output, @Nullable Long maxAge, LinkContext context) {
    this.tag = tag;
    this.output = output;
    this.maxAge = maxAge;
    this.context = context;
    passedAt = -output.every();
  }

  /**
   * NaN if there is nothing to pass on. The inputs are scaled, and NaN where they are not known.
   */
  double read(Map<String, TagClient.Reading> readings, double[] inputs) {
    if (context.step() < output.delay()) {
      // Its first readings were taken before the run.
      return Double.NaN;
    }
    TagClient.Reading reading = tag.reading(readings);
    double value = tag.peek(readings);
    // A loop's output may well rest at a limit, or be set by hand.
    boolean forced = reading.quality() == TagClient.Quality.FORCED && !output.commanded();
    tag.judge(
        readings,
        Double.isNaN(value)
            ? tag.fault(readings)
            : forced ? "is forced, or at the end of its range" : null);
    return Double.isNaN(value)
            || forced
            || isStale(reading.changed(), value, inputs)
            || !isDue(value)
        ? Double.NaN
        : value;
  }

  /**
   * A source timestamp is that of the last change (OPC UA part 4, 7.11.3), so an old one is no
   * fault in a plant at rest. Only its standing still is used, since the clocks may disagree.
   */
  private boolean isStale(@Nullable Instant time, double value, double[] inputs) {
    if (time == null || !time.equals(changed) || value != last || output.commanded()) {
      changed = time;
      changedAt = context.step();
      inputsThen = inputs;
      overtaken = false;
    }
    overtaken |= Points.distance(inputs, inputsThen) > MOVED;
    inputsThen = Double.isNaN(Points.length(inputsThen)) ? inputs : inputsThen;
    long age = context.step() - changedAt;
    boolean now =
        maxAge == null ? overtaken && age > output.every() + output.delay() : age > maxAge;
    if (now != stale) {
      context.notice(
          now
              ? new Event(
                  output.name(),
                  Event.Kind.FROZEN,
                  "Its source has not updated it since "
                      + time
                      + ". It is set aside until it does.",
                  changedAt + 1)
              : new Event(
                  output.name(),
                  Event.Kind.RECOVERED,
                  "Its source updates it again.",
                  context.step()));
    }
    stale = now;
    return stale;
  }

  /** An analyser holds each result until the next, and keeps a time of its own. */
  private boolean isDue(double value) {
    boolean due = context.step() - passedAt >= output.every() || (repeated && value != last);
    repeated = value == last;
    last = value;
    passedAt = due ? context.step() : passedAt;
    return due;
  }
}
