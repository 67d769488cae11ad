package io.optiloop.orchestrator.internal.fit;

import io.optiloop.control.internal.fitting.HistoryFit;
import io.optiloop.control.internal.fitting.HoldOut;
import io.optiloop.control.internal.fitting.InputEvidence;
import io.optiloop.control.internal.fitting.Period;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.orchestrator.internal.report.Charts;
import io.optiloop.orchestrator.internal.report.Figures;
import io.optiloop.orchestrator.internal.report.Page;
import io.optiloop.orchestrator.internal.report.Verdict;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The report of a fit. */
final class FitReport {
  private static final int MAX_POINTS = 2400;

  private final FitSummary summary;
  private final HistoryFit fit;
  private final ControlProblem problem;
  private final List<Period> periods;

  FitReport(FitSummary summary, HistoryFit fit, ControlProblem problem, List<Period> periods) {
    this.summary = summary;
    this.fit = fit;
    this.problem = problem;
    this.periods = periods;
  }

  Page page(Verdict verdict) {
    return new Page(
        summary.experiment() + ": fitted to " + summary.data().file(),
        verdict.headline(),
        verdict.good(),
        verdict.facts(),
        List.of(),
        List.of(inputs(), constraints(), parameters(), test()));
  }

  private static String number(double value) {
    return Double.isNaN(value) ? "" : Figures.digits(value, 3);
  }

  private Page.Section inputs() {
    List<List<String>> table = new ArrayList<>();
    table.add(List.of("input", "at the end", "advised", "visited", "bounds", "the data"));
    List<Page.Chart> charts = new ArrayList<>();
    List<double[]> rows = periods.stream().flatMap(each -> Arrays.stream(each.inputs())).toList();
    for (Input input : problem.inputs()) {
      InputEvidence evidence = fit.inputs().get(charts.size());
      double advised = summary.advice().getOrDefault(input.name(), Double.NaN);
      String label = Charts.axis(input.name(), input.unit());
      table.add(
          List.of(
              label,
              Figures.digits(summary.present().getOrDefault(input.name(), Double.NaN), 5),
              Double.isNaN(advised) ? "" : Figures.digits(advised, 5),
              Figures.digits(evidence.low(), 4) + " to " + Figures.digits(evidence.high(), 4),
              Figures.digits(input.min(), 4) + " to " + Figures.digits(input.max(), 4),
              switch (evidence.finding()) {
                case ENOUGH -> "show its effect";
                case HARDLY_MOVED -> "say too little: it hardly moved";
                case MOVED_WITH_OTHERS -> "say too little: it only moved with others";
                case LOST_IN_NOISE -> "say too little: its moves are lost in the noise";
              }));
      double[] values = thinned(rows, charts.size());
      List<Page.Series> series = new ArrayList<>();
      series.add(new Page.Series(input.name(), Page.Style.STEPS, 0, values));
      if (!Double.isNaN(advised)) {
        series.add(
            new Page.Series(
                "advised", Page.Style.LIMIT, 2, Points.of(values.length, k -> advised)));
      }
      charts.add(chart(input.name(), label, "fitted time", rows.size(), series));
    }
    Map<String, Double> beyond = summary.beyond();
    return new Page.Section(
        "Inputs",
        "The advice is for the steady state, under the conditions at the history's end, and stays"
            + " near the inputs that the plant has had."
            + (beyond == null
                ? ""
                : " The fitted model's optimum lies beyond them, untested, at "
                    + Figures.inputs(problem, beyond)
                    + "."),
        charts,
        table,
        null);
  }

  private Page.Section constraints() {
    List<List<String>> table = new ArrayList<>();
    for (FitSummary.Room room : summary.constraints()) {
      table.add(
          List.of(
              room.constraint(),
              number(room.present()),
              number(room.advised()),
              number(room.sd())));
    }
    if (!table.isEmpty()) {
      table.add(
          0, List.of("constraint", "room at the end", "room if advised", "standard deviation"));
    }
    return new Page.Section(
        "Constraints",
        "The room is how far the steady value is expected to be from its limit. It is negative"
            + " where the limit is broken.",
        List.of(),
        table,
        null);
  }

