package io.optiloop.models.internal.io;

import java.util.Optional;

/**
 * The part of a run for which a series has values.
 *
 * @param times of its values, in nanoseconds on the clock, ascending; at least one
 */
public record Coverage(String name, Series series, SharedClock clock, long[] times) {
  /** A warning if it may begin elsewhere than meant; {@code before} is its value until it does. */
  public Optional<String> otherStart(String before) {
    if (series.times() instanceof Times.OfDay && times[0] < 0) {
      return Optional.of(
          "%s: the times of '%s' are taken for times of day, so it begins %s before the start of the run (%s)."
              .formatted(series.place(), name, Durations.text(-times[0]), clock.origin()));
    }
    if (series.times() instanceof Times.Elapsed || times[0] <= 0) {
      return Optional.empty();
    }
    return Optional.of(
        "%s: '%s' begins %s after the start of the run (%s), and is %s until then."
            .formatted(series.place(), name, Durations.text(times[0]), clock.origin(), before));
  }

  /**
   * A warning if it ends in the first half of the run. Plain times are often a schedule of a few
   * steps, so for them it is the first tenth.
   */
  public Optional<String> earlyEnd(long end) {
    boolean stamped = !(series.times() instanceof Times.Elapsed);
    long last = times[times.length - 1];
    // The last value is taken to last as long as the one before it.
    double until = times.length < 2 ? last : 2.0 * last - times[times.length - 2];
    if (stamped && last < 0 && until <= 0) {
      return Optional.of(
          "%s: '%s' ends %s before the start of the run (%s), so its last value holds throughout."
              .formatted(series.place(), name, Durations.text(-last), clock.origin()));
    }
    if (times.length < 2 || until >= end / (stamped ? 2.0 : 10.0)) {
      return Optional.empty();
    }
    return Optional.of(
        "%s: the last value of '%s' is at %s, and holds for the rest of a run of %s. %s"
            .formatted(
                series.place(),
                name,
                Durations.text(last),
                Durations.text(end),
                series.times() instanceof Times.Elapsed elapsed && !elapsed.labelled()
                    ? "If the times are not seconds, name their column like 'time [h]'."
                    : "If that is meant, add a row at the end."));
  }
}
