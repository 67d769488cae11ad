package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.Setpoints;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.Solution;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.control.internal.steady.SteadyModel;
import io.optiloop.control.internal.steady.Surface;
import io.optiloop.control.internal.steady.SurfaceSolver;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The optimization that all steady-state methods share: back-offs, move limits and the solver. */
final class StaticProblem {
  /** In a merit, a constraint broken by its span costs this many spans of the cost. */
  private static final double MERIT_PENALTY = 10;

  private static final double TOLERANCE = 1e-6;

  final SteadyModel model;
  final double[] spans;
  private final ControlProblem problem;
  private final Modifiers.Form form;
  private final SurfaceSolver solver;
  private final double[] backOffs;
  private final @Nullable Double maxStep;
  private double[] standing;
  private @Nullable InputRange range;

  StaticProblem(RtoContext context) {
    problem = context.problem();
    form = context.form();
    model = new SteadyModel(problem, SteadyMap.ofModel(problem));
    spans = problem.scales().channels();
    solver = new SurfaceSolver(problem);
    backOffs = context.settings().backOffValues(problem);
    maxStep = context.settings().maxStep();
    standing = problem.scale(problem.startInputs());
  }

  /** Move limits count from the present inputs. */
  void standAt(InputRange allowed) {
    range = allowed;
    standing = problem.scale(allowed.present());
  }

  private double[] inside(double[] point) {
    return range == null ? Points.inside(point) : range.inside(point);
  }

  Modifiers zero() {
    return Modifiers.zero(form, problem);
  }

  /** Linear modifiers in the experiment's form. */
  Modifiers modifiers(ValueAndJacobian mismatch) {
    return zero().with(mismatch.values(), mismatch.slopes());
  }

  /** The best of the local solves from some starts; empty if none can be computed. */
  Optional<Solution> solve(Surface surface, List<double[]> starts, List<Surface> regions) {
    double[] reach =
        problem.inputs().stream().mapToDouble(input -> input.maxMove() / input.range()).toArray();
    double[] lower = inside(Points.minus(standing, reach));
    double[] upper = inside(Points.along(standing, 1, reach));
    List<Surface> all = new ArrayList<>(regions);
    if (maxStep != null) {
      all.add(Surface.ball(inside(standing), maxStep));
    }
    return starts.stream()
        .flatMap(
            start -> solver.solve(surface.shifted(backOffs), start, lower, upper, all).stream())
        .min(
            Comparator.comparingDouble(
                solution ->
                    solution.channels()[0] / spans[0]
                        + 1e3 * Math.max(0, solver.violation(solution.channels()) - TOLERANCE)
                        + 1e5 * Math.max(0, solution.outside() - 1e-3)));
  }

  /** From one start, and from the middle of the range too if that gives no feasible answer. */
  Optional<Solution> solve(Surface surface, double[] start, Surface... regions) {
    return solve(surface, List.of(start), List.of(regions))
        .filter(this::feasible)
        .or(
            () ->
                solve(
                    surface, List.of(start, Points.of(start.length, i -> 0.5)), List.of(regions)));
  }

  boolean feasible(Solution solution) {
    return solver.violation(solution.channels()) <= TOLERANCE && solution.outside() <= 1e-3;
  }

  /** Solves the model under modifiers taken at an anchor, and goes to the answer. */
  Step optimize(Modifiers modifiers, double[] anchor, double[] conditions) {
    return step(solve(model.surface(conditions, modifiers, anchor), anchor), modifiers, anchor);
  }

  /** Goes to a solution, or to the fallback if there is none. */
  Step step(Optional<Solution> found, Modifiers modifiers, double[] fallback) {
    return step(found, modifiers, fallback, new double[spans.length]);
  }

  /** Likewise, for a surface whose constraints were tightened by these shifts. */
  Step step(Optional<Solution> found, Modifiers modifiers, double[] fallback, double[] shifts) {
    if (found.isEmpty()) {
      return new Step(fallback, fallback, modifiers, Outcome.FAILED, 0, Setpoints.NONE);
    }
    Solution solution = found.get();
    boolean[] held = new boolean[spans.length];
    for (int c = 1; c < held.length; c++) {
      held[c] = solution.multipliers()[c] * spans[c] > TOLERANCE * spans[0];
    }
    return new Step(
        solution.point(),
        solution.point(),
        modifiers,
        solution.outcome(),
        solution.iterations(),
        new Setpoints(Points.along(shifts, 1, backOffs), held));
  }

  /** The sum of the violations, in spans and with the back-offs. */
  double violation(double[] channels) {
    return solver.violation(backedOff(channels));
  }

  double[] backedOff(double[] channels) {
    return Points.along(channels, 1, backOffs);
  }

  /** Ranks points by cost and violations; lower is better. */
  double merit(double[] channels) {
    double merit = channels[0] / spans[0] + MERIT_PENALTY * violation(channels);
    return Double.isNaN(merit) ? Double.POSITIVE_INFINITY : merit;
  }

  /** The plant's channels at an evaluation, carried over to these conditions by the model. */
  double[] channels(Evaluation evaluation, double[] conditions) {
    return model.channels(evaluation.point(), outputs(evaluation, conditions), conditions);
  }

  private double[] outputs(Evaluation evaluation, double[] conditions) {
    return Arrays.equals(conditions, evaluation.conditions())
        ? evaluation.outputs()
        : model
            .outputs(evaluation.point(), conditions)
            .map(now -> now.shifted(evaluation.residuals()).values())
            .orElse(evaluation.outputs());
  }

  /** The plant less the model at an evaluation, in the experiment's form. */
  double[] mismatch(Evaluation evaluation, double[] conditions) {
    if (form == Modifiers.Form.OUTPUTS) {
      return evaluation.residuals();
    }
    double[] real = outputs(evaluation, conditions);
    return Points.minus(
        model.channels(evaluation.point(), real, conditions),
        model.channels(evaluation.point(), Points.minus(real, evaluation.residuals()), conditions));
  }

  /** The model's outputs or channels, as the experiment's form has it. */
  Optional<ValueAndJacobian> modelled(double[] point, double[] conditions) {
    return model
        .outputs(point, conditions)
        .map(outputs -> model.inForm(form, point, outputs, conditions));
  }

  /**
   * Modifiers in the experiment's form, from the outputs' residuals and their slopes at a point.
   */
  Modifiers modifiers(double[] point, ValueAndJacobian residuals, double[] conditions) {
    ValueAndJacobian outputs = model.outputs(point, conditions).orElse(null);
    if (outputs == null) {
      return zero();
    }
    ValueAndJacobian real = model.inForm(form, point, outputs.plus(residuals), conditions);
    return modifiers(real.minus(model.inForm(form, point, outputs, conditions)));
  }

  /** The modifiers that turn the model into another at a point; empty if either fails there. */
  Optional<Modifiers> towards(SteadyModel other, double[] point, double[] conditions) {
    return other
        .outputs(point, conditions)
        .flatMap(real -> model.outputs(point, conditions).map(real::minus))
        .map(residuals -> modifiers(point, residuals, conditions));
  }
}
