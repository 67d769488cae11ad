package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.loop.Economics;
import io.optiloop.control.internal.loop.Problem;
import io.optiloop.control.internal.solvers.SqpSolver;
import io.optiloop.control.internal.solvers.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.hipparchus.random.SobolSequenceGenerator;

/**
 * Finds the steady optimum of a plant or model: a screening of the input range, then local solves.
 */
public final class SteadyOptimizer {
  private static final double PENALTY = 1e4;
  private static final double FEASIBLE = 1e-6;
  private static final int SCREENED_PER_INPUT = 8;
  private static final int LOCAL_SOLVES = 3;

  private final Problem problem;
  private final SteadyMap map;
  private final Economics economics;
  private final int inputs;
  private final int[] order;
  private final double[] spreads;

  public SteadyOptimizer(Problem problem, SteadyMap map) {
    this.problem = problem;
    this.map = map;
    economics = problem.economics();
    inputs = problem.inputs().size();
    order = economics.solverOrder();
    spreads = problem.spreads().channels();
  }

  /** The best of several local optima; empty if no steady state was found. */
  public Optional<Optimum> search(double[] conditions) {
    SobolSequenceGenerator points = new SobolSequenceGenerator(inputs);
    points.nextVector();
    List<Map.Entry<Double, double[]>> screened = new ArrayList<>();
    for (int k = 0; k < SCREENED_PER_INPUT * inputs; k++) {
      double[] input = problem.unscale(points.nextVector());
      evaluate(input, conditions, new double[order.length])
          .ifPresent(point -> screened.add(Map.entry(merit(point, 10), input)));
    }
    screened.sort(Map.Entry.comparingByKey());
    return Stream.concat(
            Stream.of(problem.startInputs()),
            screened.stream().map(Map.Entry::getValue).limit(LOCAL_SOLVES - 1))
        .flatMap(start -> refine(start, conditions).stream())
        .min(
            Comparator.comparing((Optimum point) -> !point.feasible())
                .thenComparingDouble(point -> merit(point, point.feasible() ? 0 : PENALTY)));
  }

  /** The local optimum reached from given inputs. */
  public Optional<Optimum> refine(double[] start, double[] conditions) {
    SqpSolver solver =
        new SqpSolver(
            inputs,
            economics.equalities(),
            order.length - economics.equalities(),
            new SqpSolver.Settings(1e-8, 100, PENALTY));
    double[] x =
        Arrays.stream(problem.scale(start)).map(w -> Math.max(0, Math.min(1, w))).toArray();
    double[] upper = new double[inputs];
    Arrays.fill(upper, 1);
    if (solver.solve(
            (at, values, jacobian) -> program(at, conditions, values, jacobian),
            x,
            new double[inputs],
            upper)
        == Status.NOT_FINITE) {
      return Optional.empty();
    }
    double[] multipliers = new double[order.length];
    for (int k = 0; k < order.length; k++) {
      multipliers[order[k] - 1] = solver.multipliers()[k] * spreads[0] / spreads[order[k]];
    }
    return evaluate(problem.unscale(x), conditions, multipliers);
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
            .allMatch(c -> economics.violation(c, channels[c]) <= FEASIBLE * spreads[c]);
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
            .mapToDouble(c -> economics.violation(c, point.excesses()[c - 1]) / spreads[c])
            .sum();
    return economics.objective(point.objective()) / spreads[0] + penalty * broken;
  }

  private boolean program(double[] x, double[] conditions, double[] values, double[] jacobian) {
    double[] input = problem.unscale(x);
    double[] outputs = new double[problem.outputs().size()];
    double[] gains = new double[outputs.length * inputs];
    double[] channels = new double[economics.channels()];
    if (!map.gains(input, conditions, outputs, gains)) {
      return false;
    }
    economics.evaluate(input, outputs, conditions, channels);
    for (int row = 0; row <= order.length; row++) {
      int channel = row == 0 ? 0 : order[row - 1];
      values[row] = channels[channel] / spreads[channel];
      for (int i = 0; i < inputs; i++) {
        jacobian[row * inputs + i] =
            economics.total(channel, i, gains) * problem.inputs().get(i).range() / spreads[channel];
      }
    }
    return Arrays.stream(channels).allMatch(Double::isFinite);
  }
}
