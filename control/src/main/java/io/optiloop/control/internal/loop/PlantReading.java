package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A sample, with the truth that goes past the loop to the record.
 *
 * @param outputs the plant's, free of noise
 * @param before the real conditions just before this instant
 * @param conditions the real conditions from now on
 * @param time when a real plant was read
 */
public record PlantReading(
    Sample sample,
    Outputs outputs,
    Conditions before,
    Conditions conditions,
    @Nullable Instant time) {
  public PlantReading(Sample sample, Outputs outputs, Conditions before, Conditions conditions) {
    this(sample, outputs, before, conditions, null);
  }
}
