package io.optiloop.control.internal.iteration;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.Solution;
import io.optiloop.control.internal.steady.Surface;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Modifier adaptation with quadratic approximation (Gao et al. 2016, section 2). */
public final class Mawqa extends RtoMethod {
  private static final int MAX_KEPT = 200;

  /** Its keys. Distances count each input's range as 1. */
  public record Settings(
      @Setting(
              value = "The screening distance, which parts near from distant points. Default: 0.1.",
              min = 1e-4,
              max = 0.5)
          @Nullable Double distance,
      @Setting(
              value = "The search space, in standard deviations of the regression set. Default: 3.",
              positive = true)
          @Nullable Double search,
      @Setting(
              value = "Each input's first probe; it may be negative. Default: the distance.",
              min = -0.5,
              max = 0.5)
          @Nullable ByName step) {
    public Settings complete(RtoContext context) {
      double apart = Objects.requireNonNullElse(distance, 0.1);
      return new Settings(
          apart, Objects.requireNonNullElse(search, 3.0), AxisProbes.steps(step, context, apart));
    }
  }

  private final double distance;
  private final double search;
  private final AxisProbes opening;
  private final List<Evaluation> all = new ArrayList<>();

  private @Nullable Evaluation centre;

  /** The adapted model and the quadratics that chose the last move. */
  private List<Surface> predictions = List.of();

  private boolean trustsData;

  /** The longest move: half the last that failed, or twice the last that paid. */
  private double reach;

  public Mawqa(Settings settings, RtoContext context) {
    super(context);
    distance = Objects.requireNonNull(settings.distance);
    search = Objects.requireNonNull(settings.search);
    opening = new AxisProbes(problem, ByName.values(settings.step));
    reach = search * distance;
  }

  @Override
  void remember(Evaluation evaluation) {
    all.add(evaluation);
    if (all.size() > MAX_KEPT) {
      // Once the plant rests the evaluations repeat, so the first ones, which span, are kept.
      all.remove(MAX_KEPT / 2);
    }
  }

  @Override
  Step next(Evaluation latest, double[] conditions) {
    if (contradicts(latest)) {
      all.clear();
      opening.drain();
      centre = null;
      predictions = List.of();
      reach = search * distance;
    }
    remember(latest);
    if (!opening.add(latest)) {
      return opening.next(problem.zero(), conditions);
    }
    Evaluation best =
        (centre == null ? all.stream() : Stream.of(centre, latest))
            .min(
                Comparator.comparingDouble(
                    each -> problem.merit(problem.channels(each, conditions))))
            .orElseThrow();
    // The paper judges after an improvement only, which lets a bad fit repeat its move for ever.
    if (centre != null && !predictions.isEmpty()) {
      trustsData =
          error(predictions.get(1), centre, latest, conditions)
              < error(predictions.get(0), centre, latest, conditions);
    }
    if (centre != null) {
      double moved = Points.distance(latest.point(), centre.point());
      reach =
          best.step() == centre.step() ? Math.max(distance, moved / 2) : Math.max(reach, 2 * moved);
    }
    centre = best;
    return move(best, conditions);
  }

  /** Whether the plant has changed: the centre, measured again, is not what it was. */
  private boolean contradicts(Evaluation latest) {
    Evaluation earlier = centre;
    if (earlier == null || Points.distance(earlier.point(), latest.point()) > distance / 5) {
      return false;
    }
    double[] spans = context.problem().scales().outputs();
    double allowed = 0.01 + 5 * Points.distance(earlier.point(), latest.point());
    return IntStream.range(0, spans.length)
        .anyMatch(
            o ->
                Math.abs(latest.residuals()[o] - earlier.residuals()[o])
                    > allowed * spans[o] + 7 * context.noise(o));
  }

  /** Steps 2 to 4. Until the points fix a quadratic, the adapted model alone chooses. */
  private Step move(Evaluation best, double[] conditions) {
    double[] point = best.point();
    List<Evaluation> set = Screening.select(all, point, distance);
    boolean enough = set.size() >= Quadratics.terms(inputs);
    Modifiers modifiers =
        new Quadratics(point, distance, set, each -> problem.mismatch(each, conditions))
            .at(point)
            .map(
                fitted -> new ValueAndJacobian(problem.mismatch(best, conditions), fitted.slopes()))
            .map(problem::modifiers)
            .orElseGet(problem::zero);
    Surface adapted = problem.model.surface(conditions, modifiers, point);
    Surface data = new Quadratics(point, distance, set, each -> problem.channels(each, conditions));
    predictions = enough ? List.of(adapted, data) : List.of();
    Surface ball = Surface.ball(point, Math.min(reach, inputs));
    List<Surface> space = enough ? List.of(ball, ellipsoid(set, point)) : List.of(ball);
    Optional<Solution> found =
        problem.solve(enough && trustsData ? data : adapted, List.of(point), space);
    if (found.filter(problem::feasible).isEmpty()) {
      found = problem.solve(adapted, point);
    }
    Step move = problem.step(found, modifiers, point);
    double[] farthest =
        set.stream()
            .map(Evaluation::point)
            .max(Comparator.comparingDouble(each -> Points.distance(each, point)))
            .orElseThrow();
    double[] halfway = Points.between(point, 0.5, farthest);
    boolean explores =
        enough
            && Points.distance(move.point(), point) < distance
            && Points.distance(farthest, point) > 2 * distance
            && all.stream().allMatch(each -> Points.distance(each.point(), halfway) > distance / 5);
    return explores ? Step.probe(halfway, point, modifiers) : move;
  }

  /** The quality index of equations 7 and 8; lower is better. */
  private double error(Surface surface, Evaluation from, Evaluation to, double[] conditions) {
    double[] real =
        Points.minus(problem.channels(to, conditions), problem.channels(from, conditions));
    return surface
        .at(to.point())
        .flatMap(end -> surface.at(from.point()).map(end::minus))
        .map(
            predicted ->
                IntStream.range(0, real.length)
                    .filter(c -> Math.abs(real[c]) > 1e-9 * problem.spans[c])
                    .mapToDouble(c -> Math.abs(1 - predicted.values()[c] / real[c]))
                    .max()
                    .orElse(0))
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** Equation 5, widened a little so that points on a bound or a limit do not flatten it. */
  private Surface ellipsoid(List<Evaluation> set, double[] point) {
    double[] mean =
        Points.of(
            inputs, i -> set.stream().mapToDouble(each -> each.point()[i]).average().orElseThrow());
    double[] factor = new double[inputs * inputs];
    for (Evaluation each : set) {
      double[] offset = Points.minus(each.point(), mean);
      Arrays.setAll(
          factor, k -> factor[k] + offset[k / inputs] * offset[k % inputs] / (set.size() - 1));
    }
    IntStream.range(0, inputs).forEach(i -> factor[i * (inputs + 1)] += distance * distance / 100);
    Cholesky.factor(factor, inputs);
    return at -> {
      double[] offset = Points.minus(at, point);
      double[] solved = Points.of(inputs, i -> offset[i] / (search * search));
      Cholesky.solve(factor, inputs, solved);
      return Optional.of(
          new ValueAndJacobian(
              new double[] {Vectors.dot(offset, solved) - 1}, Points.along(solved, 1, solved)));
    };
  }
}
