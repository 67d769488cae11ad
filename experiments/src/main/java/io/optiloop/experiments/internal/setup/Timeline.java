package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.Varying;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.language.Formulas;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.LongToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A number over time. Each value holds until the next.
 *
 * @param times in nanoseconds, ascending, after the start
 * @param values one for each time
 * @param formula gives the value after the last time; null if the last value holds
 * @param period with which the formula goes on changing it after the last time; zero if it does not
 */
public record Timeline(
    double first,
    long[] times,
    double[] values,
    @Nullable LongToDoubleFunction formula,
    long period) {
  /** The samples for which a formula is worked out beforehand in a run without end. */
  private static final int PREPARED = 10_000;

  public Timeline(
      double first, long[] times, double[] values, @Nullable LongToDoubleFunction formula) {
    this(first, times, values, formula, 0);
  }

  /** Reads a specification; {@code standard} is the first value if it gives none, or NaN. */
  static Timeline of(
      String name,
      Varying spec,
      double standard,
      Experiment experiment,
      Place place,
      Supplier<Timeline> fromFile) {
    NavigableMap<Long, Double> changes = new TreeMap<>();
    Path csv = spec.csv();
    Formula formula = spec.formula();
    if (Stream.of(csv, spec.steps(), formula).filter(Objects::nonNull).count() > 1) {
      throw place.error(
          "'%s' has %s. Keep one."
              .formatted(
                  name, formula == null ? "both steps and csv" : "a formula beside steps or csv"));
    }
    if (formula != null) {
      return sampled(name, formula, experiment);
    }
    if (csv != null) {
      return fromFile.get();
    }
    Objects.requireNonNullElse(spec.steps(), Map.<String, Double>of())
        .forEach(
            (time, value) -> {
              if (changes.put(Durations.nanoseconds(time, place), value) != null) {
                throw place.error("'" + name + "' has two steps at " + time + ". Keep one.");
              }
            });
    double first = Objects.requireNonNullElse(spec.value(), standard);
    Map.Entry<Long, Double> atStart = changes.floorEntry(0L);
    first = atStart == null ? first : atStart.getValue();
    if (Double.isNaN(first)) {
      throw place.error("'" + name + "' has no first value. Add 'value:'.");
    }
    Map<Long, Double> later = changes.tailMap(0L, false);
    return new Timeline(
        first,
        later.keySet().stream().mapToLong(Long::longValue).toArray(),
        later.values().stream().mapToDouble(Double::doubleValue).toArray(),
        null);
  }

  private static Timeline sampled(String name, Formula formula, Experiment experiment) {
    Formulas compiled = Formulas.compile(List.of(formula), List.of("time", "pi"), Map.of());
    long sample = experiment.time().sample().toNanos();
    double unit = 1e9 * Sources.seconds(experiment.model().timeUnit());
    LongToDoubleFunction any =
        time -> {
          double[] value = new double[1];
          // The runs of a study share a timeline.
          synchronized (compiled) {
            compiled.evaluate(new double[] {time / unit, Math.PI}, value);
          }
          return value[0];
        };
    LongToDoubleFunction at =
        time -> {
          double value = any.applyAsDouble(time);
          if (!Double.isFinite(value)) {
            throw formula
                .place()
                .error(
                    "the formula of '%s' gives %s at %s. Make it finite over the whole run."
                        .formatted(name, value, Durations.text(time)));
          }
          return value;
        };
    boolean endless = experiment.time().endless();
    long[] times =
        LongStream.range(1, endless ? PREPARED : experiment.samples())
            .map(k -> k * sample)
            .toArray();
    return new Timeline(
        at.applyAsDouble(0),
        times,
        Arrays.stream(times).mapToDouble(at).toArray(),
        any,
        endless ? sample : 0);
  }

  public double at(long time) {
    if (formula != null && period > 0 && time >= PREPARED * period) {
      double value = formula.applyAsDouble(time - time % period);
      return Double.isFinite(value) ? value : values[values.length - 1];
    }
    int made = changesUpTo(time);
    return made == 0 ? first : values[made - 1];
  }

  /** The mean over an interval. A formula goes on after the run, whose end no plan may know. */
  public double mean(long from, long to) {
    if (formula != null && changeAfter(from - 1) == Long.MAX_VALUE) {
      double value = formula.applyAsDouble(from);
      return Double.isFinite(value) ? value : at(from);
    }
    double first = at(from);
    double mean = first;
    for (long time = changeAfter(from); time < to; time = changeAfter(time)) {
      mean += (at(time) - first) * (Math.min(to, changeAfter(time)) - time) / (to - from);
    }
    return mean;
  }

  /** The time of the next change; the largest long if there is none. */
  public long changeAfter(long time) {
    int made = changesUpTo(time);
    return made < times.length
        ? times[made]
        : period > 0 ? time - time % period + period : Long.MAX_VALUE;
  }

  private int changesUpTo(long time) {
    return Math.abs(Arrays.binarySearch(times, time) + 1);
  }
}
