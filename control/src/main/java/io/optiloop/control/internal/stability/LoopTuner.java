package io.optiloop.control.internal.stability;

import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.loops.Pid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Tunes a loop on frequency responses. Of the tunings that are stable and robust on all of them, it
 * takes the one with the most integral action, among those no faster than the optimizer's samples.
 */
public final class LoopTuner {
  /** The usual bounds on the peaks of the sensitivity and the complementary sensitivity. */
  private static final double SENSITIVITY = 1.6;

  private static final double COMPLEMENTARY = 1.3;

  /** Where no tuning keeps those, one may exceed the best by this factor, up to the last. */
  private static final double NEAR_BEST = 1.1;

  private static final double WORST_PEAK = 5;

  /** The crossover that is fast enough, in radians a sample. */
  private static final double CROSSOVER = 0.5;

  /** An inner loop is this many times faster than the one above it. */
  private static final double INNER = 4;

  /** A gain is high enough once noise moves the valve by this share of its range. */
  private static final double VALVE_NOISE = 0.05;

  /**
   * An unstable plant may need more gain than those two allow. It gets this many times the least.
   */
  private static final double OVER_LEAST = 1.7;

  private static final int PER_DECADE = 12;
  private static final int LONGEST_STEP_TEST = 2000;
  private static final Comparator<Design> ORDER =
      Comparator.comparingInt(Design::lasting).thenComparingDouble(Design::peak);

  /**
   * What is asked for. Null leaves a term to the tuner.
   *
   * @param every seconds between executions
   * @param depth how many loops stand above it in a cascade
   */
  public record Request(
      int valve,
      int measure,
      double every,
      int depth,
      @Nullable Double gain,
      @Nullable Double integral,
      @Nullable Double derivative) {}

  /**
   * A tuning, and how it does.
   *
   * @param lasting the closed loop's modes that do not decay, summed over the responses
   * @param peak the largest of the two sensitivities over its bound
   */
  public record Design(double gain, double integral, double derivative, int lasting, double peak) {
    public Pid.Tuning tuning(double weight) {
      return new Pid.Tuning(gain, integral, derivative, weight);
    }
  }

  private record Response(Complex[] values, int lasting) {}

  private final ControlProblem problem;
  private final Request request;

  /** They lie just left of the imaginary axis, so that Nyquist's count includes the integrators. */
  private final Complex[] points;

  private final int crossover;
  private final List<Response> responses = new ArrayList<>();

  private LoopTuner(ControlProblem problem, Request request) {
    this.problem = problem;
    this.request = request;
    double shift = LinearModel.STILL / problem.sample();
    double wanted = CROSSOVER / problem.sample() * Math.pow(INNER, request.depth);
    crossover = 1 + (int) Math.ceil(PER_DECADE * Math.log10(10 * wanted / shift));
    points =
        new Complex
            [crossover
                + PER_DECADE
                + (int) Math.max(0, PER_DECADE * Math.log10(100 / request.every / wanted))];
    Arrays.setAll(
        points,
        k ->
            new Complex(
                -shift, k == 0 ? 0 : wanted * Math.pow(10, (k - crossover) / (double) PER_DECADE)));
  }

  public static Optional<Design> tune(OperatingRegion region, Request request) {
    LoopTuner tuner = new LoopTuner(region.problem, request);
    region.sites.forEach(
        site ->
            tuner.responses.add(
                new Response(
                    site.linear().response(request.valve, request.measure, tuner.points),
                    site.linear().lasting())));
    return tuner.design();
  }

  /** For a model that hides its equations, from its response to a step at the start. */
  public static Optional<Design> tune(ControlProblem problem, Request request) {
    int length = (int) Math.min(LONGEST_STEP_TEST, Math.ceil(10 * problem.tau()));
    int inputs = problem.inputs().size();
    double[][] steps = new double[length][problem.outputs().size() * inputs];
    double[][] held = {problem.modelInputs(problem.startInputs(), problem.startConditions())};
    if (!problem
        .predictor()
        .predict(
            held,
            IntStream.rangeClosed(1, length).toArray(),
            new double[length][problem.outputs().size()],
            steps)) {
      return Optional.empty();
    }
    int at = request.measure * inputs + request.valve;
    double[] rises = Points.of(length, k -> steps[k][at] - (k == 0 ? 0 : steps[k - 1][at]));
    boolean ramps =
        !problem.stable()
            && Math.abs(rises[length - 1]) * length > Math.abs(steps[length - 1][at]) / 2;
    LoopTuner tuner = new LoopTuner(problem, request);
    tuner.responses.add(
        new Response(
            Arrays.stream(tuner.points)
                .map(s -> transform(rises, ramps, s.multiply(problem.sample())))
                .toArray(Complex[]::new),
            ramps ? 1 : 0));
    return tuner.design();
  }

  /**
   * Of a response that rises evenly within each sample, and if it ramps, goes on as in the last.
   */
  private static Complex transform(double[] rises, boolean ramps, Complex s) {
    Complex delay = s.negate().exp();
    Complex rest = Complex.ONE.subtract(delay);
    Complex sum = ramps ? new Complex(rises[rises.length - 1]).divide(rest) : Complex.ZERO;
    for (int k = rises.length - 1; k >= 0; k--) {
      sum = sum.multiply(delay).add(rises[k]);
    }
    return sum.multiply(rest).divide(s);
  }

