package io.optiloop.control.internal.iteration;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.Solution;
import io.optiloop.control.internal.steady.Surface;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Dual modifier adaptation (Marchetti 2009, section 4.2). Gradients come from the last iterates,
 * and each new one is placed so that they stay accurate.
 */
public final class DualAdaptation extends RtoMethod {
  /** The forward difference that sets the first bound, unless noise asks for a longer one. */
  private static final double USUAL_STEP = 0.07;

  private static final double SHORTEST_STEP = 1e-3;

  /** The bound follows a changing step by this factor at a time, so that it stays within reach. */
  private static final double NARROWING = 0.8;

  /** At the bound of forward differences, the points can hardly slide along a limit. */
  private static final double ROOM = 1.5;

  /** What keeps the gradients accurate. */
  public enum Bound {
    ERROR,
    CONDITION
  }

  /** Its keys. */
  public record Settings(
      @Setting("Whether the gradient's error is bounded, or the condition number. Default: error.")
          @Nullable Bound bound,
      @Setting(value = Filter.GAIN_HELP, min = 0, max = 2) @Nullable ByName gain,
      @Setting(
              value =
                  "The width of the interval that holds the objective's noise. Default: six"
                      + " standard deviations.",
              min = 0)
          @Nullable Double noise,
      @Setting(
              value =
                  "The largest eigenvalue of the objective's Hessian, with each input's range"
                      + " counted as 1. Default: from the model.",
              positive = true)
          @Nullable Double curvature,
      @Setting(
              value =
                  "The bound on the gradient's error, by inputs scaled likewise. Default: 1.5 times"
                      + " that of the best forward differences, which narrows near the optimum as"
                      + " far as noise allows.",
              positive = true)
          @Nullable Double maxError,
      @Setting(
              value = "The least inverse condition number. Default: 0.8 over the number of inputs.",
              positive = true,
              max = 1)
          @Nullable Double minConditioning,
      @Setting(ModifierAdaptation.DIFFERENCES_HELP) @Nullable Differences differences) {
    public Settings complete(RtoContext context) {
      int n = context.problem().inputs().size();
      ErrorScales model = ErrorScales.of(context);
      double curved = Objects.requireNonNullElse(curvature, ByName.rounded(model.curvature()));
      double width = Objects.requireNonNullElse(noise, ByName.rounded(model.noise()));
      double usual = Math.sqrt(2 * n * width * curved);
      if (maxError != null && maxError < 0.75 * usual) {
        throw new SettingException(
            "max-error",
            "this leaves the next point next to no room: with this noise and curvature, the best"
                + " forward differences reach "
                + ByName.rounded(usual)
                + ". Raise it to about that.");
      }
      return new Settings(
          Objects.requireNonNullElse(bound, Bound.ERROR),
          Filter.MODIFIERS.gains(gain, context),
          width,
          curved,
          maxError,
          Objects.requireNonNullElse(minConditioning, ByName.rounded(0.8 / n)),
          Objects.requireNonNullElse(differences, Differences.MISMATCH));
    }
  }

  private final Settings settings;
  private final ErrorScales scales;
  private final double longest;
  private final double shortest;
  private final Secants secants;
  private final FilteredMoves filter;

  /** The latest first. */
  private final Deque<Evaluation> past = new ArrayDeque<>();

  private final AxisProbes opening;

  private double step;

  public DualAdaptation(Settings settings, RtoContext context) {
    super(context);
    this.settings = settings;
    scales =
        new ErrorScales(
            Objects.requireNonNull(settings.noise), Objects.requireNonNull(settings.curvature));
    double best = Math.sqrt(2 * scales.noise() / scales.curvature());
    double widest =
        settings.maxError == null
            ? Math.max(best, USUAL_STEP)
            : settings.maxError / Math.sqrt(inputs) / scales.curvature();
    longest = Math.min(0.5, widest);
    shortest =
        settings.maxError == null ? Math.min(longest, Math.max(best, SHORTEST_STEP)) : longest;
    step = longest;
    opening = new AxisProbes(problem, Points.of(inputs, i -> longest));
    // The published bound on the condition number lets the points close in, whatever the noise.
    boolean noiseLimited = context.noisy() && settings.bound == Bound.ERROR;
    secants =
        new Secants(
            problem,
            Objects.requireNonNull(settings.differences),
            shortest * (noiseLimited ? 0.2 : 0.01));
    filter = new FilteredMoves(problem, Filter.MODIFIERS, settings.gain, false);
  }

