package io.optiloop.orchestrator.internal.report;

import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.EventHistory;
import io.optiloop.orchestrator.internal.record.History;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The sections of a run's report on what the loop learnt and noticed. */
final class LearningSections {
  private LearningSections() {}

  static Page.Section parameters(Result result, Charts charts) {
    List<List<String>> table = new ArrayList<>();
    List<Page.Chart> shown = new ArrayList<>();
    List<Parameter> all = result.setup().problem().learnt();
    for (int j = 0; j < all.size(); j++) {
      Parameter parameter = all.get(j);
      Summary.Learnt learnt = result.summary().parameters().get(parameter.name());
      if (learnt != null) {
        String label = Charts.axis(parameter.name(), parameter.variable().unit());
        table.add(
            List.of(
                label,
                withDeviation(learnt.model(), learnt.priorSd()),
                withDeviation(learnt.value(), learnt.sd()),
                learnt.model() == 0
                    ? ""
                    : String.format(
                        Locale.ROOT,
                        "%+.1f%%",
                        100 * (learnt.value() - learnt.model()) / Math.abs(learnt.model()))));
        shown.add(charts.chart(parameter.name(), label, course(result.history(), parameter, j)));
      }
    }
    if (!table.isEmpty()) {
      table.add(0, List.of("parameter", "model", "learnt", "change"));
    }
    return new Page.Section(
        "Parameters",
        "The table gives one standard deviation, and the bands two. Where the model's structure is"
            + " wrong, a learnt value makes up for that, and need not be the plant's.",
        shown,
        table,
        null);
  }

  private static String withDeviation(double value, double deviation) {
    return Figures.digits(value, 4) + " ± " + Figures.digits(deviation, 2);
  }

  private static List<Page.Series> course(History history, Parameter parameter, int index) {
    double[] values = history.column(Columns.parameter(parameter.name()));
    double[] deviations =
        history.entries().stream()
            .mapToDouble(
                entry -> index < entry.deviations().length ? entry.deviations()[index] : Double.NaN)
            .toArray();
    return List.of(
        new Page.Series("", Page.Style.BAND, 0, Points.along(values, -2, deviations)),
        new Page.Series("", Page.Style.BAND, 0, Points.along(values, 2, deviations)),
        new Page.Series("learnt", Page.Style.LINE, 0, values),
        new Page.Series(
            "model", Page.Style.LIMIT, -1, Points.of(values.length, k -> parameter.value())));
  }

  static Page.Section events(Result result) {
    EventHistory events = result.history().events();
    Figures.Clock clock = Figures.Clock.of(result.setup());
    List<List<String>> table = new ArrayList<>();
    for (EventHistory.Noticed each : events.latest()) {
      table.add(
          List.of(
              clock.text(each.step() * result.setup().problem().sample()),
              each.event().subject(),
              each.event().text()));
    }
    String note =
        events.count() > table.size()
            ? "The last " + table.size() + " of " + events.count() + "; events.csv has all."
            : "What the loop noticed, as in events.csv.";
    if (!table.isEmpty()) {
      table.add(0, List.of("time", "subject", "what happened"));
    }
    return new Page.Section("Events", note, List.of(), table, null);
  }
}
