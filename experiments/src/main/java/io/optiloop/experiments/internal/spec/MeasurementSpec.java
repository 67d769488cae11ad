package io.optiloop.experiments.internal.spec;

import io.optiloop.control.Setting;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A measured variable. */
public record MeasurementSpec(
    @Setting(value = "The standard deviation of its noise, in its own unit. Default: 0.", min = 0)
        @Nullable Double noise,
    @Setting("Its name in the plant. Default: the same.") @Nullable String plant,
    @Setting("Its name in the model. Default: the same.") @Nullable String model,
    @Setting(
            value =
                "The time between measurements; a multiple of the sample time. Default: every"
                    + " sample.",
            positive = true)
        @Nullable Duration every,
    @Setting(
            value = "How late each value arrives; it is used at the next sample. Default: 0.",
            min = 0)
        @Nullable Duration delay,
    @Setting("Periods in which nothing is measured.") @Nullable List<Gap> gaps,
    @Setting(value = "The chance that a value is lost. Default: 0.", min = 0, max = 1)
        @Nullable Double dropout,
    @Setting(
            "The least and the greatest reading that can be true, as [LOW, HIGH]. Others are set"
                + " aside. Default: any.")
        @Nullable List<Double> valid,
    @Setting(
            "Whether the inputs are held while it has no good reading. Default: on a real plant,"
                + " for five samples at most.")
        @Nullable Boolean essential,
    @Setting("Simulated readings that jump. Default: none.") @Nullable Spikes spikes,
    @Setting("Periods in which a simulated reading stays at its first value.")
        @Nullable List<Gap> frozen,
    @Setting("A constant error of the simulated readings. Default: none.") @Nullable Bias bias,
    @Setting("An error of the simulated readings that grows evenly. Default: none.")
        @Nullable Drift drift) {
  /** Single readings that are far off. */
  public record Spikes(
      @Setting(value = "the chance that a reading is a spike.", required = true, min = 0, max = 1)
          Double chance,
      @Setting(value = "what a spike adds, in the measurement's unit.", required = true)
          Double size) {}

  /** A constant error from some time on. */
  public record Bias(
      @Setting(value = "what is added, in the measurement's unit.", required = true) Double size,
      @Setting(value = "When it begins. Default: 0.", min = 0) @Nullable Duration from) {}

  /** An error that grows from some time on. */
  public record Drift(
      @Setting(value = "by how much the error grows in the time 'per'.", required = true)
          Double size,
      @Setting(
              value = "the time in which the error grows by 'size'.",
              required = true,
              positive = true)
          Duration per,
      @Setting(value = "When it begins. Default: 0.", min = 0) @Nullable Duration from) {}

  /** A period without measurements, or without new ones. */
  public record Gap(
      @Setting(value = "when the period begins.", required = true) Duration from,
      @Setting(value = "when measuring resumes.", required = true) Duration to) {}
}
