package io.optiloop.orchestrator.internal.study;

import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.report.Figures;
import io.optiloop.orchestrator.internal.report.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.stat.descriptive.rank.Percentile;

/** The charts of a study's best variants: bands over time, and scores against drawn values. */
final class StudyCharts {
  private static final int MAX_VARIANTS = 6;
  private static final int MAX_SEEDS = 1000;

  private final Study study;
  private final Ranking ranking;
  private final Experiment typical;
  private final Map<Integer, List<FinishedRun>> runs = new LinkedHashMap<>();

  StudyCharts(Study study, Ranking ranking, Experiment typical) {
    this.study = study;
    this.ranking = ranking;
    this.typical = typical;
    for (int variant : ranking.top(MAX_VARIANTS)) {
      Stream<FinishedRun> completed = ranking.runsOf(variant).filter(run -> run.error() == null);
      runs.put(variant, completed.limit(MAX_SEEDS).toList());
    }
    runs.values().removeIf(List::isEmpty);
  }

  private Stream<FinishedRun> all() {
    return runs.values().stream().flatMap(List::stream);
  }

  private static int points(FinishedRun run) {
    return Objects.requireNonNull(run.curves().get(Columns.OBJECTIVE)).length;
  }

  private String scope() {
    return (ranking.size() > MAX_VARIANTS
            ? " The " + MAX_VARIANTS + " best variants are shown."
            : "")
        + (study.seeds() > MAX_SEEDS
            ? " Each has its first " + MAX_SEEDS + " completed runs."
            : "");
  }

  Page.Section overTime() {
    FinishedRun longest =
        all()
            .max(Comparator.comparingDouble(run -> run.spacing() * (points(run) - 1)))
            .orElse(null);
    Stream<String> names = all().flatMap(run -> run.curves().keySet().stream()).distinct();
    return new Page.Section(
        "Bands over time",
        "The median of the completed runs, in a band from the 10th to the 90th percentile."
            + scope(),
        longest == null ? List.of() : names.map(name -> chart(name, longest)).toList());
  }

  private Page.Chart chart(String name, FinishedRun longest) {
    double[] times =
        IntStream.range(0, points(longest)).mapToDouble(k -> k * longest.spacing()).toArray();
    List<Page.Series> series = new ArrayList<>();
    runs.forEach(
        (variant, own) -> {
          double[][] values = new double[times.length][];
          Arrays.setAll(values, k -> known(own, name, times[k]));
          int colour = series.size() / 3;
          series.add(new Page.Series("", Page.Style.BAND, colour, percentile(values, 10)));
          series.add(new Page.Series("", Page.Style.BAND, colour, percentile(values, 90)));
          series.add(
              new Page.Series(
                  ranking.label(variant), Page.Style.LINE, colour, percentile(values, 50)));
        });
    Figures.Clock clock = Objects.requireNonNull(longest.clock());
    String unit =
        name.equals(Columns.OBJECTIVE)
            ? typical.objective().unit()
            : name.equals(FinishedRun.VIOLATION) ? "%" : null;
    return new Page.Chart(
        name,
        "time [" + clock.unit() + "]",
        unit == null ? name : name + " [" + unit + "]",
        Arrays.stream(times).map(time -> time / clock.seconds()).toArray(),
        series);
  }

  private static double[] known(List<FinishedRun> runs, String name, double time) {
    return runs.stream().mapToDouble(run -> at(run, name, time)).filter(Double::isFinite).toArray();
  }

  /** Variants may differ in their sample times and ends, so each point holds until the next. */
  private static double at(FinishedRun run, String name, double time) {
    int index = (int) (time / run.spacing() + 1e-9);
    float[] curve = run.curves().get(name);
    if (index >= points(run)) {
      return Double.NaN;
    }
    return curve != null ? curve[index] : name.equals(FinishedRun.VIOLATION) ? 0 : Double.NaN;
  }

  private static double[] percentile(double[][] samples, double percent) {
    Percentile estimator =
        new Percentile(percent).withEstimationType(Percentile.EstimationType.R_7);
    return Arrays.stream(samples).mapToDouble(estimator::evaluate).toArray();
  }

  Page.Section againstDraws() {
    return new Page.Section(
        "Against the drawn values",
        "One point for each completed run." + scope(),
        runs.isEmpty()
            ? List.of()
            : study.draws().entrySet().stream()
                .map(draw -> scatter(draw.getKey(), draw.getValue()))
                .toList());
  }

  private Page.Chart scatter(String key, Draw draw) {
    Map<Integer, Double> drawn = new HashMap<>();
    all().forEach(run -> drawn.computeIfAbsent(seed(run), k -> draw.value(study.seed(k), key)));
    List<Map.Entry<Integer, Double>> seeds =
        drawn.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList();
    String metric = study.rank().key();
    List<Page.Series> series = new ArrayList<>();
    runs.forEach(
        (variant, own) -> {
          Map<Integer, Double> scores = new HashMap<>();
          own.forEach(run -> scores.put(seed(run), run.figure(metric)));
          double[] values =
              seeds.stream()
                  .mapToDouble(seed -> scores.getOrDefault(seed.getKey(), Double.NaN))
                  .toArray();
          series.add(
              new Page.Series(ranking.label(variant), Page.Style.POINTS, series.size(), values));
        });
    return new Page.Chart(
        key, key, metric, seeds.stream().mapToDouble(Map.Entry::getValue).toArray(), series);
  }

  /** The index of a run's seed. */
  private int seed(FinishedRun run) {
    return run.run() % study.seeds();
  }
}
