package io.optiloop.experiments.internal.spec;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.experiments.internal.files.Endless;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.language.Relation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An experiment file. The method sections are read once the method is known. */
public record Experiment(
    @Setting(value = "The version of the file format. Default: 1.", min = 1)
        @Nullable Integer format,
    @Setting(
            value = "the sample time and the end, such as {sample: 2 min, end: 300 min}.",
            required = true)
        Time time,
    @Setting("Seeds the measurement noise. Default: 0.") @Nullable Long seed,
    @Setting(
            value = "the process to optimize, such as {fmu: plant.fmu} or {equations: plant.mo}.",
            required = true)
        PlantSpec plant,
    @Setting(value = "the controller's model, such as {equations: model.mo}.", required = true)
        ModelSpec model,
    @Setting(value = "the inputs that the controller sets, by name.", required = true)
        Map<String, InputSpec> inputs,
    @Setting(
            "Base-layer PID loops, by the input that each drives. Default: those that the model"
                + " needs to be stable; {} for none.")
        @Nullable Map<String, LoopSpec> loops,
    @Setting(value = "the variables that are measured, by name.", required = true)
        Map<String, MeasurementSpec> measurements,
    @Setting("Inputs of the plant that the controller does not set, by name.")
        @Nullable Map<String, DisturbanceSpec> disturbances,
    @Setting(
            "Prices and limits for the formulas, by name. Each is a number, or may change in time.")
        @Nullable Map<String, ConstantSpec> constants,
    @Setting("Look-up tables that the formulas call as functions, by name.")
        @Nullable Map<String, TableSpec> tables,
    @Setting(
            value = "what to optimize, such as {maximize: price*product - cost*feed}.",
            required = true)
        Objective objective,
    @Setting("Limits such as 'XA <= 1.2', '5 <= h <= 30' or 'P == demand'.")
        @Nullable List<Formula> constraints,
    @Setting("Limits that hold all along a batch. The constraints then hold at its end.")
        @Nullable List<Formula> pathConstraints,
    @Setting(
            "Whether values are converted where plant, model, parts and files declare different"
                + " units. Default: convert.")
        @Nullable Units units,
    @Setting("The state estimator.") @Nullable Node estimator,
    @Setting("The modifier estimator.") @Nullable Node adaptation,
    @Setting("The controller.") @Nullable Node controller,
    @Setting("A layer under the controller, which takes its moves as targets.")
        @Nullable Node regulator,
    @Setting(
            "Data files and results' folders with the plant's past, oldest first. The loop learns"
                + " from them before its first sample.")
        @Nullable List<Path> learnFrom,
    @Setting("Where rows go besides trajectory.csv.") @Nullable RecordSpec record) {

  /** The newest format, which is the one written. */
  public static final int FORMAT = 1;

  public Map<String, DisturbanceSpec> disturbancesOrNone() {
    return Objects.requireNonNullElse(disturbances, Map.of());
  }

  /**
   * The samples from the start of one batch to that of the next, which waits for the last delayed
   * reading. Without batches, those of the run.
   */
  public long samplesPerBatch() {
    long sample = time.sample.toNanos();
    long wait =
        time.batches == null
            ? 0
            : measurements.values().stream()
                .map(MeasurementSpec::delay)
                .filter(Objects::nonNull)
                .mapToLong(delay -> -Math.floorDiv(-delay.toNanos(), sample))
                .max()
                .orElse(0);
    return time.end.toNanos() / sample + 1 + wait;
  }

  /** The comparisons of some constraints, of which a chain such as {@code 5 <= h <= 30} has two. */
  public static List<Relation> relations(@Nullable List<Formula> constraints) {
    return Objects.requireNonNullElse(constraints, List.<Formula>of()).stream()
        .flatMap(text -> Formula.relations(text.text(), text.place()).stream())
        .toList();
  }

  /** The entries of {@code inputs} that a loop drives, so that the optimizer does not. */
  public List<String> drivenInputs() {
    return inputs.keySet().stream().filter(loopsOrNone()::containsKey).toList();
  }

  /** Empty for a plant that runs without end. */
  public Optional<BatchTiming> batches() {
    return Optional.ofNullable(time.batches)
        .map(
            count ->
                new BatchTiming(
                    (int) time.end.dividedBy(time.sample),
                    (int) samplesPerBatch(),
                    relations(constraints).size()));
  }

  public Map<String, LoopSpec> loopsOrNone() {
    return Objects.requireNonNullElse(loops, Map.of());
  }

  /** The number of samples, the one at time zero included. */
  public long samples() {
    return samplesPerBatch() * Objects.requireNonNullElse(time.batches, 1);
  }

  /** The same with other noise. */
  public Experiment withSeed(long other) {
    return new Experiment(
        format,
        time,
        other,
        plant,
        model,
        inputs,
        loops,
        measurements,
        disturbances,
        constants,
        tables,
        objective,
        constraints,
        pathConstraints,
        units,
        estimator,
        adaptation,
        controller,
        regulator,
        learnFrom,
        record);
  }

  /** The clock. */
  public record Time(
      @Setting(
              value = "the time between samples, in ms, s, min, h or d.",
              required = true,
              positive = true)
          Duration sample,
      @Setting(
              value = "the time of the last sample, or never; with batches, the length of one.",
              required = true,
              positive = true)
          @Endless
          Duration end,
      @Setting(
              value =
                  "How long, on the wall clock, an actor may take over one sample. Default: 10 min"
                      + " and one sample.",
              positive = true)
          @Nullable Duration deadline,
      @Setting(
              "The date and time at which the run starts, such as 2024-03-14 06:00 Europe/Oslo; or"
                  + " first-row, to count each file from its own. Default: the earliest timestamp"
                  + " of any file.")
          @Nullable String origin,
      @Setting(
              value =
                  "How many batches to run, each from the plant's start values. Default: none; the"
                      + " plant runs without end.",
              min = 1,
              max = 1e6)
          @Nullable Integer batches) {
    /** Whether the run goes on until it is stopped. */
    public boolean endless() {
      return end.equals(Durations.NEVER);
    }
  }

  /** What is optimized. */
  public record Objective(
      @Setting(
              "A formula of inputs, measurements, disturbances, constants and variables that plant"
                  + " and model both have.")
          @Nullable Formula maximize,
      @Setting("Likewise, for a cost.") @Nullable Formula minimize,
      @Setting("The objective's unit, for reports.") @Nullable String unit,
      @Setting(
              value =
                  "The objective is a rate per this time, when it is totalled. Default: the model's"
                      + " time unit.",
              positive = true)
          @Nullable Duration per) {}

  /** A function given by points, with modified Akima interpolation. */
  public record TableSpec(
      @Setting(value = "the arguments, ascending.", required = true) List<Double> x,
      @Setting(value = "the values.", required = true) List<Double> y) {}
}
