package io.optiloop.models.internal.plants.splitter;

import static io.optiloop.models.internal.plants.splitter.ColumnState.BLOCK;
import static io.optiloop.models.internal.plants.splitter.ColumnState.SIZE;

import java.nio.DoubleBuffer;
import java.util.Arrays;

/** Moves the column through time, or to rest. Between calls its stages are solved for its state. */
final class Column {
  private static final double GAMMA = 1 + 1 / Math.sqrt(2);
  private static final double MAX_STEP = 0.0375;
  private static final int MAX_HALVINGS = 10;
  private static final double MAX_HOLDUP_CHANGE = 0.1;

  /** The share by which a holdup or a vapour flow may change before the Jacobian is taken anew. */
  private static final double STALE = 0.02;

  private static final double STEADY_TOLERANCE = 2e-7;
  private static final double NEWTON_HOURS = 1e9;

  final Balances balances;
  ColumnState now;

  private ColumnState next;
  private final ColumnJacobian differences;
  private final BorderedMatrix matrix = new BorderedMatrix();
  private final double[] rates = new double[SIZE];
  private final double[] first = new double[SIZE];
  private final double[] second = new double[SIZE];

  private final double[] factoredAt = new double[SIZE];
  private double factoredShift;
  private int factoredLimits;

  Column(double[] settings) {
    balances = new Balances(settings);
    differences = new ColumnJacobian(balances);
    now = new ColumnState(balances.get(SplitterSetting.PRESSURE_DROP));
    next = new ColumnState(balances.get(SplitterSetting.PRESSURE_DROP));
  }

  /** Brings the vapour flows and the balances' fields up to date. */
  void refresh() {
    balances.reconcile(now, rates);
  }

  /** The longest time that one {@link #advance} may cover, in hours. */
  static double reach() {
    return 2 * MAX_STEP;
  }

  /** Moves on under one Jacobian; false if the column cannot be followed. */
  boolean advance(double hours) {
    return advance(hours, 0);
  }

  private boolean advance(double hours, int halvings) {
    int steps = hours > MAX_STEP ? 2 : 1;
    double shift = steps / (GAMMA * hours);
    refresh();
    if (!factorsServe(shift)) {
      solveExactly();
      factor(shift);
    }
    for (int k = 0; k < steps; k++) {
      if (!rosenbrock(hours / steps)) {
        factoredShift = 0;
        double half = hours * (steps - k) / steps / 2;
        return halvings < MAX_HALVINGS
            && advance(half, halvings + 1)
            && advance(half, halvings + 1);
      }
    }
    return true;
  }

  /**
   * The method keeps its order with any matrix, and its stability with one that is nearly the
   * Jacobian.
   */
  private boolean factorsServe(double shift) {
    if (Math.abs(shift - factoredShift) > 1e-9 * shift
        || balances.loopsAtLimits() != factoredLimits) {
      return false;
    }
    Arrays.setAll(first, i -> now.values[i] - factoredAt[i]);
    boolean near = now.largestShare(first) <= STALE;
    for (int i = ColumnState.VAPOUR; i < ColumnState.BORDER; i += BLOCK) {
      near &= Math.abs(first[i]) <= STALE * factoredAt[i];
    }
    return near;
  }

  private void factor(double shift) {
    differences.fill(now, rates, matrix);
    matrix.factor(shift);
    factoredShift = shift;
    System.arraycopy(now.values, 0, factoredAt, 0, SIZE);
    factoredLimits = balances.loopsAtLimits();
  }

  private void solveExactly() {
    now.solve(now, EquilibriumStage.EXACT);
    refresh();
  }

  /** One step of the L-stable, two-stage method of Verwer and others (1999). */
  private boolean rosenbrock(double hours) {
    // The factors are those of E/(gamma h) - J, so the solutions are gamma h times the slopes.
    System.arraycopy(rates, 0, first, 0, SIZE);
    matrix.solve(first);
    if (!(now.largestShare(first) / GAMMA <= MAX_HOLDUP_CHANGE)) {
      return false;
    }
    next.move(now, 1 / GAMMA, first, EquilibriumStage.ROUGH);
    balances.rates(next.values, next.stages, second);
    for (int i = 0; i < SIZE; i++) {
      second[i] -= ColumnState.isState(i) ? 2 * first[i] / (GAMMA * hours) : 0;
    }
    matrix.solve(second);
    for (int i = 0; i < SIZE; i++) {
      second[i] = (1.5 * first[i] + 0.5 * second[i]) / GAMMA;
      next.values[i] = now.values[i] + second[i];
    }
    if (!(now.largestShare(second) <= MAX_HOLDUP_CHANGE)) {
      return false;
    }
    next.solve(next, EquilibriumStage.ROUGH);
    swap();
    refresh();
    return Double.isFinite(largest(rates));
  }

