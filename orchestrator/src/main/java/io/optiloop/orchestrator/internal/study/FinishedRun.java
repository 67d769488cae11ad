package io.optiloop.orchestrator.internal.study;

import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.History;
import io.optiloop.orchestrator.internal.report.Figures;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a study keeps of a run that has ended. It holds no wall-clock value.
 *
 * @param error null if the run completed
 * @param figures by their columns in runs.csv; an unknown one is left out
 * @param spacing the seconds between the points of the curves
 * @param clock the unit in which the run's times read best
 * @param curves a few points of the objective, each input and the constraints' violation
 * @param sources the study's files that the run's experiment names
 */
public record FinishedRun(
    int run,
    @Nullable String error,
    Map<String, Double> figures,
    double spacing,
    Figures.@Nullable Clock clock,
    Map<String, float[]> curves,
    List<String> sources) {

  static final String OPTIMUM = "optimum";
  static final String VIOLATION = "constraint violation";

  private static final int MAX_POINTS = 100;
  private static final int LONGEST_ERROR = 2000;

  /** A run that gave no numbers. */
  public static FinishedRun failed(int run, String error, List<String> sources) {
    String line =
        error.substring(0, Math.min(error.length(), LONGEST_ERROR)).strip().replaceAll("\\s+", " ");
    return new FinishedRun(run, line, Map.of(), 0, null, Map.of(), sources);
  }

  static FinishedRun completed(int run, Result result, List<String> sources) {
    Summary summary = result.summary();
    Map<String, Double> figures = new LinkedHashMap<>();
    for (Metric metric : Metric.values()) {
      figures.put(metric.key(), metric.of(summary));
    }
    figures.put(OPTIMUM, summary.optimum() == null ? Double.NaN : summary.optimum().objective());
    summary.finalInputs().forEach((name, value) -> figures.put(finalInput(name), value));
    figures.values().removeIf(value -> !Double.isFinite(value));

    History history = result.history();
    long stride = history.stride() * (1 + (history.count() - 1) / history.stride() / MAX_POINTS);
    List<Entry> points =
        history.entries().stream().filter(entry -> entry.step() % stride == 0).toList();
    Map<String, float[]> curves = new LinkedHashMap<>();
    curves.put(Columns.OBJECTIVE, curve(points, Entry::objective));
    List<String> inputs = result.setup().problem().inputNames();
    IntStream.range(0, inputs.size())
        .forEach(i -> curves.put(inputs.get(i), curve(points, entry -> entry.inputs()[i])));
    if (summary.constraintViolation() > 0) {
      curves.put(
          VIOLATION,
          curve(points, entry -> Arrays.stream(entry.violations()).reduce(0, Math::max)));
    }
    return new FinishedRun(
        run,
        null,
        figures,
        stride * result.setup().problem().sample(),
        Figures.Clock.of(result.setup()),
        curves,
        sources);
  }

  private static float[] curve(List<Entry> points, ToDoubleFunction<Entry> value) {
    float[] curve = new float[points.size()];
    for (int k = 0; k < curve.length; k++) {
      curve[k] = (float) value.applyAsDouble(points.get(k));
    }
    return curve;
  }

  static String finalInput(String name) {
    return "final." + name;
  }

  /** Roughly the bytes that it takes in a message. */
  public int size() {
    return 100 * (1 + figures.size() + sources.size())
        + (error == null ? 0 : error.length())
        + curves.values().stream().mapToInt(curve -> 5 * curve.length).sum();
  }

  /** NaN if it is unknown. */
  double figure(String column) {
    return figures.getOrDefault(column, Double.NaN);
  }
}
