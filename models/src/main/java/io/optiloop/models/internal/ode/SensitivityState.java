package io.optiloop.models.internal.ode;

import java.util.Arrays;
import java.util.Optional;

/**
 * A state on its way under dx/dt = f + drift, with any number of columns of its sensitivities. They
 * lie end to end in one vector, the state first, so that a method steps them all alike.
 */
final class SensitivityState extends OdeState {
  /** The source of a column that only follows the state. */
  static final int UNFORCED = -1;

  private static final double[] NO_FORCING = {};

  // Gradients steer a search and need fewer digits than the values that it compares.
  private static final double COLUMN_WEIGHT = 0.01;

  final Ode ode;
  final Linearization jacobian;
  final Sparsity sparsity;
  final ShiftedJacobian shifted;
  final double[] scales;

  private final int inputCount;
  private final double[] drift;
  private final double[] undefinedAt;
  private double[] sizes;
  private int[] sources = new int[0];
  private double[] weights = new double[0];

  /** For each column, what is added to its rates; mostly nothing. */
  private double[][] forcings = new double[0][];

  private int columns;

  /** Errors are measured against the larger of each state's scale and its value. */
  SensitivityState(Ode ode, double[] scales) {
    super(scales.length);
    this.ode = ode;
    this.scales = scales;
    inputCount = ode.inputCount();
    jacobian = ode.linearization();
    sparsity = jacobian.sparsity();
    shifted = new ShiftedJacobian(sparsity, n);
    drift = new double[n];
    undefinedAt = new double[n];
    sizes = scales.clone();
  }

  /** Begins at a state, without columns. An empty drift is none. */
  void start(double[] state, double[] drift) {
    System.arraycopy(state, 0, now, 0, n);
    System.arraycopy(state, 0, undefinedAt, 0, n);
    if (drift.length == 0) {
      Arrays.fill(this.drift, 0);
    } else {
      System.arraycopy(drift, 0, this.drift, 0, n);
    }
    columns = 0;
  }

  /**
   * Adds a column of zeros, and gives the place where it begins.
   *
   * @param source an input's index, {@link #driftOf} a state, or {@link #UNFORCED}
   * @param change a typical change of what the column is the derivative by
   */
  int addColumn(int source, double change) {
    return addColumn(source, change, 1);
  }

  /** Likewise, for the derivative by something that changes the source by {@code weight}. */
  int addColumn(int source, double change, double weight) {
    if (columns == sources.length) {
      sources = Arrays.copyOf(sources, 2 * columns + 1);
      weights = Arrays.copyOf(weights, sources.length);
      forcings = Arrays.copyOf(forcings, sources.length);
      int room = n * (sources.length + 1);
      now = Arrays.copyOf(now, room);
      sizes = Arrays.copyOf(sizes, room);
      slope = new double[room];
      next = new double[room];
      nextSlope = new double[room];
    }
    weights[columns] = weight;
    forcings[columns] = NO_FORCING;
    sources[columns++] = source;
    int at = columns * n;
    for (int i = 0; i < n; i++) {
      now[at + i] = 0;
      sizes[at + i] = scales[i] / change;
    }
    return at;
  }

  /** Likewise, for the derivative by a typical change of the drift. The array is kept. */
  void addColumn(double[] forcing) {
    addColumn(UNFORCED, 1);
    forcings[columns - 1] = forcing;
  }

  int driftOf(int state) {
    return inputCount + state;
  }

  int columns() {
    return columns;
  }

  void dropColumns() {
    columns = 0;
  }

  /** Sets the inputs. Call it after the last change to the vector and before a step. */
  void hold(double[] inputs) {
    ode.hold(inputs);
    evaluate(0, now, slope);
  }

  /** What a state's error is measured against. */
  double size(int state) {
    return Math.max(scales[state], Math.abs(now[state]));
  }

  @Override
  int length() {
    return n * (columns + 1);
  }

  @Override
  void evaluate(double elapsed, double[] vector, double[] rates) {
    if (columns == 0) {
      jacobian.rates(vector, rates);
    } else {
      jacobian.linearize(vector, rates);
      evaluateColumns(vector, rates);
    }
    if (!Double.isFinite(addDrift(rates)) && Ode.finite(vector, n)) {
      System.arraycopy(vector, 0, undefinedAt, 0, n);
    }
  }

  /** Gives the state's rates alone, and takes the Jacobian there. */
  void linearize(double[] state, double[] rates) {
    jacobian.linearize(state, rates);
    addDrift(rates);
  }

  /** Adds the derivative of the rates by an input to the n numbers from {@code at}. */
  void addByInput(int input, double weight, double[] rates, int at) {
    double[] entries = jacobian.entries();
    int[] rows = sparsity.rows();
    int end = sparsity.starts()[n + input + 1];
    for (int k = sparsity.starts()[n + input]; k < end; k++) {
      rates[at + rows[k]] += weight * entries[k];
    }
  }

  @Override
  double errorNorm(double[] errors) {
    return Math.max(largest(errors, 0, n), COLUMN_WEIGHT * largest(errors, n, length()));
  }

  /** Makes the last step's result the present. */
  void accept() {
    double[] old = now;
    now = next;
    next = old;
    old = slope;
    slope = nextSlope;
    nextSlope = old;
  }

  /** Why the rates could not be computed, if that has happened since the start. */
  Optional<String> explain() {
    return ode.explain(undefinedAt);
  }

  private void evaluateColumns(double[] vector, double[] rates) {
    jacobian.multiply(vector, columns, rates);
    for (int c = 0; c < columns; c++) {
      int source = sources[c];
      if (source >= inputCount) {
        rates[(c + 1) * n + source - inputCount] += 1;
      } else if (source != UNFORCED) {
        addByInput(source, weights[c], rates, (c + 1) * n);
      }
      double[] forcing = forcings[c];
      for (int i = 0, at = (c + 1) * n; i < forcing.length; i++) {
        rates[at + i] += forcing[i];
      }
    }
  }

  private double addDrift(double[] rates) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      rates[i] += drift[i];
      sum += rates[i];
    }
    return sum;
  }

  private double largest(double[] errors, int from, int to) {
    double worst = 0;
    for (int i = from; i < to; i++) {
      double error = Math.abs(errors[i]);
      if (error <= worst * sizes[i]) {
        continue;
      }
      double value = Math.abs(next[i]);
      double size = value < sizes[i] ? sizes[i] : value;
      if (!(error <= worst * size)) {
        worst = error / size;
        if (Double.isNaN(worst) || value == Double.POSITIVE_INFINITY) {
          return Double.POSITIVE_INFINITY;
        }
      }
    }
    return worst;
  }
}
