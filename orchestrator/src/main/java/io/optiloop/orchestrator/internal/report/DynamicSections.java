package io.optiloop.orchestrator.internal.report;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.History;
import io.optiloop.orchestrator.internal.score.Campaign;
import io.optiloop.orchestrator.internal.score.Result;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The sections of a report on plans over time, and on batches. */
final class DynamicSections {
  private DynamicSections() {}

  /** Some of the plans, each beside what then happened. */
  static Page.Section plans(Result result, Charts charts) {
    ControlProblem problem = result.setup().problem();
    History history = result.history();
    List<Page.Chart> shown = new ArrayList<>();
    for (int k = 0;
        k < problem.inputs().size() + problem.outputs().size() && !history.plans().isEmpty();
        k++) {
      int i = k;
      int o = k - problem.inputs().size();
      String name = o < 0 ? problem.inputNames().get(i) : problem.outputNames().get(o);
      if (history.names().contains(name)) {
        Page.Style style = o < 0 ? Page.Style.STEPS : Page.Style.LINE;
        List<Page.Series> series =
            new ArrayList<>(
                List.of(
                    new Page.Series(
                        o < 0 ? "applied" : "measured", style, 0, history.column(name))));
        history
            .plans()
            .forEach(
                (step, plan) ->
                    series.add(
                        new Page.Series(
                            series.size() == 1 ? "planned" : "",
                            style,
                            1,
                            history.entries().stream()
                                .mapToLong(entry -> entry.step() - step)
                                .mapToDouble(
                                    ahead ->
                                        ahead < 0 || ahead >= plan.size()
                                            ? Double.NaN
                                            : o < 0
                                                ? plan.get((int) ahead).inputs().get(i)
                                                : plan.get((int) ahead).outputs().get(o))
                                .toArray())));
        shown.add(
            charts.chart(
                name,
                Charts.axis(
                    name, o < 0 ? problem.inputs().get(i).unit() : problem.outputs().get(o).unit()),
                series));
      }
    }
    return new Page.Section(
        "Plans against what happened",
        "Each stretch is the plan as it stood at its first sample. The first was made before"
            + " anything was learnt.",
        shown);
  }

  static Page.Section batchByBatch(Result result, BatchHistory history) {
    ControlProblem problem = result.setup().problem();
    List<BatchHistory.Batch> all = history.finished();
    double[] numbers = all.stream().mapToDouble(BatchHistory.Batch::number).toArray();
    List<Page.Series> objective =
        new ArrayList<>(
            List.of(
                new Page.Series(
                    "plant",
                    Page.Style.LINE,
                    0,
                    all.stream().mapToDouble(batch -> batch.end().objective()).toArray())));
    Optional.ofNullable(result.summary().batches())
        .map(Campaign::best)
        .ifPresent(
            best ->
                objective.add(
                    new Page.Series(
                        "best", Page.Style.LIMIT, -1, Points.of(numbers.length, k -> best))));
    String name = problem.economics().maximize() ? "profit" : "cost";
    List<Page.Chart> shown =
        new ArrayList<>(
            List.of(
                new Page.Chart(
                    "At the end",
                    "batch",
                    Charts.axis(name, result.setup().filled().objective().unit()),
                    numbers,
                    objective)));
    List<Relation> relations = problem.economics().constraints();
    for (int c = 0; c < relations.size(); c++) {
      int index = c;
      boolean limitLeft = Columns.limitIsLeft(problem, relations.get(c));
      Function<Boolean, double[]> side =
          left ->
              all.stream()
                  .mapToDouble(
                      batch ->
                          history.value(
                              batch.worst().get(index),
                              left ? Columns.left(index + 1) : Columns.right(index + 1)))
                  .toArray();
      String text = (limitLeft ? relations.get(c).right() : relations.get(c).left()).text().strip();
      shown.add(
          new Page.Chart(
              relations.get(c).text(),
              "batch",
              text,
              numbers,
              List.of(
                  new Page.Series(text, Page.Style.LINE, 0, side.apply(!limitLeft)),
                  new Page.Series("limit", Page.Style.LIMIT, -1, side.apply(limitLeft)))));
    }
    return new Page.Section(
        "Batch by batch",
        "The plant's values, free of noise. A path constraint is shown at each batch's worst"
            + " sample.",
        all.isEmpty() ? List.of() : shown);
  }

  static Page.Section overlaid(Result result, BatchHistory history) {
    ControlProblem problem = result.setup().problem();
    Figures.Clock clock = Figures.Clock.of(result.setup());
    double[] times =
        Points.of(
            result.setup().filled().batches().orElseThrow().length() + 1,
            k -> k * problem.sample() / clock.seconds());
    Map<String, String> units = new LinkedHashMap<>();
    problem.inputs().forEach(input -> units.put(input.name(), input.unit()));
    problem.outputs().stream()
        .filter(Output::measured)
        .forEach(output -> units.put(output.name(), output.unit()));
    List<Page.Chart> shown = new ArrayList<>();
    units.forEach(
        (name, unit) -> {
          int output = problem.outputNames().indexOf(name);
          Page.Style style =
              output < 0
                  ? Page.Style.STEPS
                  : problem.outputs().get(output).every() > 1 ? Page.Style.POINTS : Page.Style.LINE;
          int late = output < 0 ? 0 : problem.outputs().get(output).delay();
          List<Page.Series> series = new ArrayList<>();
          history
              .courses()
              .forEach(
                  (number, course) ->
                      series.add(
                          new Page.Series(
                              "batch " + number,
                              style,
                              series.size(),
                              Points.of(
                                  times.length, k -> history.value(course.get(k + late), name)))));
          shown.add(
              new Page.Chart(
                  name,
                  Charts.axis("time in the batch", clock.unit()),
                  Charts.axis(name, unit),
                  times,
                  series));
        });
    return new Page.Section(
        "Batches overlaid",
        "The first batch and the latest, with each reading at the time when it was taken.",
        history.courses().isEmpty() ? List.of() : shown);
  }
}
