package io.optiloop.control.internal.iteration;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.Solution;
import io.optiloop.control.internal.steady.Surface;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Nested modifier adaptation (Oliveira-Silva et al. 2021, section 1). No gradient is measured: a
 * simplex searches the cost's gradient modifier for the best plant, while offsets hold the limits.
 */
public final class NestedAdaptation extends RtoMethod {
  /** The violation, in spans, up to which the offsets have settled. */
  private static final double SETTLED = 0.01;

  private static final int MAX_REPEATS = 2;

  /** Its keys. */
  public record Settings(
      @Setting(
              value =
                  "The size of the first simplex: about how far it moves the inputs, as a share of"
                      + " their ranges. Default: 0.15.",
              positive = true,
              max = 1)
          @Nullable Double size) {
    public Settings complete(RtoContext context) {
      return new Settings(Objects.requireNonNullElse(size, 0.15));
    }
  }

  private final double size;
  private @Nullable Simplex simplex;
  private double[] searchedUnder = {};
  private double[] multipliers;
  private int repeats;

  public NestedAdaptation(Settings settings, RtoContext context) {
    super(context);
    size = Objects.requireNonNull(settings.size);
    multipliers = Points.moved(new double[problem.spans.length], 0, 1);
  }

  @Override
  Step next(Evaluation latest, double[] conditions) {
    double[] point = latest.point();
    if (simplex == null || changed(conditions)) {
      simplex =
          new Simplex(
              simplex == null ? new double[inputs] : simplex.best(), sizes(point, conditions));
      searchedUnder = conditions;
    } else {
      double[] channels = problem.channels(latest, searchedUnder);
      if (problem.violation(channels) > SETTLED && repeats < MAX_REPEATS) {
        repeats++;
      } else {
        // The Lagrangian is what the cost will be once the offsets have settled.
        simplex.tell(
            problem.violation(channels) > SETTLED
                ? problem.merit(channels)
                : Vectors.dot(multipliers, problem.backedOff(channels)) / problem.spans[0]);
        repeats = 0;
      }
    }
    Modifiers zero = Modifiers.zero(Modifiers.Form.COST, context.problem());
    double[] offsets =
        problem
            .model
            .surface(conditions)
            .at(point)
            .map(modelled -> Points.minus(problem.channels(latest, conditions), modelled.values()))
            .orElse(zero.offsets().toArray());
    Modifiers modifiers = zero.with(offsets, Arrays.copyOf(simplex.asked(), zero.slopes().size()));
    Optional<Solution> found =
        problem.solve(problem.model.surface(conditions, modifiers, point), point);
    found.filter(problem::feasible).ifPresent(solution -> multipliers = solution.multipliers());
    return problem.step(
        found,
        context.form() == Modifiers.Form.COST
            ? modifiers
            : problem.zero().with(latest.residuals(), problem.zero().slopes().toArray()),
        point);
  }

  /** The model carries values over a small change; after a large one, the search begins anew. */
  private boolean changed(double[] conditions) {
    return IntStream.range(0, conditions.length)
        .anyMatch(
            c -> Math.abs(conditions[c] - searchedUnder[c]) > 0.05 * Math.abs(searchedUnder[c]));
  }

  /** Enough to move each input of the model's optimum, and to pull it off a bound. */
  private double[] sizes(double[] point, double[] conditions) {
    Surface model = problem.model.surface(conditions);
    Optional<Solution> found = problem.solve(model, point).filter(problem::feasible);
    double[] at = found.map(Solution::point).orElse(point);
    double[] weights = found.map(Solution::multipliers).orElse(multipliers);
    double[] slope = model.at(at).map(here -> here.gradient(weights)).orElse(new double[inputs]);
    var hessian = model.hessian(at, weights);
    return Points.of(
        inputs,
        i -> {
          double curvature = hessian.map(matrix -> Math.abs(matrix.getEntry(i, i))).orElse(0.0);
          return size * Math.max(curvature, problem.spans[0]) * (at[i] > 0.5 ? 1 : -1) - slope[i];
        });
  }
}
