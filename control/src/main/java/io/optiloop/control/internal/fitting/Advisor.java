package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.NonlinearProgram;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SqpSolver;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyOptimizer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the steady inputs whose gain, less its standard deviation, is greatest. They lie in the
 * visited region, and keep a margin from each limit.
 */
final class Advisor {
  /** The standard deviations that are kept from each limit, as by default in a loop. */
  private static final double BACK_OFF = 2;

  /** Of an input's range. */
  private static final double DIFFERENCE = 1e-4;

  /** Of a channel's span, or of a range. */
  private static final double MET = 1e-6;

  private final ControlProblem problem;
  private final Economics economics;
  private final FittedPlant plant;
  private final FitPosterior posterior;
  private final VisitedRegion region;
  private final Discrepancy discrepancy;
  private final double[] present;
  private final double[] conditions;
  private final double[] lower;
  private final double[] upper;

  Advisor(
      ControlProblem problem,
      Calibration fit,
      Discrepancy discrepancy,
      VisitedRegion region,
      Period last) {
    this.problem = problem;
    this.region = region;
    this.discrepancy = discrepancy;
    present = last.inputs()[last.rows() - 1];
    conditions = last.conditions()[last.rows() - 1];
    economics = problem.economics();
    plant = new FittedPlant(problem, fit, discrepancy, conditions);
    posterior = fit.posterior();
    lower = edge(0);
    upper = edge(1);
  }

  private double[] edge(int side) {
    return Points.inside(
        problem.scale(
            Points.of(present.length, i -> discrepancy.input(i, region.allowed(i)[side]))));
  }

  Advice advise() {
    FittedPlant.Channels now = plant.at(present).orElse(null);
    if (now == null) {
      return new Advice.Withheld("The fitted model has no steady state at the last inputs.");
    }
    double[] stay = Points.inside(problem.scale(present));
    double[] middle = Points.between(lower, 0.5, upper);
    // Where no point has room for the whole margin, the one with the most is looked for.
    for (double backOff = BACK_OFF; backOff > 0; backOff -= BACK_OFF / 4) {
      Goal bold = new Goal(now, backOff, 0);
      Goal careful = new Goal(now, backOff, 1);
      Optional<double[]> best =
          Stream.concat(
                  Stream.of(stay),
                  Stream.of(stay, middle)
                      .map(bold::solve)
                      .flatMap(point -> Stream.of(point, careful.solve(point))))
              .filter(careful::isMet)
              .min(Comparator.comparingDouble(point -> careful.at(point).orElseThrow()[0]));
      if (best.isPresent()) {
        return given(now, best.get(), backOff == BACK_OFF);
      }
    }
    return new Advice.Withheld(
        "No inputs near those of the history are expected to keep all the constraints.");
  }

  private Advice given(FittedPlant.Channels now, double[] point, boolean safe) {
    double[] moved = problem.unscale(point);
    double[] inputs =
        Points.of(
            point.length,
            i ->
                Math.abs(moved[i] - present[i]) < 1e-9 * problem.inputs().get(i).range()
                    ? problem.inputs().get(i).limit(present[i], present[i])
                    : moved[i]);
    FittedPlant.Channels then = plant.at(inputs).orElse(now);
    double gain = now.values()[0] - then.values()[0];
    double noticeable = 0.1 * Math.abs(gain) + 1e-3 * problem.scales().channels()[0];
    return new Advice.Given(
        inputs,
        then.outputs(),
        economics.objective(now.values()[0]),
        gain,
        Math.sqrt(gainVariance(now, then)),
        IntStream.range(1, economics.channels())
            .mapToObj(c -> new Advice.Room(room(now, c), room(then, c), deviation(then, c)))
            .toList(),
        safe,
        new SteadyOptimizer(problem, plant.map())
            .refine(inputs, conditions)
            .filter(Optimum::feasible)
            .filter(best -> economics.objective(best.objective()) < then.values()[0] - noticeable)
            .map(Optimum::inputs)
            .filter(best -> !isVisited(problem.scale(best)))
            .orElse(new double[0]));
  }

  private double room(FittedPlant.Channels at, int channel) {
    return economics.isEquality(channel) ? -Math.abs(at.values()[channel]) : -at.values()[channel];
  }

  private boolean isVisited(double[] point) {
    return IntStream.range(0, point.length)
            .allMatch(i -> point[i] >= lower[i] - MET && point[i] <= upper[i] + MET)
        && Arrays.stream(faces(point)).allMatch(excess -> excess <= MET);
  }

  private double[] faces(double[] point) {
    return region.excesses(discrepancy.signals(problem.unscale(point), conditions));
  }

  private double gainVariance(FittedPlant.Channels now, FittedPlant.Channels then) {
    return posterior.variance(Points.minus(then.slopes()[0], now.slopes()[0]));
  }

  private double deviation(FittedPlant.Channels at, int channel) {
    return Math.sqrt(posterior.variance(at.slopes()[channel]) + at.wanders()[channel]);
  }

  /** The problem in scaled inputs, with so many standard deviations on the limits and the gain. */
  private final class Goal implements NonlinearProgram {
    private final FittedPlant.Channels now;
    private final double backOff;
    private final double caution;
    private final int[] order = economics.solverOrder();

    Goal(FittedPlant.Channels now, double backOff, double caution) {
      this.now = now;
      this.backOff = backOff;
      this.caution = caution;
    }

    /** The cost, the constraints in the solver's order, and the region's faces. */
    Optional<double[]> at(double[] point) {
      double[] spans = problem.scales().channels();
      return plant
          .at(problem.unscale(point))
          .map(
              then -> {
                double[] values = then.values().clone();
                values[0] += caution * Math.sqrt(gainVariance(now, then)) - now.values()[0];
                for (int c : order) {
                  values[c] += economics.isEquality(c) ? 0 : backOff * deviation(then, c);
                }
                return DoubleStream.concat(
                        IntStream.concat(IntStream.of(0), Arrays.stream(order))
                            .mapToDouble(c -> values[c] / spans[c]),
                        Arrays.stream(faces(point)))
                    .toArray();
              });
    }

    boolean isMet(double[] point) {
      int equalities = economics.equalities();
      return at(point)
          .filter(
              values ->
                  IntStream.range(1, values.length)
                      .allMatch(k -> (k <= equalities ? Math.abs(values[k]) : values[k]) <= MET))
          .isPresent();
    }

    @Override
    public boolean evaluate(double[] x, double[] values, double[] jacobian) {
      double[] here = at(x).orElse(null);
      if (here == null) {
        return false;
      }
      System.arraycopy(here, 0, values, 0, here.length);
      for (int i = 0; i < x.length; i++) {
        double[] below = Points.inside(Points.moved(x, i, -DIFFERENCE));
        double[] above = Points.inside(Points.moved(x, i, DIFFERENCE));
        double[] change = Points.minus(at(above).orElse(here), at(below).orElse(here));
        for (int k = 0; k < here.length; k++) {
          jacobian[k * x.length + i] = change[k] / (above[i] - below[i]);
        }
      }
      return true;
    }

    double[] solve(double[] start) {
      double[] point = start.clone();
      new SqpSolver(
              point.length,
              economics.equalities(),
              economics.inequalities() + faces(start).length,
              new SqpSolver.Settings(MET / 10, 60, 1000))
          .solve(this, point, lower, upper);
      return point;
    }
  }
}
