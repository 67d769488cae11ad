package io.optiloop.experiments.internal.history;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.io.SharedClock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A plant's past on an experiment's sample grid, from a historian's export or a result's rows.
 * Readings are as the file has them, spikes included, for the reader to check.
 */
public final class HistoryFile {
  /** A hole of up to this many samples, or usual steps of the file, is bridged. */
  private static final int BRIDGED = 3;

  /** An input this many ranges beyond its bounds shows a shutdown, which no model is meant for. */
  private static final double BEYOND = 0.5;

  /**
   * One sample, with the meaning of a row of trajectory.csv.
   *
   * @param step samples since the first row, those in gaps included
   * @param afterGap whether the plant's state is unknown here: at the first row, after a hole in
   *     the file or a shutdown, and at the start of a batch
   * @param inputs in force from this instant until the next, as their mean; always finite
   * @param measurements as they arrive now, one for each output; NaN where there is none
   * @param conditions from this instant on; always finite. One that the file lacks, or that is not
   *     measured, has its start value
   */
  public record Row(
      long step, boolean afterGap, Inputs inputs, Outputs measurements, Conditions conditions) {}

  private final Path path;
  private final ControlProblem problem;
  private final long sample;
  private final SharedClock clock;
  private final List<Trend> inputs = new ArrayList<>();
  private final List<Trend> outputs = new ArrayList<>();
  private final List<Optional<Trend>> conditions = new ArrayList<>();
  private final Optional<Trend> batches;
  private final long start;
  private final boolean evaluations;

  /** The steps that have a row. The rows are made on demand, since a year has half a million. */
  private final long[] steps;

  private HistoryFile(
      Path path, Experiment experiment, ControlProblem problem, Consumer<String> warnings) {
    this.path = path;
    this.problem = problem;
    sample = experiment.time().sample().toNanos();
    HistoryColumns columns = new HistoryColumns(path, experiment, names(experiment), warnings);
    clock = columns.clock;
    evaluations = columns.holdsEvaluations(problem.outputNames().get(0));
    batches = columns.trend("batch", "").filter(any -> experiment.time().batches() != null);
    for (Input input : problem.inputs()) {
      Trend trend =
          columns
              .trend(input.name(), input.unit())
              .orElseThrow(() -> columns.lacks("input", input.name()));
      inputs.add(running(input, trend, warnings));
    }
    long[] times = readOutputs(columns, warnings);
    long bridged = BRIDGED * Math.max(sample, usualStep(times));
    inputs.replaceAll(trend -> trend.bridged(bridged));
    readConditions(columns, bridged, warnings);
    start = times[0];
    steps = covered(times, bridged);
    if (steps.length == 0) {
      throw Place.of(path.toString())
          .error(
              "there is no time at which all inputs and a measurement are known. Export them for"
                  + " the same period.");
    }
  }

  /**
   * Reads a data file, or the trajectory.csv of a result's folder.
   *
   * @throws BadInputException if it lacks an input or all measurements, or cannot be read
   */
  public static HistoryFile read(
      Path path, Experiment experiment, ControlProblem problem, Consumer<String> warnings) {
    return new HistoryFile(
        Files.isDirectory(path) ? path.resolve("trajectory.csv") : path,
        experiment,
        problem,
        warnings);
  }

  private List<String> names(Experiment experiment) {
    return Stream.of(
            problem.inputNames().stream(),
            problem.outputs().stream().filter(Output::measured).map(Output::name),
            problem.conditions().stream()
                .filter(each -> each.kind() != ExogenousSignal.Kind.UNMEASURED)
                .map(ExogenousSignal::name),
            Stream.of("batch").filter(any -> experiment.time().batches() != null))
        .flatMap(Function.identity())
        .toList();
  }

  private Trend running(Input input, Trend trend, Consumer<String> warnings) {
    Trend inside =
        trend.within(
            Math.min(input.start(), input.min() - BEYOND * input.range()),
            Math.max(input.start(), input.max() + BEYOND * input.range()));
    double[] all = trend.good().values();
    int kept = inside.good().values().length;
    String bounds = "far outside its bounds, %s to %s".formatted(input.min(), input.max());
    if (kept == 0) {
      throw Place.of(path.toString())
          .error(
              all.length == 0
                  ? "the input '%s' has no good value. Export it again.".formatted(input.name())
                  : "every value of '%s', such as %s, is %s. Put the column's unit in its heading, as in 'T [K]', or correct the bounds."
                      .formatted(input.name(), all[0], bounds));
    }
    if (kept < all.length) {
      warnings.accept(
          "%s: %s of the %s values of '%s' are %s. They are left out, as a shutdown or a fault."
              .formatted(path, all.length - kept, all.length, input.name(), bounds));
    }
    return inside;
  }

