package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.hipparchus.random.SobolSequenceGenerator;

/**
 * Finds the steady optimum of a plant or model by local solves, from the start and from the best
 * points of a screening. Each trial is approached from the best point so far, so that one which
 * washes the plant out or ignites it does not spoil the next.
 */
public final class SteadyOptimizer {

  private static final double FEASIBLE = 1e-6;
  private static final int SCREENED_PER_INPUT = 8;
  private static final int LOCAL_SOLVES = 3;

  /** Up to this many inputs, every corner is tried. Further inputs follow these. */
  private static final int CORNER_INPUTS = 3;

  /** The weight of a violation where points are only sorted. */
  private static final double MILD_PENALTY = 10;

  private final ControlProblem problem;
  private final SteadyMap map;
  private final Economics economics;
  private final int inputs;
  private final int[] order;
  private final double[] spans;

  public SteadyOptimizer(ControlProblem problem, SteadyMap map) {
    this.problem = problem;
    this.map = map;
    economics = problem.economics();
    inputs = problem.inputs().size();
    order = economics.solverOrder();
    spans = problem.scales().channels();
  }

  /** The best of several local optima; empty if no steady state was found. */
  public Optional<Optimum> search(double[] conditions) {
    Optional<Optimum> best = refine(problem.startInputs(), conditions);
    Runnable toFirst = map.anchor();
    Runnable toBest = toFirst;
    SobolSequenceGenerator points = new SobolSequenceGenerator(inputs);
    points.nextVector();
    List<Map.Entry<Double, double[]>> screened = new ArrayList<>();
    for (int k = 0; k < SCREENED_PER_INPUT * inputs; k++) {
      double[] input = problem.unscale(points.nextVector());
      evaluate(input, conditions, new double[order.length])
          .ifPresent(point -> screened.add(Map.entry(merit(point, MILD_PENALTY), input)));
    }
    screened.sort(Map.Entry.comparingByKey());
    for (Map.Entry<Double, double[]> start :
        screened.subList(0, Math.min(screened.size(), LOCAL_SOLVES - 1))) {
      toFirst.run();
      Optional<Optimum> found = refine(start.getValue(), conditions);
      if (found.isPresent()
          && (best.isEmpty() || bestFirst().compare(found.get(), best.get()) < 0)) {
        best = found;
        toBest = map.anchor();
      }
    }
    toBest.run();
    return best;
  }

  /** Feasible points by their objective, and then the others by how far they are from that. */
  public Comparator<Optimum> bestFirst() {
    return Comparator.comparing((Optimum point) -> !point.feasible())
        .thenComparingDouble(point -> merit(point, point.feasible() ? 0 : SurfaceSolver.PENALTY));
  }

  /**
   * How much the objective varies between an optimum, some corners of the inputs' range, and the
   * points with one input at a bound. Infinite once that exceeds {@code enough}.
   */
  public double spread(Optimum optimum, double[] conditions, double enough) {
    double[] centre = problem.scale(optimum.inputs());
    DoubleSummaryStatistics seen = DoubleStream.of(optimum.objective()).summaryStatistics();
    int corners = 1 << Math.min(inputs, CORNER_INPUTS);
    for (int k = 0; k < corners + 2 * inputs; k++) {
      int index = k;
      double[] trial =
          Points.of(
              inputs,
              i ->
                  index < corners
                      ? (index >> (i % CORNER_INPUTS)) & 1
                      : i == (index - corners) / 2 ? index % 2 : centre[i]);
      at(problem.unscale(trial), conditions).ifPresent(point -> seen.accept(point.objective()));
      if (seen.getMax() - seen.getMin() >= enough) {
        return Double.POSITIVE_INFINITY;
      }
    }
    return seen.getMax() - seen.getMin();
  }

  /** The local optimum reached from given inputs. */
  public Optional<Optimum> refine(double[] start, double[] conditions) {
    Surface surface = new SteadyModel(problem, map).surface(conditions);
    SurfaceSolver solver = new SurfaceSolver(problem);
    double[] least = {Double.POSITIVE_INFINITY};
    Surface followed =
        point -> {
          Optional<ValueAndJacobian> channels = surface.at(point);
          double merit =
              channels
                  .map(
                      at ->
                          at.values()[0] / spans[0] + MILD_PENALTY * solver.violation(at.values()))
                  .orElse(Double.NaN);
          if (merit < least[0]) {
            least[0] = merit;
            map.anchor();
          }
          return channels;
        };
    return solver
        .solve(followed, problem.scale(start))
        .flatMap(
            found ->
                evaluate(
                    problem.unscale(found.point()),
                    conditions,
                    Arrays.copyOfRange(found.multipliers(), 1, order.length + 1)));
  }

  /** The steady state of given inputs, in the form of an optimum without multipliers. */
  public Optional<Optimum> at(double[] input, double[] conditions) {
    return evaluate(input, conditions, new double[order.length]);
  }

  private Optional<Optimum> evaluate(double[] input, double[] conditions, double[] multipliers) {
    double[] outputs = new double[problem.outputs().size()];
    double[] channels = new double[economics.channels()];
    if (!map.outputs(input, conditions, outputs)) {
      return Optional.empty();
    }
    economics.evaluate(input, outputs, conditions, channels);
    if (!Arrays.stream(channels).allMatch(Double::isFinite)) {
      return Optional.empty();
    }
    boolean feasible =
        Arrays.stream(order)
            .allMatch(c -> economics.violation(c, channels[c]) <= FEASIBLE * spans[c]);
    return Optional.of(
        new Optimum(
            input,
            outputs,
            economics.objective(channels[0]),
            Arrays.copyOfRange(channels, 1, channels.length),
            multipliers,
            feasible));
  }

  private double merit(Optimum point, double penalty) {
    double broken =
        Arrays.stream(order)
            .mapToDouble(c -> economics.violation(c, point.excesses()[c - 1]) / spans[c])
            .sum();
    return economics.objective(point.objective()) / spans[0] + penalty * broken;
  }
}
