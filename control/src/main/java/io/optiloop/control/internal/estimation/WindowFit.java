package io.optiloop.control.internal.estimation;

import io.optiloop.control.internal.solvers.LeastSquaresProblem;
import io.optiloop.models.internal.ode.Tangents;
import java.util.Arrays;
import java.util.Collections;
import java.util.Optional;

/**
 * The least-squares problem of one window (Oliveira-Silva et al. 2021, equations 7 and 8). The
 * unknowns are the coordinates of the first state and of each interval's drift. The rows are the
 * prior on the first state and drift, what is new in each later drift, and the measurements after
 * the first instant.
 */
final class WindowFit implements LeastSquaresProblem {
  private static final double[] NO_JACOBIAN = {};

  /** The states at each instant, from the last evaluation. */
  final double[][] states;

  /** Of the first state and the first drift. */
  final double[] priorMean;

  /** Row-major and upper triangular; its transpose times itself is the prior's weight. */
  final double[] priorRoot;

  private final StateSpace space;
  private final Window window;
  private final Subspace stateSubspace;
  private final Subspace driftSubspace;
  private final double sample;
  private final double persistence;
  private final int unknowns;
  private final double[] outputRoots;
  private final double[] driftRoots;
  private final double[] drift;
  private final double[] outputs;
  private final double[] outputsByState;
  private final double[] outputsByInput;
  private final Tangents[] tangents;

  /** Each interval's own derivatives, where all states are corrected. */
  private final Tangents[] intervals;

  private double[] remainder;

  /** The intervals whose derivatives the next evaluation takes from the last sample's. */
  private int inherited;

  private int linearized;

  /** The last instant that the last evaluation came to. */
  private int reached;

  /** The variances are those of the drift's coordinates. */
  WindowFit(
      StateSpace space,
      Window window,
      Subspace stateSubspace,
      Subspace driftSubspace,
      double sample,
      double[] outputWeights,
      double[] driftVariances,
      double persistence) {
    this.persistence = persistence;
    this.space = space;
    this.window = window;
    this.stateSubspace = stateSubspace;
    this.driftSubspace = driftSubspace;
    this.sample = sample;
    int n = space.size;
    unknowns = placeOf(window.length() + 1);
    states = new double[window.length() + 1][n];
    priorMean = new double[placeOf(2)];
    priorRoot = new double[priorMean.length * priorMean.length];
    outputRoots = Arrays.stream(outputWeights).map(Math::sqrt).toArray();
    driftRoots =
        Arrays.stream(driftVariances)
            .map(variance -> 1 / Math.sqrt(variance * (1 - persistence * persistence)))
            .toArray();
    drift = new double[n];
    remainder = new double[n];
    outputs = new double[outputWeights.length];
    outputsByState = new double[outputs.length * n];
    outputsByInput = new double[outputs.length * space.ode.inputCount()];
    tangents = new Tangents[states.length];
    Arrays.setAll(tangents, instant -> new Tangents(n));
    intervals = new Tangents[states.length];
    Arrays.setAll(intervals, instant -> new Tangents(n));
  }

  int unknowns() {
    return unknowns;
  }

  int rows() {
    return unknowns + (states.length - 1) * outputs.length;
  }

  /** Where among the unknowns the drift begins that ends at an instant. */
  int placeOf(int instant) {
    return stateSubspace.size + (instant - 1) * driftSubspace.size;
  }

  /**
   * Moves the window on. Unless a bound moves its first state, the next evaluation is on the last
   * one's trajectory, and integrates only the new interval. The solver finds out if the others'
   * derivatives are too far off.
   */
  void shift(boolean withinBounds) {
    inherited =
        stateSubspace.whole && withinBounds ? Math.max(0, Math.min(reached, linearized) - 1) : 0;
    Collections.rotate(Arrays.asList(intervals), -1);
    Collections.rotate(Arrays.asList(states), -1);
  }

  /** Takes from a state what no unknown changes in the first one. */
  void startFrom(double[] state) {
    remainder = stateSubspace.remainder(state);
  }

