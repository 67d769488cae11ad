package io.optiloop.orchestrator.internal.web;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.report.Charts;
import io.optiloop.orchestrator.internal.report.Figures;
import io.optiloop.orchestrator.internal.report.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.stat.StatUtils;

/** The live page's charts. */
final class Trends {
  private final Setup setup;
  private final ControlProblem problem;
  private final WatchedRun.Moment now;
  private final Figures.Clock clock;

  /** The samples to draw. Where the run was down there is a hole, which breaks the lines. */
  private final List<Optional<Entry>> points = new ArrayList<>();

  private final double[] times;

  Trends(Setup setup, WatchedRun.Moment now) {
    this.setup = setup;
    this.now = now;
    problem = setup.problem();
    List<Entry> entries = now.trend();
    int count = entries.size();
    clock = Figures.Clock.over(count == 0 ? 0 : entries.get(count - 1).step() * problem.sample());
    double usual =
        StatUtils.percentile(
            Points.of(
                Math.max(0, count - 1),
                k -> (double) (entries.get(k + 1).step() - entries.get(k).step())),
            50);
    for (int k = 0; k < count; k++) {
      if (k > 0 && (double) (entries.get(k).step() - entries.get(k - 1).step()) > 3 * usual) {
        points.add(Optional.empty());
      }
      points.add(Optional.of(entries.get(k)));
    }
    times =
        values(
            onWallClock()
                ? column(Columns.TIMESTAMP)
                : entry -> entry.step() * problem.sample() / clock.seconds());
    // A chart needs ascending times, also at a hole and after the machine's clock was set back.
    for (int k = 1; k < times.length; k++) {
      times[k] = times[k] > times[k - 1] ? times[k] : times[k - 1] + 1e-6;
    }
  }

  boolean onWallClock() {
    return !setup.plant().simulated() && now.names().contains(Columns.TIMESTAMP);
  }

  /** Nobody knows a real plant's unmeasured disturbances. */
  static boolean isKnown(Setup setup, int condition) {
    return setup.plant().simulated()
        || setup.problem().conditions().get(condition).kind() != ExogenousSignal.Kind.UNMEASURED;
  }

  private ToDoubleFunction<Entry> column(String name) {
    int index = now.names().indexOf(name);
    return entry -> index < 0 ? Double.NaN : entry.values()[index];
  }

  private double[] values(ToDoubleFunction<Entry> value) {
    return Points.of(
        points.size(), k -> points.get(k).map(value::applyAsDouble).orElse(Double.NaN));
  }

  private Page.Series series(
      String label, Page.Style style, int colour, ToDoubleFunction<Entry> value) {
    return new Page.Series(label, style, colour, values(value));
  }

  private Page.Chart chart(String title, String unit, Page.Series... series) {
    return new Page.Chart(
        Charts.axis(title, unit),
        onWallClock() ? "time" : Charts.axis("time", clock.unit()),
        "",
        times,
        List.of(series));
  }

  List<Page.Chart> charts() {
    List<Page.Chart> charts = new ArrayList<>();
    if (points.isEmpty()) {
      return charts;
    }
    charts.add(objective());
    IntStream.range(0, problem.inputs().size()).mapToObj(this::input).forEach(charts::add);
    IntStream.range(0, problem.economics().constraints().size())
        .mapToObj(this::constraint)
        .forEach(charts::add);
    IntStream.range(0, problem.outputs().size())
        .filter(o -> problem.outputs().get(o).measured())
        .mapToObj(this::measurement)
        .forEach(charts::add);
    for (int c = 0; c < problem.conditions().size(); c++) {
      int index = c;
      ExogenousSignal condition = problem.conditions().get(c);
      Page.Series series = series("value", Page.Style.STEPS, 0, entry -> entry.conditions()[index]);
      if (isKnown(setup, c)
          && Arrays.stream(series.values()).filter(Double::isFinite).distinct().count() > 1) {
        charts.add(chart(condition.name(), condition.unit(), series));
      }
    }
    return charts;
  }

  private Page.Chart objective() {
    String name = problem.economics().maximize() ? "Profit" : "Cost";
    String unit = Objects.requireNonNullElse(setup.filled().objective().unit(), "");
    if (setup.filled().batches().isEmpty()) {
      return chart(name, unit, series("value", Page.Style.LINE, 0, Entry::objective));
    }
    List<BatchHistory.Batch> batches = now.batches();
    double[] ends = Points.of(batches.size(), k -> batches.get(k).end().objective());
    return new Page.Chart(
        Charts.axis(name + " of each batch", unit),
        "batch",
        "",
        Points.of(batches.size(), k -> (double) batches.get(k).number()),
        List.of(
            new Page.Series("value", Page.Style.LINE, 0, ends),
            new Page.Series("", Page.Style.POINTS, 0, ends)));
  }

  private Page.Chart input(int i) {
    Input input = problem.inputs().get(i);
    Function<Entry, Authority.Access> access =
        entry -> entry.supervision().authority().access(problem, i);
    return chart(
        input.name(),
        input.unit(),
        series("advice", Page.Style.STEPS, 1, entry -> Panels.advice(problem, entry, i)),
        series("value", Page.Style.STEPS, 0, entry -> entry.positions()[i]),
        series("limits", Page.Style.LIMIT, -1, entry -> access.apply(entry).low()),
        series("", Page.Style.LIMIT, -1, entry -> access.apply(entry).high()));
  }

  private Page.Chart constraint(int c) {
    Relation relation = problem.economics().constraints().get(c);
    boolean left = Columns.limitIsLeft(problem, relation);
    ToDoubleFunction<Entry> limit = column(left ? Columns.left(c + 1) : Columns.right(c + 1));
    BatchTiming batches = setup.filled().batches().orElse(null);
    LongPredicate binds = step -> batches == null || batches.binds(c, step);
    boolean along = batches == null || c >= batches.endConstraints();
    return chart(
        relation.text(),
        "",
        series(
            "value", Page.Style.LINE, 0, column(left ? Columns.right(c + 1) : Columns.left(c + 1))),
        series(
            "limit",
            along ? Page.Style.LIMIT : Page.Style.POINTS,
            4,
            entry -> binds.test(entry.step()) ? limit.applyAsDouble(entry) : Double.NaN));
  }

  /** Only believed readings are drawn, since one of -9999 would flatten the rest. */
  private Page.Chart measurement(int o) {
    Output output = problem.outputs().get(o);
    Page.Series read =
        series("reading", Page.Style.POINTS, 1, entry -> entry.supervision().believed().get(o));
    String estimate = Columns.estimate(output.name());
    return now.names().contains(estimate)
        ? chart(
            output.name(),
            output.unit(),
            read,
            series("estimate", Page.Style.LINE, 0, column(estimate)))
        : chart(output.name(), output.unit(), read);
  }
}
