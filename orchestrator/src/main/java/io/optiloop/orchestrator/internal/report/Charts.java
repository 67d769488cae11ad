package io.optiloop.orchestrator.internal.report;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.score.Landscape;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Scores;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The charts that a run and a comparison of runs share. Each run is drawn under its label. */
public final class Charts {
  private final Map<String, Result> runs;
  private final Result longest;
  private final ControlProblem problem;
  private final Figures.Clock clock;
  private final List<Entry> entries;

  Charts(Map<String, Result> runs) {
    this.runs = runs;
    longest =
        runs.values().stream()
            .max(
                Comparator.comparingLong((Result run) -> run.history().count())
                    .thenComparing(run -> run.scores() != null))
            .orElseThrow();
    problem = longest.setup().problem();
    clock = Figures.Clock.of(longest.setup());
    entries = longest.history().entries();
  }

  public static String axis(String name, @Nullable String unit) {
    return unit == null || unit.isEmpty() ? name : name + " [" + unit + "]";
  }

  Page.Chart chart(String title, String up, List<Page.Series> series) {
    double[] times =
        Arrays.stream(longest.history().column(Columns.TIME))
            .map(time -> time / clock.seconds())
            .toArray();
    return new Page.Chart(title, axis("time", clock.unit()), up, times, series);
  }

  private Page.Series level(String label, double value) {
    return new Page.Series(
        label, Page.Style.LIMIT, -1, entries.stream().mapToDouble(entry -> value).toArray());
  }

  /** A series for each run. One that ended early has gaps where it has no sample. */
  private List<Page.Series> each(
      Page.Style style, String alone, Function<Result, double[]> values) {
    List<Page.Series> series = new ArrayList<>();
    runs.forEach(
        (label, run) -> {
          Map<Long, Double> byStep = new HashMap<>();
          double[] own = values.apply(run);
          List<Entry> kept = run.history().entries();
          IntStream.range(0, own.length).forEach(k -> byStep.put(kept.get(k).step(), own[k]));
          series.add(
              new Page.Series(
                  runs.size() == 1 ? alone : label,
                  style,
                  series.size(),
                  entries.stream()
                      .mapToDouble(entry -> byStep.getOrDefault(entry.step(), Double.NaN))
                      .toArray()));
        });
    return series;
  }

  Page.Section objective() {
    String name = problem.economics().maximize() ? "Profit" : "Cost";
    String up = axis(name.toLowerCase(Locale.ROOT), longest.setup().filled().objective().unit());
    List<Page.Series> actual =
        each(Page.Style.LINE, "plant", run -> run.history().column(Columns.OBJECTIVE));
    Scores scores = longest.scores();
    if (scores == null) {
      return new Page.Section(name, "", List.of(chart("As it happened", up, actual)));
    }
    List<Page.Series> steady =
        each(
            Page.Style.STEPS,
            "steady",
            run -> run.scores() == null ? new double[0] : run.scores().steady());
    Page.Series best = new Page.Series("optimum", Page.Style.LIMIT, -1, scores.best());
    actual.add(best);
    steady.add(best);
    return new Page.Section(
        name + " against the optimum",
        "The steady value is what the plant would settle at if each sample's inputs were held. Gap"
            + " and settling time are measured on it.",
        List.of(chart("Steady", up, steady), chart("As it happened", up, actual)));
  }

  Page.Section inputs() {
    List<Page.Chart> charts = new ArrayList<>();
    for (Input input : problem.inputs()) {
      List<Page.Series> series =
          each(Page.Style.STEPS, input.name(), run -> run.history().column(input.name()));
      String position = Columns.position(input.name());
      if (runs.size() == 1 && longest.history().names().contains(position)) {
        series.add(
            new Page.Series(
                longest.setup().plant().simulated() ? "valve" : "plant",
                Page.Style.STEPS,
                1,
                longest.history().column(position)));
      }
      series.addAll(List.of(level("min", input.min()), level("max", input.max())));
      charts.add(chart(input.name(), axis(input.name(), input.unit()), series));
    }
    for (int c = 0; c < problem.conditions().size(); c++) {
      ExogenousSignal condition = problem.conditions().get(c);
      boolean read =
          !longest.setup().plant().simulated()
              && condition.kind() != ExogenousSignal.Kind.UNMEASURED
              && longest.history().names().contains(condition.name());
      if (read || longest.setup().timelines().get(c).times().length > 0) {
        String title =
            condition.name()
                + " ("
                + condition.kind().name().toLowerCase(Locale.ROOT).replace("constant", "known")
                + ")";
        charts.add(
            chart(
                title,
                axis(condition.name(), condition.unit()),
                List.of(
                    new Page.Series(
                        condition.name(),
                        Page.Style.STEPS,
                        0,
                        longest.history().column(condition.name())))));
      }
    }
    return new Page.Section("Inputs", "", charts);
  }

  Page.Section constraints() {
    List<Page.Chart> charts = new ArrayList<>();
    List<Relation> relations = problem.economics().constraints();
    for (int c = 1; c <= relations.size(); c++) {
      Relation relation = relations.get(c - 1);
      boolean limitLeft = Columns.limitIsLeft(problem, relation);
      String value = limitLeft ? Columns.right(c) : Columns.left(c);
      String text = (limitLeft ? relation.right() : relation.left()).text().strip();
      List<Page.Series> series = each(Page.Style.LINE, text, run -> run.history().column(value));
      series.add(
          new Page.Series(
              "limit",
              Page.Style.LIMIT,
              -1,
              longest.history().column(limitLeft ? Columns.left(c) : Columns.right(c))));
      charts.add(
          chart(
              relation.text(),
              axis(
                  text,
                  problem.outputs().stream()
                      .filter(output -> output.name().equals(text))
                      .map(Output::unit)
                      .findFirst()
                      .orElse("")),
              series));
    }
    return new Page.Section(
        "Constraints",
        longest.setup().plant().simulated()
            ? "The plant's values, free of noise."
            : "From the good readings, and from the estimates where there were none.",
        charts);
  }

  Page.Section path() {
    Landscape landscape = longest.landscape();
    Scores scores = longest.scores();
    if (landscape == null || scores == null) {
      return new Page.Section("", "", List.of());
    }
    Input across = problem.inputs().get(0);
    Input up = problem.inputs().get(1);
    List<Page.Track> tracks =
        runs.entrySet().stream()
            .map(
                run ->
                    new Page.Track(
                        run.getKey(),
                        run.getValue().history().column(across.name()),
                        run.getValue().history().column(up.name())))
            .toList();
    Page.Contours contours =
        new Page.Contours(
            axis(across.name(), across.unit()),
            axis(up.name(), up.unit()),
            new double[] {across.min(), across.max(), up.min(), up.max()},
            problem.economics().maximize(),
            landscape,
            scores.optimum().inputs(),
            tracks);
    return new Page.Section(
        "The path over the plant's objective",
        "Contours of the steady objective under the final conditions. Dashed red lines are the"
            + " constraints; the cross is the optimum, and a ring the end of a path.",
        List.of(),
        List.of(),
        contours);
  }
}