  @Override
  public boolean evaluate(double[] x, double[] residuals, double[] jacobian) {
    // Only the measurements' rows change from call to call.
    Arrays.fill(jacobian, unknowns * unknowns, jacobian.length, 0);
    int size = priorMean.length;
    for (int row = 0; row < size; row++) {
      System.arraycopy(priorRoot, row * size, jacobian, row * unknowns, size);
    }
    for (int row = size; row < unknowns; row++) {
      double root = driftRoots[(row - size) % driftRoots.length];
      jacobian[row * unknowns + row] = root;
      jacobian[row * unknowns + row - driftRoots.length] = -persistence * root;
    }
    boolean computed = compute(x, residuals, jacobian);
    inherited = 0;
    linearized = reached;
    return computed;
  }

  @Override
  public boolean residuals(double[] x, double[] residuals) {
    return compute(x, residuals, NO_JACOBIAN);
  }

  private boolean compute(double[] x, double[] residuals, double[] jacobian) {
    Arrays.fill(residuals, 0);
    int size = priorMean.length;
    for (int row = 0; row < size; row++) {
      for (int i = row; i < size; i++) {
        residuals[row] += priorRoot[row * size + i] * (x[i] - priorMean[i]);
      }
    }
    for (int row = size; row < unknowns; row++) {
      residuals[row] =
          driftRoots[(row - size) % driftRoots.length]
              * (x[row] - persistence * x[row - driftRoots.length]);
    }
    begin(x);
    for (int instant = 1; instant <= window.newest(); instant++) {
      if (!advance(x, instant, jacobian.length > 0) || !compare(instant, residuals, jacobian)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Finds the states, and compares nothing. The model stands still from where it cannot be
   * integrated.
   */
  void simulate(double[] x) {
    linearized = 0;
    begin(x);
    for (int instant = 1; instant <= window.newest(); instant++) {
      if (reached < instant - 1 || !advance(x, instant, true)) {
        System.arraycopy(states[instant - 1], 0, states[instant], 0, space.size);
      }
    }
  }

  /**
   * A row for each coordinate of the second state, with its derivatives by the first state and
   * drift; none if the model failed.
   */
  Optional<double[][]> transition() {
    double[][] rows = new double[stateSubspace.size][priorMean.length];
    for (int k = 0; k < rows.length && reached > 0; k++) {
      tangents[1].addProducts(1, stateSubspace.weights[k], 0, rows[k], 0);
    }
    return reached > 0 ? Optional.of(rows) : Optional.empty();
  }

  private void begin(double[] x) {
    System.arraycopy(remainder, 0, states[0], 0, space.size);
    tangents[0].clear();
    for (double[] slope : stateSubspace.addTo(states[0], x, 0)) {
      tangents[0].add(slope);
    }
    reached = 0;
  }

  private boolean advance(double[] x, int instant, boolean derivatives) {
    if (instant > inherited && !integrate(x, instant, derivatives)) {
      return false;
    }
    if (derivatives && stateSubspace.whole) {
      tangents[instant].chain(intervals[instant], space.scales, tangents[instant - 1]);
    }
    reached = instant;
    return true;
  }

  private boolean integrate(double[] x, int instant, boolean derivatives) {
    double[] state = states[instant];
    double[] inputs = window.inputs(instant);
    System.arraycopy(states[instant - 1], 0, state, 0, space.size);
    Arrays.fill(drift, 0);
    double[][] slopes = driftSubspace.addTo(drift, x, placeOf(instant));
    if (!derivatives) {
      return space.map.advance(state, inputs, drift, sample);
    }
    return stateSubspace.whole
        ? space.map.advance(state, inputs, drift, sample, tangents[0], slopes, intervals[instant])
        : space.map.advance(
            state, inputs, drift, sample, tangents[instant - 1], slopes, tangents[instant]);
  }

  private boolean compare(int instant, double[] residuals, double[] jacobian) {
    space.ode.hold(window.inputs(instant));
    if (jacobian.length > 0) {
      space.ode.outputs(states[instant], outputs, outputsByState, outputsByInput);
    } else {
      space.ode.outputs(states[instant], outputs);
    }
    for (int o = 0; o < outputs.length; o++) {
      double measured = window.measurements(instant)[o];
      if (Double.isNaN(measured)) {
        continue;
      }
      int row = unknowns + (instant - 1) * outputs.length + o;
      residuals[row] = outputRoots[o] * (outputs[o] - measured);
      if (!Double.isFinite(residuals[row])) {
        return false;
      }
      if (jacobian.length > 0) {
        tangents[instant].addProducts(
            outputRoots[o], outputsByState, o * space.size, jacobian, row * unknowns);
      }
    }
    return true;
  }
}
