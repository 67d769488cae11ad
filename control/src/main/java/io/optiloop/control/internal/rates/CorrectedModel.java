package io.optiloop.control.internal.rates;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.ode.IntervalMap;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A model over one sample, with its correction. Each call leaves its results in the fields, in the
 * user's units. A Jacobian's columns are the states and then the model's first inputs. Used by one
 * thread.
 */
public final class CorrectedModel {
  public final int states;
  public final int columns;
  public final double[] next;
  public final double[] nextJacobian;
  public final double[] outputs;
  public final double[] outputJacobian;

  /** The correction's terms, as of the last call. */
  final double[] basis;

  final RateCorrection correction;

  private final Ode ode;
  private final IntervalMap map;
  private final double sample;
  private final int[] sources;
  private final double[] sizes;
  private final double[] forcing;
  private final double[][] tangents;
  private final double[] byState;
  private final double[] byInput;

  /**
   * Derivatives are taken by the manipulated inputs, or with {@code learning} by the learnt ones.
   */
  public CorrectedModel(ControlProblem problem, RateCorrection correction, boolean learning) {
    this.correction = correction;
    OdeModel model = (OdeModel) problem.model();
    ode = model.ode();
    map = model.intervalMap();
    sample = problem.sample();
    double[] scales = model.stateScales();
    states = scales.length;
    int m = problem.inputs().size();
    columns = states + (learning ? ode.inputCount() : m);
    List<Parameter> learnt = problem.learnt();
    sources =
        IntStream.concat(
                IntStream.generate(() -> -1).limit(states),
                learning ? learnt.stream().mapToInt(Parameter::index) : IntStream.range(0, m))
            .toArray();
    sizes =
        Points.of(
            sources.length,
            c ->
                c < states
                    ? scales[c]
                    : learning
                        ? learnt.get(c - states).deviation()
                        : problem.inputs().get(c - states).range());
    forcing = Points.of(sources.length, c -> c < states ? 0 : sizes[c]);
    tangents = new double[sources.length][states];
    next = new double[states];
    nextJacobian = new double[states * columns];
    outputs = new double[ode.outputCount()];
    outputJacobian = new double[outputs.length * columns];
    basis = new double[correction.terms()];
    byState = new double[outputs.length * states];
    byInput = new double[outputs.length * ode.inputCount()];
  }

  /** Takes a state over a sample; false if it cannot be computed. An empty drift is none. */
  public boolean advance(double[] state, double[] vector, double[] drift, double[] weights) {
    System.arraycopy(state, 0, next, 0, states);
    for (int c = 0; c < sources.length; c++) {
      Arrays.fill(tangents[c], 0);
      if (c < states) {
        tangents[c][c] = sizes[c];
      }
    }
    if (states > 0 && !map.advance(next, vector, drift, sample, sources, forcing, tangents)) {
      return false;
    }
    Arrays.fill(nextJacobian, 0);
    for (int c = 0; c < sources.length; c++) {
      for (int i = 0; i < states; i++) {
        nextJacobian[i * columns + (c < states ? c : states + sources[c])] =
            tangents[c][i] / sizes[c];
      }
    }
    correction.add(state, vector, weights, 0, next, nextJacobian, columns, basis);
    return Ode.finite(next, states);
  }

  /** Takes the outputs at a state; false if they cannot be computed. */
  public boolean read(double[] state, double[] vector, double[] weights) {
    ode.hold(vector);
    ode.outputs(state, outputs, byState, byInput);
    for (int o = 0; o < outputs.length; o++) {
      System.arraycopy(byState, o * states, outputJacobian, o * columns, states);
      System.arraycopy(
          byInput, o * vector.length, outputJacobian, o * columns + states, columns - states);
    }
    correction.add(state, vector, weights, states, outputs, outputJacobian, columns, basis);
    return Ode.finite(outputs, outputs.length) && Ode.finite(outputJacobian, outputJacobian.length);
  }
}
