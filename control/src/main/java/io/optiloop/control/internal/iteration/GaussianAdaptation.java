package io.optiloop.control.internal.iteration;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.Solution;
import io.optiloop.control.internal.steady.Surface;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Optimizes the model plus a Gaussian process of its mismatch, in a trust region round the best
 * point so far. Uncertainty draws the move in the cost, and holds it back at the limits.
 */
public final class GaussianAdaptation extends RtoMethod {
  private static final double LEAST_RADIUS = 0.02;

  /** Its keys. */
  public record Settings(
      @Setting(
              value =
                  "The trust region's first radius, with each input's range counted as 1. Default:"
                      + " 0.25.",
              min = LEAST_RADIUS)
          @Nullable Double radius,
      @Setting(
              value =
                  "The standard deviations of the objective that a move may hope to gain. Default:"
                      + " 1.",
              min = 0,
              max = 10)
          @Nullable Double exploration,
      @Setting(
              value =
                  "The standard deviations by which a move stays inside each limit. Default: 2.",
              min = 0,
              max = 10)
          @Nullable Double caution) {
    public Settings complete(RtoContext context) {
      return new Settings(
          Objects.requireNonNullElse(radius, 0.25),
          Objects.requireNonNullElse(exploration, 1.0),
          Objects.requireNonNullElse(caution, 2.0));
    }
  }

  private final double firstRadius;
  private final double exploration;
  private final double caution;
  private final Economics economics;
  private final GpPlantModel plant;
  private double radius;
  private double[] multipliers;
  private double @Nullable [] centre;

  public GaussianAdaptation(Settings settings, RtoContext context) {
    super(context);
    firstRadius = Objects.requireNonNull(settings.radius);
    exploration = Objects.requireNonNull(settings.exploration);
    caution = Objects.requireNonNull(settings.caution);
    economics = context.problem().economics();
    plant = new GpPlantModel(context, problem.model);
    radius = firstRadius;
    multipliers = Points.moved(new double[problem.spans.length], 0, 1);
  }

  @Override
  void remember(Evaluation evaluation) {
    plant.add(evaluation);
  }

  @Override
  Step next(Evaluation latest, double[] conditions) {
    boolean changed = plant.add(latest) || !Arrays.equals(conditions, latest.conditions());
    double[][] influences = plant.influences(latest, conditions);
    Function<double[], Optional<GpPlantModel.Prediction>> prediction =
        point -> plant.prediction(point, conditions, influences);
    Surface expected = point -> prediction.apply(point).map(GpPlantModel.Prediction::means);
    Surface optimistic = point -> prediction.apply(point).map(this::acquisition);
    if (changed) {
      radius = Math.max(radius, firstRadius);
    } else if (centre != null) {
      resize(centre, latest.point(), expected);
    }
    double[] best = best(plant.visited(), expected);
    centre = best;
    List<double[]> around =
        IntStream.range(0, 2 * inputs)
            .mapToObj(k -> Points.inside(Points.moved(best, k / 2, (k % 2 - 0.5) * radius)))
            .toList();
    List<double[]> starts = List.of(best, best(around, optimistic));
    Optional<Solution> found =
        problem.solve(optimistic, starts, List.of(Surface.ball(best, radius)));
    if (found.filter(problem::feasible).isEmpty()) {
      // Nothing near is safe, so the move goes to where the limits are expected to hold.
      double reach = changed ? Math.sqrt(inputs) : Math.max(radius, firstRadius);
      found = problem.solve(expected, best, Surface.ball(best, reach));
    }
    found.filter(problem::feasible).ifPresent(this::keepMultipliers);
    return problem.step(
        found,
        problem.modifiers(latest.point(), plant.residuals(latest.point(), conditions), conditions),
        best);
  }

  private void keepMultipliers(Solution solution) {
    // Where a limit only just leaves room, its multiplier says little about the optimum's.
    multipliers =
        Points.of(
            multipliers.length,
            c ->
                Math.min(
                    Math.abs(solution.multipliers()[c]), 3 * problem.spans[0] / problem.spans[c]));
  }

  private double merit(Surface surface, double[] point) {
    return surface.at(point).map(at -> problem.merit(at.values())).orElse(Double.POSITIVE_INFINITY);
  }

  private double[] best(List<double[]> points, Surface surface) {
    return points.stream()
        .map(point -> Map.entry(merit(surface, point), point))
        .min(Map.Entry.comparingByKey())
        .orElseThrow()
        .getValue();
  }

  /** A long move widens the region if it paid, and narrows it if not. */
  private void resize(double[] from, double[] to, Surface expected) {
    if (Points.distance(from, to) > 0.8 * radius) {
      boolean paid = merit(expected, to) < merit(expected, from);
      radius = Math.max(LEAST_RADIUS, Math.min(2 * firstRadius, radius * (paid ? 1.3 : 0.8)));
    }
  }

  /**
   * The cost's lower and the limits' upper confidence bounds. The cost's bound is the Lagrangian's,
   * and refunds the margins, which would otherwise forbid any move along a limit.
   */
  private ValueAndJacobian acquisition(GpPlantModel.Prediction prediction) {
    ValueAndJacobian deviations = prediction.deviations();
    int channels = multipliers.length;
    double[] margins = Points.of(channels, c -> c == 0 || economics.isEquality(c) ? 0 : caution);
    double[] weights = Points.of(channels, c -> -multipliers[c] * (exploration + margins[c]));
    double[] slope = deviations.gradient(weights);
    double[] values = Points.of(channels, c -> margins[c] * deviations.values()[c]);
    double[] slopes =
        Points.of(channels * inputs, k -> margins[k / inputs] * deviations.slopes()[k]);
    values[0] = Vectors.dot(weights, deviations.values());
    System.arraycopy(slope, 0, slopes, 0, inputs);
    return prediction.means().plus(new ValueAndJacobian(values, slopes));
  }
}
