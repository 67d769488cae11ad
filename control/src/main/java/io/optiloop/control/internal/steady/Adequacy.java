package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.Optional;
import org.hipparchus.linear.RealMatrix;
import org.jspecify.annotations.Nullable;

/**
 * What steady-state adaptation can do with a model, judged against the simulated plant.
 *
 * @param adequate whether modifiers can put the model's optimum on the plant's (Marchetti 2009,
 *     criterion 4.1)
 * @param curvatures the eigenvalues of the model's reduced Hessian at the plant's optimum, by
 *     scaled inputs and as a cost
 * @param modifierFilter modifier adaptation with its filter on the modifiers; null if not adequate
 * @param inputFilter likewise, with the filter on the inputs
 * @param constraintLimit where constraint adaptation rests; null if nowhere, or without constraints
 * @param offsetFilter constraint adaptation there
 */
public record Adequacy(
    boolean adequate,
    double[] curvatures,
    @Nullable Recursion modifierFilter,
    @Nullable Recursion inputFilter,
    @Nullable Optimum constraintLimit,
    @Nullable Recursion offsetFilter) {
  private static final int MAX_ITERATIONS = 80;

  /** Empty if the optimum is not feasible, or plant or model has no steady state near it. */
  public static Optional<Adequacy> of(
      ControlProblem problem, SteadyMap plant, Optimum optimum, double[] conditions) {
    return optimum.feasible()
        ? new Study(problem, plant, conditions).at(optimum)
        : Optional.empty();
  }

  private static final class Study {
    private final ControlProblem problem;
    private final double[] conditions;
    private final double[] spans;
    private final SteadyOptimizer optimizer;
    private final Surface plant;
    private final Surface model;

    Study(ControlProblem problem, SteadyMap map, double[] conditions) {
      this.problem = problem;
      this.conditions = conditions;
      spans = problem.scales().channels();
      optimizer = new SteadyOptimizer(problem, map);
      plant = new SteadyModel(problem, map).surface(conditions);
      model = new SteadyModel(problem, SteadyMap.ofModel(problem)).surface(conditions);
    }

    Optional<Adequacy> at(Optimum optimum) {
      Solution best =
          new Solution(
              Points.inside(problem.scale(optimum.inputs())),
              new double[spans.length],
              Points.of(spans.length, c -> c == 0 ? 1 : optimum.multipliers()[c - 1]),
              0,
              Outcome.SOLVED,
              0);
      FixedPoint point = describe(best, plant).orElse(null);
      RealMatrix curved = hessian(plant, best).orElse(null);
      if (point == null || curved == null) {
        return Optional.empty();
      }
      Optional<Solution> rest = spans.length > 1 ? rest(best.point()) : Optional.empty();
      boolean adequate = point.adequate();
      return Optional.of(
          new Adequacy(
              adequate,
              Arrays.stream(point.curvatures()).map(each -> each * spans[0]).toArray(),
              adequate ? point.modifierFilter(curved) : null,
              adequate ? point.inputFilter(curved) : null,
              rest.flatMap(each -> optimizer.at(problem.unscale(each.point()), conditions))
                  .orElse(null),
              rest.flatMap(each -> describe(each, model))
                  .filter(FixedPoint::adequate)
                  .map(FixedPoint::offsetFilter)
                  .orElse(null)));
    }

    /** The modified model has the slopes of the given surface. */
    private Optional<FixedPoint> describe(Solution solution, Surface slopes) {
      double[] point = solution.point();
      ValueAndJacobian modified = slopes.at(point).orElse(null);
      ValueAndJacobian mismatch =
          plant.at(point).flatMap(real -> model.at(point).map(real::minus)).orElse(null);
      return modified == null || mismatch == null
          ? Optional.empty()
          : hessian(model, solution)
              .map(curved -> new FixedPoint(problem, solution, modified, mismatch, curved));
    }

    private Optional<RealMatrix> hessian(Surface surface, Solution solution) {
      return surface
          .hessian(solution.point(), solution.multipliers())
          .map(curved -> curved.scalarMultiply(1 / spans[0]));
    }

    /** Iterates constraint adaptation, with a gain that halves whenever it overshoots. */
    private Optional<Solution> rest(double[] start) {
      SurfaceSolver solver = new SurfaceSolver(problem);
      double[] offsets = new double[spans.length];
      double[] last = offsets;
      double[] point = start;
      double gain = 1;
      for (int k = 0; k < MAX_ITERATIONS; k++) {
        Solution solution = solver.solve(model.shifted(offsets), point).orElse(null);
        Optimum real =
            solution == null
                ? null
                : optimizer.at(problem.unscale(solution.point()), conditions).orElse(null);
        if (solution == null || real == null) {
          break;
        }
        double[] error =
            Points.of(
                spans.length,
                c -> c == 0 ? 0 : (real.excesses()[c - 1] - solution.channels()[c]) / spans[c]);
        if (Points.length(error) < 1e-6) {
          return Optional.of(solution).filter(each -> solver.violation(each.channels()) < 1e-5);
        }
        gain /= Vectors.dot(error, last) < -0.5 * Vectors.dot(last, last) ? 2 : 1;
        offsets = Points.along(offsets, gain, Points.of(error.length, c -> error[c] * spans[c]));
        last = error;
        point = solution.point();
      }
      return Optional.empty();
    }
  }
}
