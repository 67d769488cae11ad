package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.SimulationException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Fits parameters, starts and discrepancy to some periods. Each round finds the outliers and the
 * noise, and takes Gauss-Newton steps under them. The structure counts as right until the
 * parameters have had their chance, and the data then show that it is not.
 */
final class Calibration {
  private static final int PLAIN_ROUNDS = 2;
  private static final int MAX_ROUNDS = 6;
  private static final int MAX_STEPS = 25;
  private static final int MAX_HALVINGS = 10;
  private static final int LEAST_INDEPENDENT = 100;

  /** A step that would gain less in the sum of squares is a third of a standard deviation. */
  private static final double CONVERGED = 0.1;

  /** The share of the readings by which a round may change them, and still be the last. */
  private static final double SETTLED = 0.01;

  /** In prior standard deviations. */
  private static final double LONGEST_STEP = 3;

  private static final double DIFFERENCE = 1e-3;

  /** The size of discrepancy that stands for none. */
  private static final double NEGLIGIBLE = 1e-7;

  /** A parameter that is merely far off must not pass for a wrong structure. */
  private static final double TOLERANT = 3;

  private final ControlProblem problem;
  private final List<Parameter> parameters;
  private final WindowModel model;
  private final Discrepancy discrepancy;
  private final List<PeriodRows> periods;
  private final int terms;
  private double[] widths;
  private Discrepancy.Sizes sizes = Discrepancy.Sizes.NONE;
  private NormalEquations equations;
  private boolean converged;

  /** Starts from the parameters at these distances. */
  Calibration(
      ControlProblem problem,
      WindowModel model,
      Discrepancy discrepancy,
      List<PeriodRows> periods,
      double[] first) {
    this.problem = problem;
    this.model = model;
    this.discrepancy = discrepancy;
    this.periods = periods;
    parameters = problem.learnt();
    terms = discrepancy.size();
    widths = Points.of(first.length, j -> 1);
    List<WindowModel.Response> responses = layOut(first);
    for (int o = 0; o < problem.outputs().size(); o++) {
      Outliers.markSpikes(responses, o, span(o));
    }
    equations = weighed(responses, first, true);
    descend();
    for (int round = 1; round < MAX_ROUNDS; round++) {
      NormalEquations before = equations;
      Discrepancy.Sizes earlier = sizes;
      refine(round);
      double change = Math.abs(equations.logVariances() - before.logVariances());
      if (round >= PLAIN_ROUNDS
          && sizes.equals(earlier)
          && converged
          && Math.abs(equations.readings() - before.readings()) <= SETTLED * equations.readings()
          && change < 10 * SETTLED * equations.readings()) {
        break;
      }
    }
  }

  private void refine(int round) {
    NormalEquations before = equations;
    List<WindowModel.Response> responses = before.responses;
    // A prior that the data have refuted is widened, as one with heavy tails would be.
    widths = Points.of(widths.length, j -> Math.max(1, Math.abs(before.point[j]) / 2));
    for (ResidualNoise noise : noises()) {
      int output = noise.output();
      if (round == 1) {
        Outliers.markGross(responses, output, span(output));
      }
      Outliers.markLasting(
          responses, output, span(output), estimator(output, responses, true).unexplained(noise));
    }
    periods.forEach(Outliers::spread);
    int kept = new NormalEquations(responses, noises(), before.point).readings();
    // Outliers have misled the choice of the windows and of their starts.
    boolean anew = round == 1 || Math.abs(kept - before.readings()) > SETTLED * kept;
    equations = weighed(anew ? layOut(distances()) : responses, before.point, true);
    if (round >= PLAIN_ROUNDS) {
      // Each answer has a noise of its own, since a slow wander looks much like a wrong structure.
      NormalEquations plain = weighed(equations.responses, distances(), false);
      StructureEvidence evidence = structure();
      boolean wrong = evidence.outweighs(deviance(plain, Discrepancy.Sizes.NONE));
      sizes = wrong ? evidence.likeliest() : Discrepancy.Sizes.NONE;
      equations = sizes.equals(Discrepancy.Sizes.NONE) ? plain : equations;
    }
    descend();
  }

  /** Goes on from another fit, under other assumptions. */
  private Calibration(Calibration other, Discrepancy.Sizes sizes, List<ResidualNoise> noises) {
    problem = other.problem;
    parameters = other.parameters;
    model = other.model;
    discrepancy = other.discrepancy;
    periods = other.periods;
    terms = other.terms;
    widths = other.widths;
    this.sizes = sizes;
    equations = new NormalEquations(other.equations.responses, noises, other.equations.point);
    descend();
  }

