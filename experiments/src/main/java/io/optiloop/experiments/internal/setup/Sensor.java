package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.spec.MeasurementSpec;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * When an output of the plant is read, and the faults of its readings. Times are in nanoseconds.
 *
 * @param variable its index in the plant; negative if only the model has it
 */
public record Sensor(
    int variable,
    List<MeasurementSpec.Gap> gaps,
    double dropout,
    MeasurementSpec.@Nullable Spikes spikes,
    List<MeasurementSpec.Gap> frozen,
    MeasurementSpec.@Nullable Bias bias,
    MeasurementSpec.@Nullable Drift drift) {
  /** One that never fails. */
  static Sensor sound(int variable) {
    return new Sensor(variable, List.of(), 0, null, List.of(), null, null);
  }

  static Sensor of(int variable, MeasurementSpec spec) {
    return new Sensor(
        variable,
        Objects.requireNonNullElse(spec.gaps(), List.of()),
        Objects.requireNonNullElse(spec.dropout(), 0.0),
        spec.spikes(),
        Objects.requireNonNullElse(spec.frozen(), List.of()),
        spec.bias(),
        spec.drift());
  }

  boolean faulty() {
    return spikes != null || !frozen.isEmpty() || bias != null || drift != null;
  }

  public boolean inGap(long time) {
    return covers(gaps, time);
  }

  public boolean isFrozen(long time) {
    return covers(frozen, time);
  }

  /** The bias and the drift together. */
  public double offset(long time) {
    return (bias == null || since(bias.from(), time) < 0 ? 0 : bias.size())
        + (drift == null
            ? 0
            : drift.size() * Math.max(0, since(drift.from(), time)) / drift.per().toNanos());
  }

  private static long since(@Nullable Duration from, long time) {
    return from == null ? time : time - from.toNanos();
  }

  private static boolean covers(List<MeasurementSpec.Gap> periods, long time) {
    for (MeasurementSpec.Gap period : periods) {
      if (time >= period.from().toNanos() && time < period.to().toNanos()) {
        return true;
      }
    }
    return false;
  }
}
