package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.internal.ode.IntervalMap;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Multiple shooting for a model with open equations. A window ends where an error in its start
 * would have grown tenfold, so a plant that is unstable without its controllers can be fitted too.
 */
final class OdeWindows implements WindowModel {
  /** Of more states, only the directions that inputs and parameters can move are left open. */
  private static final int MAX_DIRECTIONS = 12;

  private static final double MAX_GROWTH = Math.log(10);
  private static final int SHORTEST = 5;
  private static final int LONGEST = 2000;
  private static final int LONGEST_IN_TAUS = 20;

  /** The least doubt about a state, as a share of its size. */
  private static final double LEAST_DOUBT = 0.1;

  /** An effect of the start under this share of a state's size is no longer followed. */
  private static final double FADED = 1e-7;

  private final ControlProblem problem;
  private final List<Parameter> parameters;
  private final Ode ode;
  private final IntervalMap map;
  private final double[] given;
  private final double[] scales;
  private final int n;
  private final boolean reduced;
  private final double[] byState;
  private final double[] byInput;

  OdeWindows(ControlProblem problem, OdeModel model) {
    this.problem = problem;
    parameters = problem.learnt();
    ode = model.ode();
    map = model.intervalMap();
    given = model.startState();
    scales = model.stateScales();
    n = given.length;
    reduced = n > MAX_DIRECTIONS && problem.stable();
    byState = new double[ode.outputCount() * n];
    byInput = new double[ode.outputCount() * ode.inputCount()];
  }

  /** Follows the readings with a simple observer, so that growth is judged where the plant was. */
  @Override
  public List<Span> layOut(PeriodRows period, int from, double[] distances) {
    double[] rest = rest(WindowModel.vector(period.driving()[0], parameters, distances));
    double[] state = first(period, distances, rest);
    double[] low = Points.of(n, i -> Math.min(state[i], rest[i]));
    double[] high = Points.of(n, i -> Math.max(state[i], rest[i]));
    double[][] probe = {scales.clone()};
    double growth = 0;
    List<Span> spans = new ArrayList<>();
    double[] base = state.clone();
    int begun = from;
    for (int k = 0; k < period.rows(); k++) {
      double[] unmoved = state.clone();
      if (!reduced) {
        nudge(state, period, k, distances, k == 0 ? 1 : 0.5);
      }
      if (k == begun) {
        base = state.clone();
        growth = 0;
      }
      Arrays.setAll(low, i -> Math.min(low[i], state[i]));
      Arrays.setAll(high, i -> Math.max(high[i], state[i]));
      double[] vector = WindowModel.vector(period.driving()[k], parameters, distances);
      boolean followed = advance(state, vector, probe);
      if (!followed) {
        System.arraycopy(advance(unmoved, vector, probe) ? unmoved : rest, 0, state, 0, n);
        base = k == begun ? unmoved : base;
      }
      growth = Math.max(0, growth + renormalize(probe[0]));
      int length = k + 1 - begun;
      boolean unstable = growth > MAX_GROWTH && length >= SHORTEST;
      boolean full = length >= Math.max(LONGEST, LONGEST_IN_TAUS * problem.tau());
      if (length > 0 && (unstable || full || k + 1 == period.rows())) {
        spans.add(new Span(period, begun, k + 1, base, new double[0][], unstable));
        begun = k + 1;
      }
    }
    double[] doubts = Points.of(n, i -> Math.max(high[i] - low[i], LEAST_DOUBT * scales[i]));
    return spans.stream().map(span -> opened(span, distances, doubts)).toList();
  }

  private double[] rest(double[] vector) {
    double[] state = given.clone();
    boolean found =
        n > 0
            && problem.stable()
            && map.settle(state, vector, new int[0], new double[0], new double[0][]);
    return found ? state : given.clone();
  }

  /**
   * A period begins at rest or, like a step test, at the start values: whichever reads more alike.
   */
  private double[] first(PeriodRows period, double[] distances, double[] rest) {
    return nudge(given.clone(), period, 0, distances, 0)
            < nudge(rest.clone(), period, 0, distances, 0)
        ? given.clone()
        : rest.clone();
  }