  private List<WindowModel.Response> layOut(double[] distances) {
    List<WindowModel.Response> responses =
        periods.stream()
            .flatMap(period -> model.layOut(period, 0, distances).stream())
            .flatMap(
                span ->
                    model
                        .simulate(span, new double[span.directions().length], distances, true)
                        .stream())
            .toList();
    if (responses.isEmpty()) {
      throw new SimulationException(
          "the model cannot be simulated under the history's inputs. Check their units, and the"
              + " model's start values.");
    }
    return responses;
  }

  private double span(int output) {
    return problem.scales().outputs()[output];
  }

  private NoiseEstimator estimator(int output, List<WindowModel.Response> responses, boolean open) {
    return new NoiseEstimator(
        output,
        span(output),
        responses,
        Points.of(
            parameters.size() + terms,
            i -> Math.pow(open || i < parameters.size() ? TOLERANT : NEGLIGIBLE, -2)));
  }

  /** The equations under the noise that the kept readings show, with the structure open or not. */
  private NormalEquations weighed(
      List<WindowModel.Response> responses, double[] point, boolean open) {
    List<ResidualNoise> noises =
        IntStream.range(0, problem.outputs().size())
            .filter(o -> responses.stream().anyMatch(each -> each.keptResiduals(o).length > 0))
            .mapToObj(
                o ->
                    estimator(o, responses, open)
                        .estimate(problem.outputs().get(o).noise(), problem.tau()))
            .toList();
    int size = parameters.size() + terms * noises.size();
    double[] kept = point.length == size ? point : Arrays.copyOf(point, parameters.size());
    return new NormalEquations(responses, noises, Arrays.copyOf(kept, size));
  }

  /** The prior precisions, with the parameters' deviations widened by a factor. */
  double[] precisions(Discrepancy.Sizes under, double widened) {
    int count = parameters.size();
    return Points.of(
        equations.point.length,
        i -> {
          double deviation =
              i < count
                  ? widened * widths[i]
                  : Math.max(NEGLIGIBLE, discrepancy.deviation((i - count) % terms, under));
          return 1 / (deviation * deviation);
        });
  }

  private StructureEvidence structure() {
    NormalEquations plain =
        new NormalEquations(
            equations.responses, noises(), Arrays.copyOf(distances(), equations.point.length));
    return new StructureEvidence(under -> deviance(plain, under));
  }

  private double deviance(NormalEquations of, Discrepancy.Sizes under) {
    return of.solve(precisions(under, TOLERANT)).deviance() + of.logVariances();
  }

  /** The fit with the largest discrepancy that the data do not exclude, as advice needs. */
  Calibration doubting() {
    return new Calibration(this, structure().largest(), noises());
  }

  /**
   * The parameters with which the model is best on its own. Under a wrong structure these are not
   * the fit's, which leaves part of the work to the discrepancy. The errors then last for about a
   * time constant, so only that many readings count as one.
   */
  double[] bestAlone() {
    Calibration alone = this;
    for (int round = 0; round < PLAIN_ROUNDS && isStructureWrong(); round++) {
      List<WindowModel.Response> responses = alone.equations.responses;

      double independent = Math.max(LEAST_INDEPENDENT, rows() / problem.tau());
      List<ResidualNoise> white = new ArrayList<>();
      for (ResidualNoise noise : noises()) {
        double[] errors =
            responses.stream()
                .flatMapToDouble(each -> Arrays.stream(each.keptResiduals(noise.output())))
                .toArray();
        double size = Points.length(errors) / Math.sqrt(Math.min(errors.length, independent));
        white.add(
            new ResidualNoise(
                noise.output(), noise.span(), size > noise.white() ? size : noise.white(), 0, 1));
      }
      alone = new Calibration(alone, Discrepancy.Sizes.NONE, white);
    }
    return alone.distances();
  }

  int rows() {
    return equations.responses.stream().mapToInt(each -> each.span().rows()).sum();
  }

  boolean isStructureWrong() {
    return !sizes.equals(Discrepancy.Sizes.NONE);
  }