  private Optional<Design> design() {
    double unit = 1 / responses.get(0).values[crossover].norm();
    if (!Double.isFinite(unit)) {
      return Optional.empty();
    }
    List<Design> plain = candidates(unit, 0);
    Design best = plain.stream().min(ORDER).orElse(null);
    List<Design> all = plain;
    if (request.derivative == null
        && request.gain == null
        && (best == null || best.lasting > 0 || best.peak > 1)) {
      // A derivative term has to earn the noise that it passes on.
      List<Design> more =
          Stream.of(0.25, 0.06, 0.015).flatMap(share -> candidates(unit, share).stream()).toList();
      Design rival = more.stream().min(ORDER).orElse(null);
      if (rival != null
          && (best == null
              || rival.lasting < best.lasting
              || (rival.lasting == best.lasting && 1.5 * rival.peak < best.peak))) {
        best = rival;
        all = more;
      }
    }
    return best == null ? Optional.empty() : Optional.of(strongest(all, best));
  }

  private Design strongest(List<Design> all, Design best) {
    List<Design> robust =
        all.stream()
            .filter(
                each ->
                    each.lasting == best.lasting && each.peak <= Math.max(1, NEAR_BEST * best.peak))
            .toList();
    double noise =
        problem.outputs().get(request.measure).noise()
            / problem.inputs().get(request.valve).range();
    List<Design> gentle =
        robust.stream()
            .filter(
                each ->
                    Math.abs(each.gain) * noise <= VALVE_NOISE
                        && law(each.integral, each.derivative, points[crossover])
                                    .multiply(responses.get(0).values[crossover])
                                    .norm()
                                * Math.abs(each.gain)
                            <= 1)
            .toList();
    double least = robust.stream().mapToDouble(each -> Math.abs(each.gain)).min().orElseThrow();
    return Stream.concat(
            gentle.stream(),
            robust.stream().filter(each -> Math.abs(each.gain) <= OVER_LEAST * least))
        .max(
            Comparator.comparingDouble(
                each -> Math.abs(each.gain) / Math.max(each.integral, request.every)))
        .orElseThrow();
  }

  /**
   * On a grid of gains and integral times, with a derivative time that is a share of the latter.
   */
  private List<Design> candidates(double unit, double share) {
    double[] gains =
        request.gain != null
            ? new double[] {request.gain}
            : IntStream.rangeClosed(-40, 30)
                .mapToDouble(k -> ByName.rounded(unit * Math.pow(2, k / 3.0)))
                .flatMap(gain -> DoubleStream.of(gain, -gain))
                .toArray();
    double[] integrals =
        request.integral != null
            ? new double[] {request.integral}
            : DoubleStream.iterate(
                    2 * request.every,
                    time -> time < 1e4 * problem.sample(),
                    time -> time * Math.sqrt(2))
                .map(ByName::rounded)
                .toArray();
    List<Design> found = new ArrayList<>();
    for (double integral : integrals) {
      double derivative =
          request.derivative != null ? request.derivative : ByName.rounded(share * integral);
      Complex[] law =
          Arrays.stream(points).map(s -> law(integral, derivative, s)).toArray(Complex[]::new);
      List<Complex[]> loops =
          responses.stream()
              .map(
                  response ->
                      IntStream.range(0, points.length)
                          .mapToObj(k -> law[k].multiply(response.values[k]))
                          .toArray(Complex[]::new))
              .toList();
      for (double gain : gains) {
        int lasting = 0;
        double peak = 0;
        for (int r = 0; r < loops.size() && peak <= WORST_PEAK; r++) {
          peak = Math.max(peak, peak(gain, loops.get(r)));
          lasting +=
              responses.get(r).lasting + (integral > 0 ? 1 : 0) - halfTurns(gain, loops.get(r));
        }
        if (peak <= WORST_PEAK) {
          found.add(new Design(gain, integral, derivative, lasting, peak));
        }
      }
    }
    return found;
  }

  /** For a gain of one. The lag of a whole period is twice that of the hold, as a margin. */
  private Complex law(double integral, double derivative, Complex s) {
    Pid.Tuning terms = new Pid.Tuning(1, integral, derivative, 1);
    return s.reciprocal()
        .multiply(terms.integralRate())
        .add(1)
        .add(s.multiply(derivative).divide(s.multiply(terms.filterTime()).add(1)))
        .divide(s.multiply(request.every).add(1));
  }

  /**
   * Above the execution rate a loop must have no gain left, or it would ring from one execution to
   * the next.
   */
  private double peak(double gain, Complex[] loop) {
    double largest = 0;
    for (int k = 0; k < loop.length; k++) {
      double real = gain * loop[k].getReal();
      double imaginary = gain * loop[k].getImaginary();
      double square = real * real + imaginary * imaginary;
      if (points[k].getImaginary() * request.every > 1 && square > 0.25) {
        return Double.POSITIVE_INFINITY;
      }
      largest =
          Math.max(
              largest,
              Math.max(1 / (SENSITIVITY * SENSITIVITY), square / (COMPLEMENTARY * COMPLEMENTARY))
                  / (1 + 2 * real + square));
    }
    return Math.sqrt(largest);
  }

  /** By how many half turns 1 + L goes round the origin as the frequency rises from zero. */
  private static int halfTurns(double gain, Complex[] loop) {
    int turns = 1 + gain * loop[0].getReal() > 0 ? 0 : gain * loop[1].getImaginary() > 0 ? -1 : 1;
    for (int k = 2; k < loop.length; k++) {
      double before = gain * loop[k - 1].getImaginary();
      double after = gain * loop[k].getImaginary();
      if ((before > 0) != (after > 0)) {
        double real =
            (after * loop[k - 1].getReal() - before * loop[k].getReal()) / (after - before);
        turns += 1 + gain * real > 0 ? 0 : before > 0 ? 2 : -2;
      }
    }
    return turns;
  }
}
