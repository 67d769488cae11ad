package io.optiloop.experiments.internal.spec;

import io.optiloop.control.Setting;
import io.optiloop.models.internal.loops.Pid;
import java.time.Duration;
import java.util.Objects;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** A base-layer PID loop. */
public record LoopSpec(
    @Setting(value = "the variable that it holds at the set point.", required = true)
        String measure,
    @Setting(
            value = "a number, or the name of one of the inputs, which the optimizer then moves.",
            required = true)
        String setPoint,
    @Setting(
            "The output's change for each unit that the measure is below the set point. Default:"
                + " from the model.")
        @Nullable Double gain,
    @Setting(
            value = "The integral time; 0 for no integral action. Default: from the model.",
            min = 0)
        @Nullable Duration integral,
    @Setting(
            value = "The derivative time. Default: 0, unless the model's tuning needs one.",
            min = 0)
        @Nullable Duration derivative,
    @Setting(
            value =
                "The share of a set point's change that the gain acts on. Default: 1 if the gain is"
                    + " given, else 0.",
            min = 0,
            max = 1)
        @Nullable Double weight,
    @Setting("The least output. Default: the bound that the plant or model declares.")
        @Nullable Double min,
    @Setting("The greatest output. Default: likewise.") @Nullable Double max,
    @Setting("The output while there has been no error. Default: the plant's start value.")
        @Nullable Double start,
    @Setting(
            value =
                "The time between executions. Default: a tenth of a sample, or less for a fast"
                    + " unstable mode.",
            positive = true)
        @Nullable Duration every,
    @Setting(
            value =
                "The standard deviation of a simulated loop's own reading, at each execution."
                    + " Default: 0.",
            min = 0)
        @Nullable Double noise) {
  /** The number that the set point is, or empty for a name. */
  public OptionalDouble fixed() {
    String text = setPoint.strip();
    return text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,2})?")
        ? OptionalDouble.of(Double.parseDouble(text))
        : OptionalDouble.empty();
  }

  /** Under the names of a plant or model. The range and the start must have been filled in. */
  public Pid pid(
      String valve, String measured, @Nullable String target, double first, boolean saturates) {
    return new Pid(
        valve,
        measured,
        target,
        first,
        tuning(),
        Objects.requireNonNull(min),
        Objects.requireNonNull(max),
        Objects.requireNonNull(start),
        seconds(every),
        saturates);
  }

  /** A valve follows its loop to about a hundredth of its range, and so does the loop's model. */
  public double resolution() {
    return (Objects.requireNonNull(max) - Objects.requireNonNull(min)) / 100;
  }

  /** A term that is not yet known is zero. */
  public Pid.Tuning tuning() {
    return new Pid.Tuning(
        Objects.requireNonNullElse(gain, 0.0),
        seconds(integral),
        seconds(derivative),
        Objects.requireNonNullElse(weight, 1.0));
  }

  private static double seconds(@Nullable Duration time) {
    return time == null ? 0 : time.toNanos() / 1e9;
  }
}
