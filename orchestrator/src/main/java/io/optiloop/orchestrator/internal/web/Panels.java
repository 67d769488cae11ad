package io.optiloop.orchestrator.internal.web;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.InputMode;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.experiments.internal.files.Keys;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.Excess;
import io.optiloop.orchestrator.internal.report.Charts;
import io.optiloop.orchestrator.internal.report.Figures;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The live page's tables of the latest sample. */
final class Panels {
  private final Setup setup;
  private final ControlProblem problem;
  private final WatchedRun.Moment now;
  private final Entry last;

  Panels(Setup setup, WatchedRun.Moment now, Entry last) {
    this.setup = setup;
    this.now = now;
    this.last = last;
    problem = setup.problem();
  }

  List<WatchView.Panel> all() {
    return List.of(
        panel(
            "Inputs",
            List.of("", "mode", "value", "advice", "low", "", "high"),
            IntStream.range(0, problem.inputs().size()),
            this::input),
        panel(
            "Measurements",
            List.of("", "validity", "reading", "estimate", ""),
            IntStream.range(0, problem.outputs().size())
                .filter(o -> problem.outputs().get(o).measured()),
            this::measurement),
        panel(
            "Constraints",
            List.of("", "", "value", "limit"),
            IntStream.range(0, last.excesses().size()),
            this::constraint),
        panel(
            "Disturbances and prices",
            List.of("", "", "value"),
            IntStream.range(0, problem.conditions().size())
                .filter(
                    c ->
                        Trends.isKnown(setup, c)
                            && now.names().contains(problem.conditionNames().get(c))),
            this::condition));
  }

  private static WatchView.Panel panel(
      String heading,
      List<String> columns,
      IntStream indexes,
      IntFunction<List<WatchView.Cell>> row) {
    return new WatchView.Panel(heading, columns, indexes.mapToObj(row).toList());
  }

  private static WatchView.Cell number(double value) {
    return WatchView.Cell.of(Double.isNaN(value) ? "–" : Figures.digits(value, 5));
  }

  private static WatchView.Cell quiet(double value) {
    return WatchView.Cell.quiet(number(value).text());
  }

  private double value(String column) {
    int index = now.names().indexOf(column);
    return index < 0 ? Double.NaN : last.values()[index];
  }

  /** NaN for an input that the plan takes as given. */
  static double advice(ControlProblem problem, Entry entry, int input) {
    Authority authority = entry.supervision().authority();
    boolean planned =
        authority.action() == Authority.Action.ADVISE
            || authority.access(problem, input).mode() == InputMode.AUTO;
    return planned ? entry.supervision().advice().get(input) : Double.NaN;
  }

  private List<WatchView.Cell> input(int i) {
    Input input = problem.inputs().get(i);
    Authority.Access access = last.supervision().authority().access(problem, i);
    double value = last.positions()[i];
    double advice = advice(problem, last, i);
    double change = (advice - value) / input.range();
    boolean probing =
        access.mode() == InputMode.AUTO
            && Math.abs(last.inputs()[i] - last.intended()[i]) > Authority.ROUNDING * input.range();
    WatchView.Tone tone =
        switch (access.mode()) {
          case AUTO -> WatchView.Tone.NORMAL;
          case ADVICE, OFF, MANUAL -> WatchView.Tone.NOTICE;
          case OUTSIDE, UNKNOWN -> WatchView.Tone.WARNING;
        };
    return List.of(
        WatchView.Cell.of(Charts.axis(input.name(), input.unit())),
        new WatchView.Cell(Keys.of(access.mode()) + (probing ? ", probing" : ""), tone),
        number(value),
        WatchView.Cell.of(
            (change > 1e-3 ? "▲ " : change < -1e-3 ? "▼ " : "") + number(advice).text()),
        quiet(access.low()),
        new WatchView.Cell(
            "",
            WatchView.Tone.PLAIN,
            new WatchView.Gauge(
                input.scale(access.low()),
                input.scale(access.high()),
                input.scale(value),
                input.scale(advice))),
        quiet(access.high()));
  }

  private List<WatchView.Cell> measurement(int o) {
    Output output = problem.outputs().get(o);
    WatchedRun.Reading reading = now.readings().get(o);
    WatchView.Tone tone =
        switch (reading.validity()) {
          case GOOD -> WatchView.Tone.NORMAL;
          case WAITING -> WatchView.Tone.NOTICE;
          case SET_ASIDE, FROZEN, MISSING -> WatchView.Tone.WARNING;
        };
    long age = reading.step() < 0 ? 0 : last.step() - reading.step();
    return List.of(
        WatchView.Cell.of(Charts.axis(output.name(), output.unit())),
        new WatchView.Cell(Keys.of(reading.validity()).replace('-', ' '), tone),
        tone == WatchView.Tone.NORMAL ? number(reading.value()) : quiet(reading.value()),
        quiet(value(Columns.estimate(output.name()))),
        WatchView.Cell.quiet(age == 0 ? "" : Overview.length(age * problem.sample()) + " old"));
  }

  /** By more than the sensors' noise excuses, as in a report. */
  static boolean isBroken(Setup setup, Entry entry, int constraint) {
    Excess excess = entry.excesses().get(constraint);
    return entry.violations()[constraint] > 0
        && setup.problem().economics().violation(constraint + 1, excess.value())
            > excess.allowedOnce();
  }

  private List<WatchView.Cell> constraint(int c) {
    Relation relation = problem.economics().constraints().get(c);
    Excess excess = last.excesses().get(c);
    boolean left = Columns.limitIsLeft(problem, relation);
    WatchView.Cell state;
    if (setup.filled().batches().filter(each -> !each.binds(c, last.step())).isPresent()) {
      state = WatchView.Cell.quiet("not due");
    } else if (Double.isNaN(excess.value())) {
      state = new WatchView.Cell("unknown", WatchView.Tone.WARNING);
    } else if (isBroken(setup, last, c)) {
      state = new WatchView.Cell("broken", WatchView.Tone.ALARM);
    } else {
      boolean near = !relation.equality() && excess.value() > -excess.allowedOnce();
      state =
          near
              ? new WatchView.Cell("at its limit", WatchView.Tone.NOTICE)
              : new WatchView.Cell("kept", WatchView.Tone.NORMAL);
    }
    if (!setup.plant().simulated() && !Double.isNaN(excess.value()) && restsOnEstimate(relation)) {
      WatchView.Tone tone =
          state.tone() == WatchView.Tone.ALARM ? state.tone() : WatchView.Tone.WARNING;
      state = new WatchView.Cell(state.text() + ", by estimate", tone);
    }
    return List.of(
        WatchView.Cell.of(relation.text()),
        state,
        number(value(left ? Columns.right(c + 1) : Columns.left(c + 1))),
        quiet(value(left ? Columns.left(c + 1) : Columns.right(c + 1))));
  }

  private boolean restsOnEstimate(Relation relation) {
    return IntStream.range(0, problem.outputs().size())
        .anyMatch(
            o ->
                relation.excess().names().contains(problem.outputNames().get(o))
                    && now.readings().get(o).validity() != WatchedRun.Validity.GOOD);
  }

  private List<WatchView.Cell> condition(int c) {
    ExogenousSignal condition = problem.conditions().get(c);
    double value = last.conditions()[c];
    return List.of(
        WatchView.Cell.of(Charts.axis(condition.name(), condition.unit())),
        Double.isNaN(value)
            ? new WatchView.Cell("missing", WatchView.Tone.WARNING)
            : WatchView.Cell.quiet(Keys.of(condition.kind())),
        number(value));
  }
}
