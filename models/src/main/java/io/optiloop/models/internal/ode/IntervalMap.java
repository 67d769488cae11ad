package io.optiloop.models.internal.ode;

import java.util.Arrays;

/**
 * Takes a model over an interval, and gives the derivatives by state, drift, input and parameter.
 * It integrates dx/dt = f(x, u) + drift, with the drift per second and the inputs held. Used by one
 * thread. Arrays belong to the caller. A method that returns false met a value that is not finite,
 * and has left the state as it was.
 */
public final class IntervalMap {
  private final SensitivityState system;
  private final TabulatedSteps steps;
  private final SteadySolver solver;
  private final double timeScale;
  private final double[] noDrift;

  IntervalMap(SensitivityState system, StepSizeTable table, double timeScale) {
    this.timeScale = timeScale;
    solver = new SteadySolver(system);
    noDrift = new double[system.n];
    this.system = system;
    steps = new TabulatedSteps(system, table, Double.POSITIVE_INFINITY);
  }

  /**
   * Fits the integrator's steps to where it has lately been used. Results change within the
   * tolerance, so call it between solves. Without it the steps suit any inputs within their bounds.
   */
  public void adaptSteps() {
    steps.adapt();
  }

  /** Replaces the state by that {@code seconds} later. */
  public boolean advance(double[] state, double[] inputs, double[] drift, double seconds) {
    system.start(state, drift);
    return run(state, inputs, seconds);
  }

  /** Also gives the new state's derivatives by the old and by the drift, n by n and row-major. */
  public boolean advance(
      double[] state,
      double[] inputs,
      double[] drift,
      double seconds,
      double[] byState,
      double[] byDrift) {
    int n = system.n;
    system.start(state, drift);
    for (int j = 0; j < n; j++) {
      int at = system.addColumn(SensitivityState.UNFORCED, system.scales[j]);
      system.now[at + j] = 1;
      system.addColumn(system.driftOf(j), system.scales[j] / seconds);
    }
    if (!run(state, inputs, seconds)) {
      return false;
    }
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        byState[i * n + j] = system.now[(2 * j + 1) * n + i];
        byDrift[i * n + j] = system.now[(2 * j + 2) * n + i];
      }
    }
    return true;
  }

  /**
   * Takes the tangents {@code before} to {@code after}, and appends one for each of these changes
   * of the drift.
   */
  public boolean advance(
      double[] state,
      double[] inputs,
      double[] drift,
      double seconds,
      Tangents before,
      double[][] driftChanges,
      Tangents after) {
    system.start(state, drift);
    before.addTo(system);
    for (double[] change : driftChanges) {
      system.addColumn(change);
    }
    boolean moved = run(state, inputs, seconds);
    if (moved) {
      after.takeFrom(system, before);
    }
    return moved;
  }

  /**
   * Carries sensitivities along, without drift.
   *
   * @param sources for each sensitivity, the input or parameter that it varies
   * @param weights by how much it does over this interval
   * @param tangents for each, the state's derivative; they are replaced like the state
   */
  public boolean advance(
      double[] state,
      double[] inputs,
      double seconds,
      int[] sources,
      double[] weights,
      double[][] tangents) {
    return advance(state, inputs, noDrift, seconds, sources, weights, tangents);
  }

  /**
   * Likewise with a drift. A negative source is none, so that its sensitivity only follows the
   * state.
   */
  public boolean advance(
      double[] state,
      double[] inputs,
      double[] drift,
      double seconds,
      int[] sources,
      double[] weights,
      double[][] tangents) {
    system.start(state, drift);
    int[] places = new int[sources.length];
    for (int c = 0; c < sources.length; c++) {
      if (weights[c] != 0 || !Arrays.equals(tangents[c], noDrift)) {
        places[c] = system.addColumn(sources[c], 1, weights[c]);
        System.arraycopy(tangents[c], 0, system.now, places[c], system.n);
      }
    }
    if (!run(state, inputs, seconds)) {
      return false;
    }
    for (int c = 0; c < sources.length; c++) {
      if (places[c] > 0) {
        System.arraycopy(system.now, places[c], tangents[c], 0, system.n);
      }
    }
    return true;
  }

  /** Replaces a state by the steady state near it, and gives that one's derivatives likewise. */
  public boolean settle(
      double[] state, double[] inputs, int[] sources, double[] weights, double[][] tangents) {
    Runnable restart =
        () -> {
          system.start(state, noDrift);
          system.hold(inputs);
        };
    restart.run();
    if (!solver.refine(timeScale) && !solver.find(timeScale, restart)) {
      return false;
    }
    System.arraycopy(system.now, 0, state, 0, system.n);
    for (int c = 0; c < sources.length; c++) {
      solver.gain(sources[c], tangents[c]);
      for (int i = 0; i < system.n; i++) {
        tangents[c][i] *= weights[c];
      }
    }
    return true;
  }

  private boolean run(double[] state, double[] inputs, double seconds) {
    system.hold(inputs);
    if (!steps.advance(0, seconds, seconds)) {
      return false;
    }
    System.arraycopy(system.now, 0, state, 0, system.n);
    return true;
  }
}