  /** Returns the times at which the file has a reading or an input, from the first reading on. */
  private long[] readOutputs(HistoryColumns columns, Consumer<String> warnings) {
    List<String> lacking = new ArrayList<>();
    List<Trend> all = new ArrayList<>();

    for (Output output : problem.outputs()) {
      Optional<Trend> found = columns.trend(output.name(), output.unit());
      Trend trend = found.orElseGet(() -> new Trend(new long[0], new double[0]));
      trend = (evaluations ? trend.late() : trend).good();
      all.add(trend);
      outputs.add(output.every() > 1 ? trend.changes() : trend);
      if (output.measured() && trend.times().length == 0) {
        lacking.add(output.name());
      }
    }
    long first =
        all.stream()
            .flatMapToLong(trend -> Arrays.stream(trend.times()).limit(1))
            .min()
            .orElseThrow(() -> columns.lacks("measurement", lacking.get(0)));
    if (!lacking.isEmpty()) {
      warnings.accept(
          "%s: there are no readings of '%s', so nothing is learnt from that."
              .formatted(path, String.join("', '", lacking)));
    }
    inputs.forEach(trend -> all.add(trend.good()));
    long[] times =
        all.stream().flatMapToLong(trend -> Arrays.stream(trend.times())).sorted().toArray();
    return IntStream.range(0, times.length)
        .filter(k -> times[k] >= first && (k == 0 || times[k] != times[k - 1]))
        .mapToLong(k -> times[k])
        .toArray();
  }

  /** A steady-state run's row has the time at which its inputs began, and what they led to. */
  public boolean holdsEvaluations() {
    return evaluations;
  }

  private void readConditions(HistoryColumns columns, long bridged, Consumer<String> warnings) {
    for (ExogenousSignal condition : problem.conditions()) {
      boolean measured = condition.kind() == ExogenousSignal.Kind.MEASURED;
      Optional<Trend> found =
          columns
              .trend(condition.name(), condition.unit())
              .map(trend -> measured ? trend.withoutSpikes().bridged(bridged) : trend.good())
              .filter(trend -> trend.good().times().length > 0);
      conditions.add(found);
      if (measured && found.isEmpty()) {
        warnings.accept(
            "%s: there are no values of the disturbance '%s', so it is taken to have been %s throughout."
                .formatted(path, condition.name(), condition.start()));
      }
    }
  }

  /** A compressed export has uneven steps, so the usual one is one of the longer. */
  private static long usualStep(long[] times) {
    long[] lengths =
        IntStream.range(1, times.length).mapToLong(k -> times[k] - times[k - 1]).sorted().toArray();
    return lengths.length == 0 ? 0 : lengths[(int) (0.9 * (lengths.length - 1))];
  }

  /** The steps that lie in no hole of the file, and at which the inputs are known. */
  private long[] covered(long[] times, long bridged) {
    LongStream.Builder kept = LongStream.builder();
    long count = 0;
    int from = 0;
    for (int k = 0; k < times.length; k++) {
      if (k + 1 == times.length || times[k + 1] - times[k] > bridged) {
        long first = stepNear(times[from]);
        long last = stepNear(times[k]);
        count += last - first + 1;
        Limit.SAMPLES.check(count, Place.of(path.toString()));
        LongStream.rangeClosed(first, last).filter(this::isKnown).forEach(kept);
        from = k + 1;
      }
    }
    return kept.build().toArray();
  }

  private long stepNear(long time) {
    return (time - start + (sample - 1) / 2) / sample;
  }

  private boolean isKnown(long step) {
    return inputs.stream().allMatch(trend -> Double.isFinite(mean(trend, step)))
        && IntStream.range(0, conditions.size()).allMatch(c -> Double.isFinite(condition(c, step)));
  }

  private double mean(Trend trend, long step) {
    return trend.mean(start + step * sample, start + (step + 1) * sample);
  }

  /** The plant does not feel a price, so one that is unknown makes no gap. */
  private double condition(int c, long step) {
    ExogenousSignal signal = problem.conditions().get(c);
    double value = conditions.get(c).map(trend -> mean(trend, step)).orElse(signal.start());
    return Double.isNaN(value) && !signal.inModel() ? signal.start() : value;
  }

  private Row row(int index) {
    long step = steps[index];
    return new Row(
        step - steps[0],
        index == 0
            || steps[index - 1] != step - 1
            || batches.filter(each -> mean(each, step) != mean(each, step - 1)).isPresent(),
        new Inputs(Points.of(inputs.size(), i -> mean(inputs.get(i), step))),
        new Outputs(
            Points.of(outputs.size(), o -> outputs.get(o).nearest(start + step * sample, sample))),
        new Conditions(Points.of(conditions.size(), c -> condition(c, step))));
  }

  public Path path() {
    return path;
  }

  /** In the order of time; at least one. */
  public List<Row> rows() {
    return new AbstractList<>() {
      @Override
      public Row get(int index) {
        return row(index);
      }

      @Override
      public int size() {
        return steps.length;
      }
    };
  }

  /** Whether the file gives a condition's values. */
  public boolean has(int condition) {
    return conditions.get(condition).isPresent();
  }

  /** What the file's own clock shows at a row's step; empty if it has no dates. */
  public Optional<LocalDateTime> clock(long step) {
    return clock.shown(start + (steps[0] + step) * sample);
  }
}
