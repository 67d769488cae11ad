package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.EventHistory;
import io.optiloop.orchestrator.internal.record.History;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Something that holds the loop back at the end of a run.
 *
 * @param subject the constraint, input or measurement
 * @param amount the mean back-off, the largest probe, the bound, or the readings set aside
 * @param cost in the objective's unit, where that is known
 */
public record Hindrance(
    Cause cause, String subject, @Nullable Double amount, @Nullable Double cost) {
  /** An input this share of its range from a bound is at it. */
  private static final double AT_BOUND = 1e-4;

  /** Why the loop earns less than it might. */
  public enum Cause {
    BACK_OFF,
    PROBING,
    BOUND,
    FROZEN_SENSOR,
    BAD_READINGS
  }

  static List<Hindrance> of(ControlProblem problem, History history, Assessment assessment) {
    List<Entry> ending = history.ending();
    List<Hindrance> found = new ArrayList<>();
    if (ending.isEmpty()) {
      return found;
    }
    Scores scores = assessment.scores();
    Optimum optimum = scores == null ? null : scores.optimum();
    for (int c = 0; c < problem.economics().constraints().size(); c++) {
      backOff(problem, ending, c, optimum).ifPresent(found::add);
    }
    probing(problem, ending, assessment.probeCost()).ifPresent(found::add);
    for (int i = 0; i < problem.inputs().size(); i++) {
      bound(problem.inputs().get(i), ending, i, optimum).ifPresent(found::add);
    }
    long from =
        history.count()
            - Math.min(EventHistory.MAX_KEPT, Math.max(History.TAIL, history.count() / 4));
    for (String name : problem.outputNames()) {
      int setAside = history.events().setAside(name, from);
      if (history.events().isFrozen(name)) {
        found.add(new Hindrance(Cause.FROZEN_SENSOR, name, null, null));
      } else if (setAside > 0) {
        found.add(new Hindrance(Cause.BAD_READINGS, name, (double) setAside, null));
      }
    }
    return found;
  }

  /** A margin holds the loop back only where the loop stands at it. */
  private static Optional<Hindrance> backOff(
      ControlProblem problem, List<Entry> ending, int c, @Nullable Optimum optimum) {
    double margin = mean(ending, entry -> entry.backOffs()[c]);
    double room = -mean(ending, entry -> entry.excesses().get(c).value());
    // Probes lead away from a limit, so the nearest sample shows where the loop stands.
    double least =
        ending.stream().mapToDouble(entry -> -entry.excesses().get(c).value()).min().orElseThrow();
    if (!(margin > 0
        && room > 0
        && least <= margin + mean(ending, entry -> entry.excesses().get(c).allowedOnce()))) {
      return Optional.empty();
    }
    Double cost =
        optimum == null || !optimum.feasible()
            ? null
            : positive(Math.abs(optimum.multipliers()[c]) * Math.min(margin, room));
    return Optional.of(
        new Hindrance(
            Cause.BACK_OFF, problem.economics().constraints().get(c).text(), margin, cost));
  }

  /** One for all inputs, whose amount is a percentage of the range. */
  private static Optional<Hindrance> probing(
      ControlProblem problem, List<Entry> ending, @Nullable Double cost) {
    List<String> names = new ArrayList<>();
    double largest = 0;
    for (int i = 0; i < problem.inputs().size(); i++) {
      double size = 0;
      for (Entry entry : ending) {
        size =
            Math.max(
                size,
                Math.abs(entry.inputs()[i] - entry.intended()[i])
                    / problem.inputs().get(i).range());
      }
      if (size > AT_BOUND) {
        names.add(problem.inputs().get(i).name());
      }
      largest = Math.max(largest, size);
    }
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Hindrance(
                Cause.PROBING,
                String.join(", ", names),
                100 * largest,
                cost == null ? null : positive(cost)));
  }

  /** A bound that the plant's optimum is known to be away from is not what holds the loop. */
  private static Optional<Hindrance> bound(
      Input input, List<Entry> ending, int i, @Nullable Optimum optimum) {
    double near = AT_BOUND * input.range();
    return Stream.of(input.min(), input.max())
        .filter(bound -> optimum == null || Math.abs(optimum.inputs()[i] - bound) <= near)
        .filter(
            bound ->
                mean(ending, entry -> Math.abs(entry.intended()[i] - bound) <= near ? 1 : 0) > 0.5)
        .findFirst()
        .map(bound -> new Hindrance(Cause.BOUND, input.name(), bound, null));
  }

  private static double mean(List<Entry> ending, ToDoubleFunction<Entry> value) {
    return ending.stream().mapToDouble(value).average().orElseThrow();
  }

  private static @Nullable Double positive(double cost) {
    return cost > 0 ? cost : null;
  }
}
