package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.Setpoints;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;

/** Iterates on evaluations: it hands each to a method, and says which inputs to evaluate next. */
public final class IterationDriver {
  /**
   * The next evaluation.
   *
   * @param modifiers for the record: the correction of the model at the latest iterate
   */
  public record Proposal(Move move, Modifiers modifiers, Setpoints setpoints) {}

  private final ControlProblem problem;
  private final RtoMethod method;
  private final Deque<double[]> opening;
  private Modifiers modifiers;
  private double[] residuals;
  private double[] lastGood;

  public IterationDriver(RtoMethod method) {
    this.method = method;
    problem = method.context.problem();
    opening = new ArrayDeque<>(method.context.settings().opening(problem));
    modifiers = method.problem.zero();
    residuals = new double[problem.outputs().size()];
    lastGood = problem.startInputs();
  }

  /** Takes the inputs at which the plant is found in place of their start values. */
  void startAt(Observation seen) {
    opening.clear();
    opening.addAll(
        method.context.settings().opening(problem.restingAt(seen.inputs(), seen.conditions())));
    lastGood = seen.inputs().toArray();
  }

  /** Takes an evaluation that someone else has made. */
  void remember(Observation seen, Outputs figures) {
    evaluation(seen, figures).ifPresent(method::remember);
  }

  /** The first evaluation, for a plant that stands at these inputs. */
  public Proposal first(Inputs standing) {
    return given(standing, opening.removeFirst(), Outcome.IDLE);
  }

  /** Takes the figures that the observed inputs gave, with NaN for any that did not come. */
  public Proposal next(Observation seen, Outputs figures) {
    Evaluation evaluation = evaluation(seen, figures).orElse(null);
    if (evaluation == null) {
      return given(
          seen.inputs(), opening.isEmpty() ? lastGood : opening.removeFirst(), Outcome.FAILED);
    }
    lastGood = seen.inputs().toArray();

    if (!opening.isEmpty()) {
      method.remember(evaluation);
      return first(seen.inputs());
    }
    method.problem.standAt(InputRange.of(problem, seen));
    Step step = method.next(evaluation, seen.conditions().toArray());
    modifiers = step.modifiers();
    Inputs inputs = problem.limit(problem.unscale(step.point()), seen.inputs());
    boolean probes = !Arrays.equals(step.point(), step.intended());
    Inputs intended = probes ? new Inputs(problem.unscale(step.intended())) : inputs;
    return new Proposal(
        new Move(inputs, intended, step.outcome(), step.iterations()), modifiers, step.setpoints());
  }

  /** Empty where the model cannot be computed. */
  private Optional<Evaluation> evaluation(Observation seen, Outputs figures) {
    double[] point = problem.scale(seen.inputs());
    double[] conditions = seen.heldConditions().toArray();
    return method
        .problem
        .model
        .outputs(point, conditions)
        .map(
            modelled -> {
              double[] measured = Points.minus(figures.toArray(), modelled.values());
              // A measurement that did not come keeps its last residual.
              double[] earlier = residuals;
              residuals =
                  Points.of(
                      earlier.length, o -> Double.isNaN(measured[o]) ? earlier[o] : measured[o]);
              return new Evaluation(
                  seen.step(),
                  point,
                  conditions,
                  Points.along(modelled.values(), 1, residuals),
                  residuals);
            });
  }

  private Proposal given(Inputs standing, double[] wanted, Outcome outcome) {
    Inputs inputs = problem.limit(wanted, standing);
    return new Proposal(new Move(inputs, inputs, outcome, 0), modifiers, Setpoints.NONE);
  }
}
