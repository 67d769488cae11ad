package io.optiloop.models.internal.ode;

import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;

/** The predictor of an {@link OdeModel}: single shooting with forward sensitivities. */
final class OdePredictor implements Predictor {
  private final Ode ode;
  private final SensitivityState system;
  private final TabulatedSteps steps;
  private final SteadySolver solver;
  private final int n;
  private final int manipulated;
  private final double sample;
  private final double timeScale;
  private final double[] ranges;
  private final double[] state;
  private final double[] drift;
  private final double[] guess;
  private final double[] point;
  private final double[] byState;
  private final double[] byInput;
  private Tangents atMove;
  private Tangents latest;

  OdePredictor(
      Ode ode,
      Binding binding,
      OperatingEnvelope envelope,
      StepSizeTable table,
      double[] start,
      double decayTime) {
    this.ode = ode;
    timeScale = Math.max(binding.sample(), Double.isFinite(decayTime) ? decayTime : 0);
    system = new SensitivityState(ode, envelope.scales());
    steps = new TabulatedSteps(system, table, decayTime);
    solver = new SteadySolver(system);
    n = system.n;
    manipulated = binding.manipulated();
    sample = binding.sample();
    ranges = envelope.ranges();
    state = start.clone();
    guess = start.clone();
    drift = new double[n];
    point = new double[n];
    atMove = new Tangents(n);
    latest = new Tangents(n);
    byState = new double[ode.outputCount() * n];
    byInput = new double[ode.outputCount() * ode.inputCount()];
  }

  @Override
  public boolean advance(double[] inputs) {
    begin(state, inputs);
    return keep(steps.advance(0, sample, sample));
  }

  @Override
  public boolean settle(double[] inputs) {
    return keep(findSteady(inputs));
  }

  @Override
  public void correct(double[] state, double[] drift) {
    System.arraycopy(state, 0, this.state, 0, n);
    System.arraycopy(state, 0, guess, 0, n);
    System.arraycopy(drift, 0, this.drift, 0, n);
  }

  @Override
  public void outputs(double[] inputs, double[] outputs) {
    ode.hold(inputs);
    ode.outputs(state, outputs);
  }

  @Override
  public boolean predict(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] byPlan) {
    return follow(plan, spacing, points, outputs, byPlan, manipulated);
  }

  @Override
  public boolean simulate(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] scratch) {
    return follow(plan, spacing, points, outputs, scratch, 0);
  }

  @Override
  public void adaptSteps() {
    steps.adapt();
  }

  /** With derivatives by the first {@code varied} inputs of each move. */
  private boolean follow(
      double[][] plan,
      int spacing,
      int[] points,
      double[][] outputs,
      double[][] byPlan,
      int varied) {
    system.start(state, drift);
    atMove.clear();
    latest.clear();
    int moves = 0;
    int reached = 0;
    for (int p = 0; p < points.length; p++) {
      while (reached < points[p]) {
        if (moves < plan.length && reached == moves * spacing) {
          move(plan[moves++], varied);
        }
        int until = moves < plan.length ? Math.min(moves * spacing, points[p]) : points[p];
        int changed = (moves - 1) * spacing;
        double needed = (points[p] - changed) * sample;
        if (!steps.advance((reached - changed) * sample, (until - changed) * sample, needed)) {
          return false;
        }
        latest.takeFrom(system, atMove);
        reached = until;
      }
      if (!read(moves * varied, plan.length * varied, outputs[p], byPlan[p])) {
        return false;
      }
    }
    return true;
  }

  private void move(double[] inputs, int varied) {
    Tangents spare = atMove;
    atMove = latest;
    latest = spare;
    system.dropColumns();
    atMove.addTo(system);
    for (int j = 0; j < varied; j++) {
      system.addColumn(j, 1, ranges[j]);
    }
    system.hold(inputs);
  }

  @Override
  public boolean steady(double[] inputs, double[] outputs, double[] gains) {
    begin(guess, inputs);
    if (!solver.refine(timeScale) && !findSteady(inputs)) {
      return false;
    }
    System.arraycopy(system.now, 0, guess, 0, n);
    latest.clear();
    for (int j = 0; j < manipulated; j++) {
      solver.gain(j, point);
      for (int i = 0; i < n; i++) {
        point[i] *= ranges[j];
      }
      latest.add(point);
    }
    return read(manipulated, manipulated, outputs, gains);
  }

  private boolean findSteady(double[] inputs) {
    return solver.find(timeScale, () -> begin(state, inputs));
  }

  /**
   * The outputs at the system's state, and their derivatives in the first columns of rows of some
   * width.
   */
  private boolean read(int columns, int width, double[] outputs, double[] byMoves) {
    int count = ode.outputCount();
    System.arraycopy(system.now, 0, point, 0, n);
    if (width == 0) {
      ode.outputs(point, outputs);
      return Ode.finite(outputs, count);
    }
    ode.outputs(point, outputs, byState, byInput);
    Arrays.fill(byMoves, 0, count * width, 0);
    for (int row = 0; row < count; row++) {
      int at = row * width;
      latest.addProducts(1, byState, row * n, byMoves, at);
      for (int j = 0; j < manipulated; j++) {
        double inverse = 1 / ranges[j];
        for (int c = j; c < columns; c += manipulated) {
          byMoves[at + c] *= inverse;
        }
        byMoves[at + columns - manipulated + j] += byInput[row * ode.inputCount() + j];
      }
    }
    return Ode.finite(outputs, count) && Ode.finite(byMoves, count * width);
  }

  private void begin(double[] from, double[] inputs) {
    system.start(from, drift);
    system.hold(inputs);
  }

  /** Takes the system's state. The next steady state is then sought from there, on its branch. */
  private boolean keep(boolean done) {
    if (done) {
      System.arraycopy(system.now, 0, state, 0, n);
      System.arraycopy(state, 0, guess, 0, n);
    }
    return done;
  }
}
