package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.EvaluationHistory;
import io.optiloop.orchestrator.internal.record.History;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The content of summary.json. Times are in seconds; gap and violations are in percent.
 *
 * @param samples the rows recorded
 * @param constraintViolation the largest of any constraint at any sample
 * @param computeTime by actor, on the wall clock
 * @param optimumUnknown why there is no optimum, although the plant has steady states
 * @param gapScale what the gap is a percentage of
 * @param events how many there were
 * @param evaluations null unless the rows are plant evaluations
 * @param lostRows those that a full disk did not take; null if there are none
 */
public record Summary(
    int format,
    Status status,
    String name,
    @Nullable String error,
    long samples,
    Map<String, Double> finalInputs,
    double finalObjective,
    double totalObjective,
    double constraintViolation,
    List<Violation> constraints,
    long failedSolves,
    Map<String, Double> computeTime,
    @Nullable Point optimum,
    @Nullable Double steadyObjective,
    @Nullable Double gap,
    @Nullable Double settlingTime,
    @Nullable Evaluations evaluations,
    @Nullable Double gapScale,
    @Nullable String optimumUnknown,
    @Nullable Gain gain,
    List<Hindrance> heldBackBy,
    Map<String, Learnt> parameters,
    long events,
    @Nullable Schedule schedule,
    @Nullable Campaign batches,
    @Nullable Long lostRows) {

  /** The version of a result folder's format. */
  public static final int FORMAT = 1;

  /** How a run ended. A run that was killed stays {@code running}. */
  public enum Status {
    RUNNING,
    COMPLETED,
    FAILED,
    INTERRUPTED
  }

  /**
   * How far a constraint was broken, in percent of its limit.
   *
   * @param worst at any sample
   * @param settled the worst once the run had settled
   * @param last the mean of the last samples
   * @param broken whether that is more than the sensors' noise excuses
   */
  public record Violation(
      String constraint, double worst, @Nullable Double settled, double last, boolean broken) {}

  /**
   * A parameter as it was learnt by the end.
   *
   * @param model the value that the model gives it
   * @param priorSd its standard deviation before the run
   */
  public record Learnt(double value, double sd, double model, double priorSd) {}

  /** A steady optimum. */
  public record Point(Map<String, Double> inputs, double objective, boolean feasible) {}

  /** Sums up a run, of which any part may have been recorded. */
  public static Summary of(
      Setup setup,
      Status status,
      @Nullable String error,
      History history,
      Assessment assessment,
      Map<String, Double> computeTime) {
    Scores scores = assessment.scores();
    ControlProblem problem = setup.problem();
    List<Entry> entries = history.entries();
    Optional<Entry> last =
        (history instanceof BatchHistory ? history.ending() : entries)
            .stream().filter(entry -> !entry.probe()).reduce((earlier, later) -> later);
    Long settled = scores == null ? null : scores.settled();
    List<Violation> violations =
        IntStream.range(0, problem.economics().constraints().size())
            .mapToObj(c -> violation(problem.economics(), c, history, settled))
            .toList();
    return new Summary(
        FORMAT,
        status,
        setup.name(),
        error,
        history.rows() - history.lostRows(),
        setup.namedInputs(
            last.map(Entry::inputs).orElse(problem.startInputs()),
            problem.outputNames().stream()
                .mapToInt(history.names()::indexOf)
                .mapToDouble(
                    column ->
                        column < 0 || last.isEmpty() ? Double.NaN : last.get().values()[column])
                .toArray()),
        last.map(Entry::objective).orElse(Double.NaN),
        Gain.total(setup, history.objectiveSum()),
        largest(violations.stream().mapToDouble(Violation::worst)),
        violations,
        history.failedSolves(),
        computeTime,
        scores == null
            ? null
            : new Point(
                setup.namedInputs(scores.optimum().inputs(), scores.optimum().outputs()),
                scores.optimum().objective(),
                scores.optimum().feasible()),
        assessment.steadyObjective(),
        gap(problem.economics(), assessment),
        settled == null ? null : settled * problem.sample(),
        history instanceof EvaluationHistory evaluated
            ? Evaluations.of(problem, evaluated, scores)
            : null,
        scores == null ? null : scores.scale().at(scores.optimum().objective()),
        assessment.doubt(),
        assessment.gain(),
        status == Status.COMPLETED && !(history instanceof BatchHistory) && !setup.plansOverTime()
            ? Hindrance.of(problem, history, assessment)
            : List.of(),
        parameters(problem, history),
        history.events().count(),
        assessment.schedule(),
        assessment.campaign(),
        history.lostRows() > 0 ? history.lostRows() : null);
  }

  private static @Nullable Double gap(Economics economics, Assessment assessment) {
    if (assessment.scores() != null) {
      return Gain.known(assessment.scores().gap());
    }
    return assessment.schedule() != null
        ? assessment.schedule().gap(economics)
        : assessment.campaign() != null ? assessment.campaign().gap(economics) : null;
  }

  /**
   * In percent of the best. A run that beats it has done so by breaking a limit, which is told
   * apart.
   */
  static @Nullable Double shortfall(Economics economics, double reached, double best) {
    return Gain.known(Math.max(0, 100 * economics.objective(reached - best) / Math.abs(best)));
  }

  private static Violation violation(
      Economics economics, int c, History history, @Nullable Long settled) {
    List<Entry> ending =
        history.ending(c).stream().filter(entry -> Double.isFinite(entry.violations()[c])).toList();
    return new Violation(
        economics.constraints().get(c).text(),
        history.worstViolation(c),
        settled == null
            ? null
            : largest(
                history.entries().stream()
                    .filter(entry -> entry.step() >= settled && !entry.probe())
                    .mapToDouble(entry -> entry.violations()[c])),
        ending.stream().mapToDouble(entry -> entry.violations()[c]).average().orElse(0),
        ending.stream()
                .map(entry -> entry.excesses().get(c))
                .mapToDouble(
                    excess ->
                        economics.violation(c + 1, excess.value()) - excess.allowedOnAverage())
                .sum()
            > 0);
  }

  private static Map<String, Learnt> parameters(ControlProblem problem, History history) {
    Map<String, Learnt> found = new LinkedHashMap<>();
    List<Entry> entries = history.entries();
    double[] deviations =
        entries.isEmpty() ? new double[0] : entries.get(entries.size() - 1).deviations();
    for (int j = 0; j < deviations.length; j++) {
      Parameter parameter = problem.learnt().get(j);
      double value =
          entries.get(entries.size() - 1)
              .values()[history.names().indexOf(Columns.parameter(parameter.name()))];
      found.put(
          parameter.name(),
          new Learnt(value, deviations[j], parameter.value(), parameter.deviation()));
    }
    return found;
  }

  private static double largest(DoubleStream values) {
    return values.filter(Double::isFinite).max().orElse(0);
  }

  public static Map<String, Double> named(List<String> names, double[] values) {
    return new ValueVector(values).named(names);
  }
}