  /** Moves a state some of the way to a row's readings, and returns how far they were, squared. */
  private double nudge(
      double[] state, PeriodRows period, int row, double[] distances, double gain) {
    double[] outputs = new double[ode.outputCount()];
    ode.hold(WindowModel.vector(period.read()[row], parameters, distances));
    ode.outputs(state, outputs, byState, byInput);
    double[] moved = new double[n];
    double distance = 0;
    for (int o = 0; o < outputs.length; o++) {
      double[] slopes = Arrays.copyOfRange(byState, o * n, (o + 1) * n);
      double[] way = Points.of(n, i -> slopes[i] * Math.pow(LEAST_DOUBT * scales[i], 2));
      double span = problem.scales().outputs()[o];
      double noise = Math.max(problem.outputs().get(o).noise(), 0.01 * span);
      double error = period.kept()[row][o] - outputs[o] - Vectors.dot(slopes, moved);
      double length = gain * error / (Vectors.dot(slopes, way) + noise * noise);
      if (Double.isFinite(length)) {
        Vectors.add(length, way, 0, moved, 0, n);
        distance += error * error / (span * span);
      }
    }
    Vectors.add(1, moved, 0, state, 0, n);
    return distance;
  }

  private boolean advance(double[] state, double[] vector, double[][] probe) {
    return n == 0
        || map.advance(state, vector, problem.sample(), new int[] {-1}, new double[1], probe);
  }

  /** Returns the logarithm of the size that it had, in the states' scales. */
  private double renormalize(double[] probe) {
    double size = Points.length(Points.of(n, i -> probe[i] / scales[i])) / Math.sqrt(n);
    boolean usable = size > FADED && Double.isFinite(size);
    Arrays.setAll(probe, i -> usable ? probe[i] / size : scales[i]);
    return Math.log(usable ? size : FADED);
  }

  private Span opened(Span span, double[] distances, double[] doubts) {
    double[][] directions;
    if (reduced) {
      int inputs = problem.inputs().size();
      double[] weights = WindowModel.weights(parameters, distances);
      int count = Math.min(MAX_DIRECTIONS, inputs + weights.length);
      directions = new double[count][n];
      map.settle(
          span.base().clone(),
          WindowModel.vector(span.period().driving()[span.from()], parameters, distances),
          IntStream.range(0, count)
              .map(j -> j < inputs ? j : parameters.get(j - inputs).index())
              .toArray(),
          Points.of(
              count, j -> j < inputs ? problem.inputs().get(j).range() / 2 : weights[j - inputs]),
          directions);
    } else {
      directions = new double[n][];
      Arrays.setAll(directions, i -> Points.moved(new double[n], i, doubts[i]));
    }
    return new Span(
        span.period(), span.from(), span.to(), span.base(), directions, span.unstable());
  }

  @Override
  public Optional<Response> simulate(
      Span span, double[] shift, double[] distances, boolean withSlopes) {
    int open = withSlopes ? shift.length : 0;
    int count = withSlopes ? open + parameters.size() : 0;
    int[] sources =
        IntStream.range(0, count)
            .map(c -> c < open ? -1 : parameters.get(c - open).index())
            .toArray();
    double[] rates = WindowModel.weights(parameters, distances);
    double[] weights = Points.of(count, c -> c < open ? 0 : rates[c - open]);
    double[][] tangents = new double[count][];
    Arrays.setAll(tangents, c -> c < open ? span.directions()[c].clone() : new double[n]);
    double[] state = span.start(shift);
    double[][] outputs = new double[span.rows()][ode.outputCount()];
    double[][][] slopes = new double[withSlopes ? span.rows() : 0][][];
    for (int k = 0; k < span.rows(); k++) {
      int row = span.from() + k;
      if (k > 0 && n > 0) {
        double[] held = WindowModel.vector(span.period().driving()[row - 1], parameters, distances);
        if (!map.advance(state, held, problem.sample(), sources, weights, tangents)) {
          return Optional.empty();
        }
        Arrays.stream(tangents, 0, open).forEach(this::dropIfFaded);
      }
      ode.hold(WindowModel.vector(span.period().read()[row], parameters, distances));
      ode.outputs(state, outputs[k], byState, byInput);
      if (!Ode.finite(outputs[k], outputs[k].length)) {
        return Optional.empty();
      }
      if (withSlopes) {
        slopes[k] = slopes(sources, weights, tangents);
      }
    }
    return Optional.of(new Response(span, shift, outputs, slopes, state));
  }

  private void dropIfFaded(double[] tangent) {
    for (int i = 0; i < n; i++) {
      if (Math.abs(tangent[i]) > FADED * scales[i]) {
        return;
      }
    }
    Arrays.fill(tangent, 0);
  }

  private double[][] slopes(int[] sources, double[] weights, double[][] tangents) {
    double[][] slopes = new double[ode.outputCount()][sources.length];
    for (int o = 0; o < slopes.length; o++) {
      for (int c = 0; c < sources.length; c++) {
        double sum = sources[c] < 0 ? 0 : weights[c] * byInput[o * ode.inputCount() + sources[c]];
        for (int i = 0; i < n; i++) {
          sum += byState[o * n + i] * tangents[c][i];
        }
        slopes[o][c] = Double.isFinite(sum) ? sum : 0;
      }
    }
    return slopes;
  }
}