  private void descend() {
    double[] precisions = precisions(sizes, 1);
    double[] point = equations.point;
    equations =
        new NormalEquations(
            equations.responses,
            noises(),
            Points.of(
                point.length, i -> precisions[i] > 0.1 / (NEGLIGIBLE * NEGLIGIBLE) ? 0 : point[i]));
    boolean unstable = equations.responses.stream().anyMatch(each -> each.span().unstable());
    converged = false;
    for (int steps = 0; steps < MAX_STEPS && !converged; steps++) {
      double[] tilt = unstable ? tilt() : new double[point.length];
      double occam = equations.startsOccam();
      NormalEquations.Step step = withinBounds(precisions, tilt);
      double cost = equations.cost(precisions);
      double longest =
          IntStream.range(0, parameters.size())
              .mapToDouble(j -> Math.abs(step.change()[j]) / widths[j])
              .reduce(LONGEST_STEP, Math::max);
      converged = cost - step.least() < CONVERGED;
      Optional<NormalEquations> better =
          IntStream.range(0, converged ? 1 : MAX_HALVINGS)
              .mapToObj(halvings -> moved(step, Math.scalb(LONGEST_STEP / longest, -halvings)))
              .flatMap(Optional::stream)
              .filter(
                  next ->
                      next.cost(precisions) + (unstable ? next.startsOccam() - occam : 0) < cost)
              .findFirst();
      if (better.isEmpty()) {
        // Near the minimum, the integrator's rounding hides what is left to gain.
        converged = cost - step.least() < 1 + 1e-3 * cost;
        return;
      }
      equations = better.get();
    }
  }

  /**
   * How the parameters change what it costs to find the starts. An unstable plant has many, and
   * runs under feedback; least squares alone would make it seem more unstable than it is.
   */
  private double[] tilt() {
    double[] tilt = new double[equations.point.length];
    for (int j = 0; j < parameters.size(); j++) {
      tilt[j] =
          simulated(
                  Points.moved(equations.point, j, DIFFERENCE),
                  w -> equations.responses.get(w).shift())
              .map(there -> (there.startsOccam() - equations.startsOccam()) / DIFFERENCE)
              .orElse(0.0);
    }
    return tilt;
  }

  /** A parameter that is at a bound, and would go beyond it, is held. */
  private NormalEquations.Step withinBounds(double[] precisions, double[] tilt) {
    BitSet held = new BitSet();
    NormalEquations.Step step = equations.solve(precisions, held, tilt);
    for (int j = 0; j < parameters.size(); j++) {
      Parameter parameter = parameters.get(j);
      double distance = equations.point[j];
      double beyond = distance + 1e-6 * Math.signum(step.change()[j]);
      if (!held.get(j)
          && beyond != distance
          && Math.abs(bounded(parameter, beyond) - distance) < 1e-7) {
        held.set(j);
        step = equations.solve(precisions, held, tilt);
        j = -1;
      }
    }
    return step;
  }

  private static double bounded(Parameter parameter, double distance) {
    double value = parameter.at(distance);
    return parameter.relative()
        ? Math.log(value / parameter.value()) * Math.abs(parameter.value()) / parameter.deviation()
        : (value - parameter.value()) / parameter.deviation();
  }

  private Optional<NormalEquations> moved(NormalEquations.Step step, double length) {
    double[] point = Points.along(equations.point, length, step.change());
    for (int j = 0; j < parameters.size(); j++) {
      point[j] = bounded(parameters.get(j), point[j]);
    }
    return simulated(
        point,
        w ->
            Points.along(
                equations.responses.get(w).shift(), length, equations.startChange(w, step)));
  }

  private Optional<NormalEquations> simulated(double[] point, IntFunction<double[]> shifts) {
    List<WindowModel.Response> responses = new ArrayList<>();
    for (WindowModel.Response old : equations.responses) {
      double[] shift = shifts.apply(responses.size());
      Optional<WindowModel.Response> next = model.simulate(old.span(), shift, point, true);
      if (next.isEmpty()) {
        return Optional.empty();
      }
      responses.add(next.get());
    }
    return Optional.of(new NormalEquations(responses, noises(), point));
  }

  NormalEquations equations() {
    return equations;
  }

  /** One for each output that has readings. */
  List<ResidualNoise> noises() {
    return equations.noises;
  }

  double[] distances() {
    return Arrays.copyOf(equations.point, parameters.size());
  }

  Discrepancy.Sizes sizes() {
    return sizes;
  }

  boolean converged() {
    return converged;
  }

  FitPosterior posterior() {
    return new FitPosterior(equations, precisions(sizes, 1));
  }

  /** What the discrepancy adds to each output, under these terms. */
  double[] correction(double[] values) {
    double[] added = new double[problem.outputs().size()];
    for (int s = 0; s < noises().size(); s++) {
      int from = parameters.size() + s * terms;
      added[noises().get(s).output()] =
          noises().get(s).span()
              * Vectors.dot(values, Arrays.copyOfRange(equations.point, from, from + terms));
    }
    return added;
  }
}