  @Override
  Step next(Evaluation latest, double[] conditions) {
    past.addFirst(latest);
    if (past.size() > inputs + 1) {
      past.removeLast();
    }
    if (!opening.add(latest)) {
      return opening.next(problem.zero(), conditions);
    }
    List<Evaluation> points = List.copyOf(past);
    Modifiers modifiers =
        filter.update(secants.update(latest, points.subList(1, inputs + 1), conditions), 1);
    Surface surface = problem.model.surface(conditions, modifiers, latest.point());
    Excitation excitation =
        new Excitation(points.stream().limit(inputs).map(Evaluation::point).toList());
    Optional<Solution> free = problem.solve(surface, latest.point());
    boolean near =
        free.filter(found -> Points.distance(found.point(), latest.point()) < 2 * step).isPresent();
    double wanted =
        Math.max(shortest, Math.min(longest, near ? step * NARROWING : step / NARROWING));
    for (double tried : DoubleStream.of(wanted, step).distinct().toArray()) {
      Optional<Solution> excited =
          Stream.of(1, -1)
              .flatMap(
                  side ->
                      solve(surface, excitation, side, points.get(inputs).point(), tried).stream())
              .filter(problem::feasible)
              .min(Comparator.comparingDouble(solution -> solution.channels()[0]));
      if (excited.isPresent()) {
        step = tried;
        return problem.step(excited, modifiers, latest.point());
      }
    }
    // Equalities or a far-off limit may leave no such point. The constraints come first then.
    step = wanted;
    return problem.step(
        problem
            .solve(surface, latest.point(), Surface.ball(latest.point(), 2 * step))
            .filter(problem::feasible)
            .or(() -> free),
        modifiers,
        latest.point());
  }

  /** Problems 4.115 and 4.116: one on each side of the hyperplane through the past points. */
  private Optional<Solution> solve(
      Surface surface, Excitation excitation, double side, double[] oldest, double length) {
    double[] normal = excitation.normal();
    double[] centre = excitation.centre();
    // Equation 4.117 for any number of inputs, with the noise for which this step is the best.
    double width =
        Math.max(
            scales.noise(),
            settings.maxError == null ? scales.curvature() * length * length / 2 : 0);
    double maxError =
        Objects.requireNonNullElse(
            settings.maxError, ROOM * Math.sqrt(2 * inputs * width * scales.curvature()));
    ErrorScales assumed =
        new ErrorScales(Math.max(width, 1e-2 * maxError * length), scales.curvature());
    boolean byError = settings.bound == Bound.ERROR;
    double size =
        byError || inputs == 1
            ? length
            : Math.max(1e-6, Points.distance(centre, excitation.past().get(0)));
    double least = byError ? assumed.noise() / maxError : inputs == 1 ? 0 : size / 100;
    ToDoubleFunction<double[]> height =
        point -> side * Vectors.dot(normal, Points.minus(point, centre));
    Surface half =
        Surface.differenced(point -> new double[] {(least - height.applyAsDouble(point)) / size});
    double conditioning = Objects.requireNonNull(settings.minConditioning);
    Surface accurate =
        Surface.differenced(
            point ->
                byError
                    ? Arrays.stream(excitation.errors(point, assumed))
                        .map(error -> error / maxError - 1)
                        .toArray()
                    : new double[] {conditioning - excitation.conditioning(point)});
    List<double[]> starts = new ArrayList<>(List.of(Points.along(centre, side * size, normal)));
    if (height.applyAsDouble(oldest) > least) {
      starts.add(oldest);
    }
    return problem.solve(surface, starts, List.of(half, accurate));
  }
}