  /** With a header, unless there are no parameters. */
  List<List<String>> parameterTable() {
    List<List<String>> table = new ArrayList<>();
    for (Parameter parameter : problem.learnt()) {
      String name = parameter.name();
      FitSummary.Fitted fitted = Objects.requireNonNull(summary.parameters().get(name));
      List<String> partners =
          summary.correlated().stream()
              .filter(pair -> pair.first().equals(name) || pair.second().equals(name))
              .map(pair -> pair.first().equals(name) ? pair.second() : pair.first())
              .toList();
      String others = String.join(", ", partners);
      table.add(
          List.of(
              Charts.axis(name, parameter.variable().unit()),
              FitVerdict.withDeviation(fitted.model(), fitted.priorSd(), 4),
              FitVerdict.withDeviation(fitted.value(), fitted.sd(), 3),
              fitted.determined()
                  ? partners.isEmpty() ? "determine it" : "determine it, but it goes with " + others
                  : partners.isEmpty() ? "say little about it" : "cannot tell it from " + others));
    }
    if (!table.isEmpty()) {
      table.add(0, List.of("parameter", "model", "fitted", "the data"));
    }
    return table;
  }

  private Page.Section parameters() {
    return new Page.Section(
        "Parameters",
        "Each with one standard deviation. To use the values, put them under model.set.",
        List.of(),
        parameterTable(),
        null);
  }

  private Page.Section test() {
    List<List<String>> table = new ArrayList<>();
    table.add(
        List.of(
            "measurement",
            "before",
            "after",
            "corrected",
            "variation",
            "noise",
            "wander",
            "readings",
            "set aside"));
    List<Page.Chart> charts = new ArrayList<>();
    HoldOut test = fit.holdOut();
    for (int o = 0; o < problem.outputs().size(); o++) {
      Output output = problem.outputs().get(o);
      FitSummary.Errors errors = summary.measurements().get(output.name());
      if (errors == null) {
        continue;
      }
      String label = Charts.axis(output.name(), output.unit());
      table.add(
          Stream.of(
                  Stream.of(label),
                  DoubleStream.of(
                          errors.before(),
                          errors.after(),
                          errors.corrected(),
                          errors.variation(),
                          errors.noise(),
                          errors.wander())
                      .mapToObj(FitReport::number),
                  LongStream.of(errors.used(), errors.setAside()).mapToObj(Long::toString))
              .flatMap(Function.identity())
              .toList());
      List<Page.Series> series = new ArrayList<>();
      series.add(new Page.Series("measured", Page.Style.POINTS, 1, thinned(test.readings(), o)));
      series.add(new Page.Series("before", Page.Style.LINE, -1, thinned(test.before(), o)));
      series.add(new Page.Series("after", Page.Style.LINE, 0, thinned(test.after(), o)));
      if (Math.abs(errors.corrected() - errors.after()) > 0) {
        series.add(new Page.Series("corrected", Page.Style.LINE, 2, thinned(test.corrected(), o)));
      }
      if (!Double.isNaN(errors.after())) {
        charts.add(chart(output.name(), label, "held-out time", test.readings().size(), series));
      }
    }
    return new Page.Section(
        "The test on unseen data",
        "The model was fitted to the first three quarters, and then run on the last quarter's"
            + " inputs alone. The errors are root mean squares: before the fit, after it, and with"
            + " the learnt correction for a wrong structure. The variation is the readings' own"
            + " standard deviation. Noise and wander are the fast and the slow part of what the"
            + " whole fit leaves.",
        charts,
        table,
        null);
  }

  private static int stride(int rows) {
    return 1 + (rows - 1) / MAX_POINTS;
  }

  private static double[] thinned(List<double[]> rows, int column) {
    int stride = stride(rows.size());
    return Points.of((rows.size() + stride - 1) / stride, k -> rows.get(k * stride)[column]);
  }

  private Page.Chart chart(
      String title, String up, String across, int rows, List<Page.Series> series) {
    Figures.Clock clock = Figures.Clock.over(rows * problem.sample());
    return new Page.Chart(
        title,
        Charts.axis(periods.size() > 1 ? across + ", without gaps" : across, clock.unit()),
        up,
        Points.of(
            series.get(0).values().length,
            k -> k * stride(rows) * problem.sample() / clock.seconds()),
        series);
  }
}
