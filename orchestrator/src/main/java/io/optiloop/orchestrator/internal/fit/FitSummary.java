package io.optiloop.orchestrator.internal.fit;

import io.optiloop.control.internal.fitting.Advice;
import io.optiloop.control.internal.fitting.HistoryFit;
import io.optiloop.control.internal.fitting.HoldOut;
import io.optiloop.control.internal.fitting.InputEvidence;
import io.optiloop.control.internal.fitting.Period;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.experiments.internal.history.HistoryFile;
import io.optiloop.models.internal.language.Relation;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The content of fit.json. A figure that is not known is null.
 *
 * @param correlated the pairs of parameters that the data hardly tell apart
 * @param structureWrong whether the data show an error that no parameter values explain
 * @param tooLittle the inputs whose effects the data do not show
 * @param present the inputs at the history's end
 * @param advice empty if there is none, and {@code noAdvice} then says why
 * @param beyond the fitted model's optimum, if it lies beyond the data
 */
public record FitSummary(
    int format,
    String experiment,
    Data data,
    boolean converged,
    Map<String, Fitted> parameters,
    List<Pair> correlated,
    boolean structureWrong,
    Map<String, Errors> measurements,
    Map<String, InputEvidence> inputs,
    List<String> tooLittle,
    Map<String, Double> present,
    Map<String, Double> advice,
    @Nullable String noAdvice,
    @Nullable Benefit gain,
    List<Room> constraints,
    @Nullable Map<String, Double> beyond) {

  public static final int FORMAT = 1;
  public static final String FILE = "fit.json";

  private static final double CORRELATED = 0.95;

  /**
   * The history, in samples.
   *
   * @param from on the file's own clock; null if it has no dates
   * @param used those that were fitted
   * @param tested those that the errors are of
   */
  public record Data(
      String file,
      @Nullable String from,
      @Nullable String to,
      int samples,
      long gaps,
      int used,
      int tested) {}

  /** A parameter, which is determined if the data have at least halved its deviation. */
  public record Fitted(double value, double sd, double model, double priorSd, boolean determined) {}

  /** Two parameters whose errors go together. */
  public record Pair(String first, String second, double correlation) {}

  /**
   * Root-mean-square errors on the held-out readings, and what the whole fit leaves.
   *
   * @param variation the standard deviation of all the kept readings themselves
   */
  public record Errors(
      double before,
      double after,
      double corrected,
      double variation,
      double noise,
      double wander,
      double wanderTime,
      long used,
      long setAside) {}

  /**
   * By how much the advice betters the objective.
   *
   * @param present the objective that is expected at the present inputs
   * @param fullMargins whether each limit is kept by two standard deviations
   */
  public record Benefit(double value, double sd, double present, boolean fullMargins) {}

  /** How far a constraint is expected to be from its limit; negative if it is broken. */
  public record Room(String constraint, double present, double advised, double sd) {}

  static FitSummary of(
      String name,
      ControlProblem problem,
      HistoryFile history,
      List<Period> periods,
      HistoryFit fit) {
    List<String> names = problem.inputNames();
    Map<String, InputEvidence> inputs = new LinkedHashMap<>();
    names.forEach(input -> inputs.put(input, fit.inputs().get(inputs.size())));
    Period last = periods.get(periods.size() - 1);
    Advice.Given given = fit.advice() instanceof Advice.Given advice ? advice : null;
    return new FitSummary(
        FORMAT,
        name,
        data(history, periods, fit),
        fit.converged(),
        parameters(problem, fit),
        correlated(problem, fit),
        fit.structureWrong(),
        errors(problem, fit),
        inputs,
        inputs.entrySet().stream()
            .filter(input -> input.getValue().finding() != InputEvidence.Finding.ENOUGH)
            .map(Map.Entry::getKey)
            .toList(),
        new ValueVector(last.inputs()[last.rows() - 1]).named(names),
        given == null ? Map.of() : new ValueVector(given.inputs()).named(names),
        fit.advice() instanceof Advice.Withheld withheld ? withheld.reason() : null,
        given == null
            ? null
            : new Benefit(given.gain(), given.deviation(), given.present(), given.safe()),
        given == null ? List.of() : rooms(problem, given),
        given == null || given.beyond().length == 0
            ? null
            : new ValueVector(given.beyond()).named(names));
  }

  private static Data data(HistoryFile history, List<Period> periods, HistoryFit fit) {
    List<HistoryFile.Row> rows = history.rows();
    return new Data(
        history.path().toString(),
        history.clock(0).map(LocalDateTime::toString).orElse(null),
        history.clock(rows.get(rows.size() - 1).step()).map(LocalDateTime::toString).orElse(null),
        rows.size(),
        rows.stream().filter(HistoryFile.Row::afterGap).count() - 1,
        periods.stream().mapToInt(Period::rows).sum(),
        fit.holdOut().readings().size());
  }

  private static Map<String, Fitted> parameters(ControlProblem problem, HistoryFit fit) {
    Map<String, Fitted> all = new LinkedHashMap<>();
    for (Parameter parameter : problem.learnt()) {
      double value = fit.values()[all.size()];
      double sd = fit.deviations()[all.size()];
      double prior = parameter.deviation() * (parameter.relative() ? value / parameter.value() : 1);
      all.put(
          parameter.name(),
          new Fitted(value, sd, parameter.value(), parameter.deviation(), sd < prior / 2));
    }
    return all;
  }

  private static List<Pair> correlated(ControlProblem problem, HistoryFit fit) {
    List<Parameter> all = problem.learnt();
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      for (int j = i + 1; j < all.size(); j++) {
        if (Math.abs(fit.correlations()[i][j]) > CORRELATED) {
          pairs.add(new Pair(all.get(i).name(), all.get(j).name(), fit.correlations()[i][j]));
        }
      }
    }
    return pairs;
  }

  private static Map<String, Errors> errors(ControlProblem problem, HistoryFit fit) {
    Map<String, Errors> all = new LinkedHashMap<>();
    HoldOut test = fit.holdOut();
    for (int o = 0; o < problem.outputs().size(); o++) {
      HistoryFit.Scatter scatter = fit.scatters().get(o);
      if (problem.outputs().get(o).measured()) {
        all.put(
            problem.outputs().get(o).name(),
            new Errors(
                test.error(test.before(), o),
                test.error(test.after(), o),
                test.error(test.corrected(), o),
                scatter.variation(),
                scatter.noise(),
                scatter.wander(),
                scatter.wander() > 0 ? scatter.memory() : Double.NaN,
                scatter.used(),
                scatter.setAside()));
      }
    }
    return all;
  }

  private static List<Room> rooms(ControlProblem problem, Advice.Given given) {
    List<Room> rooms = new ArrayList<>();
    for (Relation relation : problem.economics().constraints()) {
      Advice.Room room = given.limits().get(rooms.size());
      rooms.add(new Room(relation.text(), room.present(), room.advised(), room.deviation()));
    }
    return rooms;
  }
}