  /** Finds rest from the present state, or else from a first guess; false if there is none. */
  boolean settle() {
    return relax(NEWTON_HOURS) || startUp();
  }

  /** Fills the column with feed and follows it to rest; false if there is none. */
  boolean startUp() {
    double boilUp = 165 * balances.get(SplitterSetting.STEAM);
    double volume = 0.089;
    double crest = Math.pow(boilUp * volume / EquilibriumStage.WEIR, 2.0 / 3);
    double tray = (crest + EquilibriumStage.WEIR_HEIGHT) * EquilibriumStage.TRAY_AREA / volume;
    double[] values = now.values;
    for (int j = 0; j < Phase.COMPONENTS; j++) {
      for (int n = 0; n < ColumnState.STAGES; n++) {
        values[n * BLOCK + j] = balances.feed[j] * (n == 0 ? Balances.BASE_CAPACITY / 2 : tray);
      }
      values[ColumnState.DRUM + j] = balances.feed[j] * Balances.DRUM_CAPACITY / 2;
    }
    double distillate = 1000 * balances.get(SplitterSetting.DISTILLATE);
    values[ColumnState.PRESSURE] = balances.get(SplitterSetting.SET_POINT);
    values[ColumnState.CONDENSATE] = 0.4 * Balances.CONDENSER_CAPACITY;
    values[ColumnState.DRUM_ENTHALPY] = -15_000;
    values[ColumnState.BASE_INTEGRAL] =
        (1000 * balances.get(SplitterSetting.FEED) - distillate) / 44;
    values[ColumnState.DRUM_INTEGRAL] = boilUp - distillate / 42;
    values[ColumnState.PRESSURE_INTEGRAL] = boilUp;
    now.solve(new ColumnState(0), EquilibriumStage.EXACT);
    return relax(1e-3);
  }

  /** Pseudo-transient continuation: implicit Euler steps that grow into Newton's method. */
  private boolean relax(double firstHours) {
    solveExactly();
    double hours = firstHours;
    double before = factorsServe(1 / hours) ? Double.POSITIVE_INFINITY : 0;
    for (int iteration = 0; iteration < 150; iteration++) {
      double residual = largest(rates);
      // Old factors serve while they cut the residual tenfold.
      boolean stale = hours < NEWTON_HOURS || !(residual < 0.1 * before);
      if (stale) {
        factor(1 / hours);
      }
      while (!(solvedShare() <= MAX_HOLDUP_CHANGE)) {
        hours = Math.min(hours / 4, 16);
        if (hours < 1e-7) {
          return false;
        }
        matrix.factor(1 / hours);
        factoredShift = 0;
      }
      next.move(now, 1, first, EquilibriumStage.EXACT);
      swap();
      balances.rates(now.values, now.stages, rates);
      if (residual < STEADY_TOLERANCE) {
        return largest(rates) < STEADY_TOLERANCE;
      }
      before = hours < NEWTON_HOURS ? 0 : residual;
      hours = hours > 100 ? NEWTON_HOURS : 3 * hours;
    }
    return false;
  }

  private double solvedShare() {
    System.arraycopy(rates, 0, first, 0, SIZE);
    matrix.solve(first);
    return now.largestShare(first);
  }

  private void swap() {
    ColumnState old = now;
    now = next;
    next = old;
  }

  private static double largest(double[] vector) {
    double largest = 0;
    for (double value : vector) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  /**
   * Factors are not saved, and a copy must step as its original does. Those of Newton's method do
   * not show in its result.
   */
  private void forgetStepFactors() {
    factoredShift = factoredShift == 1 / NEWTON_HOURS ? factoredShift : 0;
  }

  int savedLength() {
    return ColumnState.SAVED + balances.settings.length;
  }

  double[] save() {
    forgetStepFactors();
    DoubleBuffer saved = DoubleBuffer.allocate(savedLength());
    now.save(saved.put(balances.settings));
    return saved.array();
  }

  void restore(double[] saved) {
    forgetStepFactors();
    now.restore(DoubleBuffer.wrap(saved).get(balances.settings));
    balances.hold();
  }
}
