package io.optiloop.orchestrator.internal.report;

import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.EvaluationHistory;
import io.optiloop.orchestrator.internal.record.History;
import io.optiloop.orchestrator.internal.score.Optima;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Scores;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The report of one run. */
public final class RunReport {
  private final Result result;
  private final ControlProblem problem;
  private final History history;
  private final Charts charts;

  private RunReport(Result result) {
    this.result = result;
    problem = result.setup().problem();
    history = result.history();
    charts = new Charts(Map.of(result.setup().methods().adaptation().name(), result));
  }

  public static Page of(Result result) {
    RunReport report = new RunReport(result);
    Verdict verdict = Verdict.of(result);

    String title =
        result.setup().name() + ": " + String.join(" + ", result.setup().methods().names());
    return new Page(
        title,
        verdict.headline(),
        verdict.good(),
        verdict.facts(),
        List.of(),
        result.history().rows() == 0
            ? List.of()
            : result.history() instanceof BatchHistory batches
                ? List.of(
                    DynamicSections.batchByBatch(result, batches),
                    DynamicSections.overlaid(result, batches),
                    LearningSections.parameters(result, report.charts),
                    LearningSections.events(result),
                    report.health())
                : List.of(
                    report.charts.objective(),
                    report.charts.inputs(),
                    DynamicSections.plans(result, report.charts),
                    report.charts.constraints(),
                    report.optimum(),
                    report.estimates(),
                    LearningSections.parameters(result, report.charts),
                    report.modifiers(),
                    LearningSections.events(result),
                    report.health(),
                    report.charts.path()));
  }

  private Page.Series series(String label, Page.Style style, int colour, String column) {
    return new Page.Series(label, style, colour, history.column(column));
  }

  /** The constraints at the plant's optimum, and what adaptation can do with the model. */
  private Page.Section optimum() {
    Scores scores = result.scores();
    List<List<String>> table = new ArrayList<>();
    if (scores != null) {
      for (Optima.Limit limit : Optima.point(result.setup(), scores.optimum()).constraints()) {
        table.add(
            List.of(
                limit.constraint(),
                limit.active()
                    ? "active, with multiplier " + Figures.digits(limit.multiplier(), 4)
                    : limit.excess() > 0 ? "broken" : "not active"));
      }
      if (scores.analysis() != null) {
        table.addAll(Findings.of(problem, scores.analysis()));
      }
    }
    if (!table.isEmpty()) {
      table.add(0, List.of("subject", "finding"));
    }
    return new Page.Section(
        "At the plant's optimum",
        "Under the final conditions. A multiplier is what one more unit of room would gain.",
        List.of(),
        table,
        null);
  }

  private Page.Section estimates() {
    boolean steady = !history.names().contains(Columns.estimate(problem.outputNames().get(0)));
    return new Page.Section(
        steady ? "Measurements" : "Estimates against measurements",
        "",
        problem.outputs().stream()
            .filter(Output::measured)
            .map(
                output ->
                    charts.chart(
                        output.name(),
                        Charts.axis(output.name(), output.unit()),
                        steady
                            ? List.of(series("measured", Page.Style.POINTS, 1, output.name()))
                            : List.of(
                                series("measured", Page.Style.POINTS, 1, output.name()),
                                series(
                                    "estimate",
                                    Page.Style.LINE,
                                    0,
                                    Columns.estimate(output.name())))))
            .toList());
  }

  /** Slopes are shown over each input's whole range, which gives all curves of a chart one unit. */
  private Page.Section modifiers() {
    Modifiers.Form form = result.setup().methods().form();
    List<String> names = form.names(problem);
    List<Page.Chart> shown = new ArrayList<>();
    for (int row = 0; row < names.size(); row++) {
      String name = names.get(row);
      List<Page.Series> series =
          new ArrayList<>(List.of(series("offset", Page.Style.LINE, 0, Columns.modifier(name))));
      for (Input input : problem.inputs()) {
        series.add(
            new Page.Series(
                "by " + input.name(),
                Page.Style.LINE,
                series.size(),
                Arrays.stream(history.column(Columns.modifier(name, input.name())))
                    .map(slope -> slope * input.range())
                    .toArray()));
      }
      String unit =
          form == Modifiers.Form.OUTPUTS
              ? problem.outputs().get(row).unit()
              : row == 0 ? result.setup().filled().objective().unit() : "";
      if (series.stream()
          .flatMapToDouble(each -> Arrays.stream(each.values()))
          .anyMatch(value -> value != 0)) {
        shown.add(charts.chart(name, Charts.axis("correction", unit), series));
      }
    }
    return new Page.Section(
        "Modifiers",
        "What is added to the controller's model. A slope is the change over the input's whole"
            + " range.",
        shown);
  }

  private Page.Section health() {
    List<List<String>> table = new ArrayList<>();
    table.add(
        Stream.concat(
                Stream.of(history instanceof EvaluationHistory ? "evaluations" : "samples"),
                Arrays.stream(Outcome.values()).map(Outcome::label))
            .toList());
    for (String column : List.of(Columns.ESTIMATOR_STATUS, Columns.CONTROLLER_STATUS)) {
      double[] outcomes = history.column(column);
      table.add(
          Stream.concat(
                  Stream.of(column.replace(".status", "")),
                  Arrays.stream(Outcome.values())
                      .map(
                          outcome ->
                              Long.toString(
                                  Arrays.stream(outcomes)
                                      .filter(each -> each == outcome.ordinal())
                                      .count())))
              .toList());
    }
    String times =
        result.summary().computeTime().entrySet().stream()
            .map(
                phase ->
                    phase.getKey()
                        + " "
                        + Figures.digits(1e3 * phase.getValue() / history.count(), 2))
            .collect(Collectors.joining(", "));
    String thinned =
        history.stride() > 1
            ? " Charts and counts are of one sample in "
                + history.stride()
                + "; trajectory.csv has all."
            : "";
    return new Page.Section(
        "Solver health",
        "Milliseconds a sample, start-up included: " + times + "." + thinned,
        List.of(
            charts.chart(
                "Controller",
                "iterations",
                List.of(series("iterations", Page.Style.STEPS, 0, Columns.ITERATIONS)))),
        table,
        null);
  }
}
