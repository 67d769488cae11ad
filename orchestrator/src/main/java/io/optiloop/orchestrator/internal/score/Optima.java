package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.steady.Equilibria;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.control.internal.steady.SteadyOptimizer;
import io.optiloop.experiments.internal.plant.SteadyPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.orchestrator.internal.record.NonFiniteDiagnostics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The steady optima of an experiment's plant and model, under the conditions at its start.
 *
 * @param plantAtModel the plant's steady state at the model's optimal inputs
 * @param analysis what steady-state adaptation can do with the model
 */
public record Optima(
    Point plant, @Nullable Point model, @Nullable Point plantAtModel, @Nullable Analysis analysis) {

  /** A steady state. */
  public record Point(
      Map<String, Double> inputs,
      double objective,
      Map<String, Double> outputs,
      boolean feasible,
      List<Limit> constraints) {}

  /**
   * A constraint at a steady state.
   *
   * @param excess positive if it is broken
   * @param multiplier what the objective would gain from one more unit of room
   */
  public record Limit(String constraint, double excess, boolean active, double multiplier) {}

  public static Optima of(Setup setup) {
    ControlProblem problem = setup.problem();
    double[] conditions = problem.startConditions();
    if (setup.filled().batches().isPresent()) {
      throw new BadInputException(
          "a batch has no steady optimum. Use 'optiloop run', whose summary gives the best batch.");
    }
    if (!setup.plant().simulated()) {
      throw new BadInputException(
          "the plant is behind a server, so its optimum cannot be computed. Give 'optimum' the"
              + " experiment that the server runs.");
    }
    // Starting the plant here lets its own error through, which a search would pass over.
    try (SteadyPlant steady =
        new SteadyPlant(setup, setup.plant().source().start(setup.plant().first()), 0)) {
      SteadyOptimizer plant = new SteadyOptimizer(problem, steady);
      boolean ageing = steady.holdAge(problem.startInputs(), conditions);
      Optional<Optimum> anywhere =
          setup
              .plantAsModel()
              .get()
              .flatMap(
                  truth -> {
                    try (truth) {
                      return ageing
                          ? Optional.empty()
                          : Equilibria.best(truth.problem(), conditions);
                    }
                  });
      Optimum best =
          better(problem, steady.optimum(conditions), anywhere)
              .orElseThrow(() -> new SimulationException(whyNone(setup, steady)));
      Optional<Optimum> modelled =
          better(
              problem,
              new SteadyOptimizer(problem, SteadyMap.ofModel(problem)).search(conditions),
              Equilibria.best(problem, conditions));
      return new Optima(
          point(setup, best),
          modelled.map(each -> point(setup, each)).orElse(null),
          modelled
              .flatMap(each -> plant.at(each.inputs(), conditions))
              .map(each -> point(setup, each))
              .orElse(null),
          Analysis.of(problem, steady, best, conditions).orElse(null));
    }
  }

  /** The optimum that is reached by settling, unless one that may be unstable is clearly better. */
  private static Optional<Optimum> better(
      ControlProblem problem, Optional<Optimum> settled, Optional<Optimum> anywhere) {
    return anywhere
        .filter(
            rival ->
                settled.isEmpty()
                    || (rival.feasible()
                        && (!settled.get().feasible()
                            || problem
                                    .economics()
                                    .objective(settled.get().objective() - rival.objective())
                                > 1e-4 * problem.scales().channels()[0])))
        .or(() -> settled);
  }

  private static String whyNone(Setup setup, SteadyPlant plant) {
    double[] inputs = setup.problem().startInputs();
    double[] conditions = setup.problem().startConditions();
    double[] outputs = new double[setup.problem().outputs().size()];
    Optional<String> undefined =
        plant.outputs(inputs, conditions, outputs)
            ? new NonFiniteDiagnostics(setup)
                .formula(inputs, outputs, conditions, "at the plant's steady state")
            : Optional.empty();
    return undefined
        .or(() -> plant.failure().map(text -> text + "."))
        .orElse(
            setup.plant().source().name()
                + " does not settle anywhere that was tried within the inputs' bounds, so it has no"
                + " steady optimum.");
  }

  /** An optimum with its names. */
  public static Point point(Setup setup, Optimum optimum) {
    ControlProblem problem = setup.problem();
    List<Relation> relations = problem.economics().constraints();
    List<Limit> limits =
        IntStream.range(0, relations.size())
            .mapToObj(
                c ->
                    new Limit(
                        relations.get(c).text(),
                        optimum.excesses()[c],
                        Math.abs(optimum.excesses()[c])
                            <= 1e-5 * problem.scales().channels()[c + 1],
                        optimum.multipliers()[c]))
            .toList();
    return new Point(
        setup.namedInputs(optimum.inputs(), optimum.outputs()),
        optimum.objective(),
        Summary.named(problem.outputNames(), optimum.outputs()),
        optimum.feasible(),
        limits);
  }
}
