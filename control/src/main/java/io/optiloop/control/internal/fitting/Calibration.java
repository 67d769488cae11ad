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

  /** A step that would gain less in the sum of squares is a third of a standard deviation. */
  private static final double CONVERGED = 0.1;

  /** In prior standard deviations. */
  private static final double LONGEST_STEP = 3;

  /** The size of discrepancy that stands for none. */
  private static final double NEGLIGIBLE = 1e-7;

  /** A parameter that is merely far off must not pass for a wrong structure. */
  private static final double TOLERANT = 3;

  private final ControlProblem problem;
  private final List<Parameter> parameters;
  private final WindowModel model;
  private final List<PeriodRows> periods;
  private final int terms;
  private double[] widths;
  private Discrepancy.Sizes sizes = Discrepancy.Sizes.NONE;
  private NormalEquations equations;
  private boolean converged;

  /** Starts from the parameters at these distances. */
  Calibration(ControlProblem problem, WindowModel model, List<PeriodRows> periods, double[] first) {
    this.problem = problem;
    this.model = model;
    this.periods = periods;
    parameters = problem.learnt();
    terms = periods.get(0).terms()[0].length;
    widths = Points.of(first.length, j -> 1);
    equations = weighed(layOut(first), first, false);
    descend();
    for (int round = 1; round < MAX_ROUNDS; round++) {
      NormalEquations before = equations;
      Discrepancy.Sizes earlier = sizes;
      // A prior that the data have refuted is widened, as one with heavy tails would be.
      widths = Points.of(first.length, j -> Math.max(1, Math.abs(before.point[j]) / 2));
      equations = weighed(round == 1 ? layOut(distances()) : before.responses, before.point, true);
      if (round >= PLAIN_ROUNDS) {
        sizes = structure().shown();
      }
      descend();
      double change = Math.abs(equations.logVariances() - before.logVariances());
      if (round >= PLAIN_ROUNDS
          && sizes.equals(earlier)
          && converged
          && change < 0.1 * equations.readings()) {
        break;
      }
    }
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

  /** The equations of the readings that are no outliers, under the noise that they show. */
  private NormalEquations weighed(
      List<WindowModel.Response> responses, double[] point, boolean fitted) {
    List<ResidualNoise> noises = new ArrayList<>();
    int unknowns = parameters.size() + terms;
    for (int o = 0; o < problem.outputs().size(); o++) {
      int output = o;
      double span = problem.scales().outputs()[o];
      double stated = problem.outputs().get(o).noise();
      List<double[]> raw = responses.stream().map(each -> residuals(each, output)).toList();
      if (raw.stream().flatMapToDouble(Arrays::stream).noneMatch(Double::isFinite)) {
        continue;
      }
      Optional<ResidualNoise> known =
          fitted
              ? noises().stream().filter(each -> each.output() == output).findFirst()
              : Optional.empty();
      Outliers.mark(
          responses,
          o,
          span,
          known
              .map(
                  noise -> new NoiseEstimator(output, span, responses, unknowns).unexplained(noise))
              .orElse(raw),
          known.isPresent());
      noises.add(new NoiseEstimator(o, span, responses, unknowns).estimate(stated, problem.tau()));
    }
    int size = parameters.size() + terms * noises.size();
    return new NormalEquations(
        responses,
        noises,
        Arrays.copyOf(
            point.length == size ? point : Arrays.copyOf(point, parameters.size()), size));
  }

  private static double[] residuals(WindowModel.Response response, int output) {
    WindowModel.Span span = response.span();
    return Points.of(
        span.rows(),
        k -> span.period().readings()[span.from() + k][output] - response.outputs()[k][output]);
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
                  : Math.max(NEGLIGIBLE, (i - count) % terms == 0 ? under.offset() : under.shape());
          return 1 / (deviation * deviation);
        });
  }

  private StructureTest structure() {
    NormalEquations plain =
        new NormalEquations(
            equations.responses, noises(), Arrays.copyOf(distances(), equations.point.length));
    return new StructureTest(
        under -> plain.solve(precisions(under, TOLERANT), new BitSet()).deviance());
  }

  /** Fits again with the largest discrepancy that the data do not exclude, as advice needs. */
  void doubtStructure() {
    sizes = structure().largest();
    descend();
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
    converged = false;
    for (int steps = 0; steps < MAX_STEPS && !converged; steps++) {
      NormalEquations.Step step = withinBounds(precisions);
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
              .filter(next -> next.cost(precisions) < cost)
              .findFirst();
      if (better.isEmpty()) {
        // Near the minimum, the integrator's rounding hides what is left to gain.
        converged = cost - step.least() < 1 + 1e-3 * cost;
        return;
      }
      equations = better.get();
    }
  }

  /** A parameter that is at a bound, and would go beyond it, is held. */
  private NormalEquations.Step withinBounds(double[] precisions) {
    BitSet held = new BitSet();
    NormalEquations.Step step = equations.solve(precisions, held);
    for (int j = 0; j < parameters.size(); j++) {
      Parameter parameter = parameters.get(j);
      double distance = equations.point[j];
      double beyond = distance + 1e-6 * Math.signum(step.change()[j]);
      if (!held.get(j)
          && beyond != distance
          && Math.abs(bounded(parameter, beyond) - distance) < 1e-7) {
        held.set(j);
        step = equations.solve(precisions, held);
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
    List<WindowModel.Response> responses = new ArrayList<>();
    for (WindowModel.Response old : equations.responses) {
      double[] shift =
          Points.along(old.shift(), length, equations.startChange(responses.size(), step));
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
