package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.rates.CorrectedModel;
import io.optiloop.control.internal.rates.RateCorrection;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.StagewiseProgram;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The stages of a plan over time. A stage's cost is the objective's mean at its two ends, and its
 * rows are the inequalities at its start and all constraints at its end, in spans.
 *
 * <p>Its states are the model's, in reaches. Modifiers describe the steady state, so each has a
 * further state that brings it in over the model's time constant.
 */
final class EconomicStages implements StagewiseProgram {
  /** The conditions over each stage, and the margins at its end. The last are those of the rest. */
  final double[][] conditions;

  final double[][] margins;

  private final ControlProblem problem;
  private final Economics economics;
  private final CorrectedModel model;
  private final double[] moveWeights;
  private final int period;
  private final int n;
  private final int m;
  private final int lags;
  private final int size;

  /** Of the states and the inputs: a physical value is the zero plus the unit times its z. */
  private final double[] zeros;

  private final double[] units;

  /** The channel of each row at the end, negated for an equality's other side, and at the start. */
  private final int[] endRows;

  private final int[] startRows;

  private final double[] channels;
  private final double[] outputs;
  private final double[] local;
  private Basis basis;
  private int phase;
  private double[] lower;
  private double[] upper;

  /**
   * What the model is corrected by.
   *
   * @param anchor the scaled inputs that the modifiers are taken at
   */
  record Basis(
      ValueVector parameters,
      double[] drift,
      double[] bias,
      double[] weights,
      Modifiers modifiers,
      double[] anchor) {
    /** The model as it was given. */
    static Basis plain(ControlProblem problem, Modifiers.Form form, int weights) {
      return new Basis(
          ValueVector.NONE,
          new double[0],
          new double[problem.outputs().size()],
          new double[weights],
          Modifiers.zero(form, problem),
          new double[problem.inputs().size()]);
    }
  }

  EconomicStages(
      ControlProblem problem,
      RateCorrection correction,
      Basis basis,
      boolean modified,
      double[] moveWeights,
      int horizon,
      int period) {
    this.problem = problem;
    this.basis = basis;
    this.moveWeights = moveWeights;
    this.period = period;
    economics = problem.economics();
    model = new CorrectedModel(problem, correction, false);
    n = model.states;
    m = problem.inputs().size();
    lags = modified ? basis.modifiers.offsets().size() : 0;
    size = n + lags + m;
    double[] spans =
        basis.modifiers.form() == Modifiers.Form.OUTPUTS
            ? problem.scales().outputs()
            : problem.scales().channels();
    zeros =
        Points.of(
            size,
            a ->
                a < n
                    ? correction.excursions.middles()[a]
                    : a < n + lags ? 0 : problem.inputs().get(a - n - lags).min());
    units =
        Points.of(
            size,
            a ->
                a < n
                    ? correction.excursions.reaches()[a]
                    : a < n + lags ? spans[a - n] : problem.inputs().get(a - n - lags).range());
    endRows =
        IntStream.range(1, economics.channels())
            .flatMap(c -> economics.isEquality(c) ? IntStream.of(c, -c) : IntStream.of(c))
            .toArray();
    startRows =
        IntStream.range(1, economics.channels()).filter(c -> !economics.isEquality(c)).toArray();
    conditions = new double[horizon + 1][];
    margins = new double[horizon + 1][economics.channels()];
    channels = new double[economics.channels()];
    outputs = new double[problem.outputs().size()];
    local = new double[size];
    lower = new double[m];
    upper = Points.of(m, j -> 1);
  }

  /** The phase is the samples since the last one at which the inputs could move. */
  void pose(Basis now, int samplesSinceMove) {
    basis = now;
    phase = samplesSinceMove;
  }

  @Override
  public int states() {
    return n + lags;
  }

  @Override
  public int inputs() {
    return m;
  }

  @Override
  public int rows() {
    return endRows.length + startRows.length;
  }

  /** The first rows, which are those at the end. */
  int endRows() {
    return endRows.length;
  }

  @Override
  public double moveWeight(int stage, int input) {
    // Between a slower layer's turns a move is too dear to make.
    return (phase + stage) % period == 0 ? moveWeights[input] : 1e6;
  }

  @Override
  public double maxMove(int input) {
    return problem.inputs().get(input).maxMove() / problem.inputs().get(input).range();
  }

  void bound(InputRange range) {
    lower = range.lower();
    upper = range.upper();
  }

  @Override
  public double lower(int input) {
    return lower[input];
  }

  @Override
  public double upper(int input) {
    // An interior-point method needs some room, also round an input that is fixed.
    return Math.max(upper[input], lower[input] + 1e-6);
  }

  /** The x of a model's state, before any modifier has come in. */
  double[] scaled(double[] state) {
    return Points.of(n + lags, i -> i < n ? (state[i] - zeros[i]) / units[i] : 0);
  }

  private double[] physical(double[] z) {
    return Points.of(n, i -> zeros[i] + units[i] * z[i]);
  }

  double[] inputs(double[] z) {
    return Points.of(m, j -> problem.inputs().get(j).unscale(z[n + lags + j]));
  }

  private double[] vector(int stage, double[] z) {
    return problem.modelInputs(
        new Inputs(inputs(z)), new Conditions(conditions[stage]), basis.parameters);
  }

  /** The outputs at a stage's start; NaN if they cannot be computed. */
  double[] outputs(int stage, double[] z) {
    return read(stage, z, vector(stage, z))
        ? outputs.clone()
        : Points.of(outputs.length, o -> Double.NaN);
  }

  @Override
  public boolean evaluate(int stage, double[] z, double[] values, double[] jacobian) {
    Arrays.fill(jacobian, 0);
    double[] vector = vector(stage, z);
    if (!model.advance(physical(z), vector, basis.drift, basis.weights)
        || !read(stage, z, vector)) {
      return false;
    }
    values[0] = channel(0, z) / 2;
    Vectors.add(0.5, local, 0, jacobian, 0, size);
    for (int r = 0, row = 1 + states() + endRows.length; r < startRows.length; r++, row++) {
      double excess = channel(startRows[r], z) + (stage == 0 ? 0 : margin(stage - 1, startRows[r]));
      // What no input can change at once is past help at the first stage.
      boolean helpless =
          stage == 0 && Arrays.stream(local, n + lags, size).allMatch(slope -> slope == 0);
      values[row] = helpless ? -1 : excess;
      Vectors.add(helpless ? 0 : 1, local, 0, jacobian, row * size, size);
    }
    double[] end = advance(z, values, jacobian);
    if (!read(stage, end, vector)) {
      return false;
    }
    for (int r = -1; r < endRows.length; r++) {
      int c = r < 0 ? 0 : Math.abs(endRows[r]);
      int row = r < 0 ? 0 : 1 + states() + r;
      double factor = r < 0 ? 0.5 : Math.signum((double) endRows[r]);
      values[row] = (r < 0 ? values[0] : margin(stage, c)) + factor * channel(c, end);
      for (int a = 0; a < size; a++) {
        if (a < states()) {
          Vectors.add(factor * local[a], jacobian, (1 + a) * size, jacobian, row * size, size);
        } else {
          jacobian[row * size + a] += factor * local[a];
        }
      }
    }
    return true;
  }

  private double margin(int stage, int channel) {
    return margins[stage][channel] / problem.scales().channels()[channel];
  }

  /** Fills in the next x, and returns it with the same inputs. */
  private double[] advance(double[] z, double[] values, double[] jacobian) {
    double[] end = z.clone();
    for (int i = 0; i < n; i++) {
      end[i] = (model.next[i] - zeros[i]) / units[i];
      addScaled(model.nextJacobian, i, 1 / units[i], jacobian, (1 + i) * size);
    }
    double share = -Math.expm1(-1 / problem.tau());
    double[] distance = Points.of(m, j -> z[n + lags + j] - basis.anchor[j]);
    double[] slope = new double[m];
    for (int i = n; i < n + lags; i++) {
      end[i] += share * (basis.modifiers.at(i - n, distance, slope) / units[i] - z[i]);
      jacobian[(1 + i) * size + i] = 1 - share;
      Vectors.add(share / units[i], slope, 0, jacobian, (1 + i) * size + n + lags, m);
    }
    System.arraycopy(end, 0, values, 1, states());
    return end;
  }

  /** Adds a multiple of a row of the model's Jacobian, by z. */
  private void addScaled(double[] jacobian, int row, double factor, double[] into, int at) {
    for (int a = 0; a < n + m && factor != 0; a++) {
      int place = a < n ? a : a + lags;
      into[at + place] += factor * jacobian[row * model.columns + a] * units[place];
    }
  }

  private boolean modifies(Modifiers.Form form) {
    return lags > 0 && basis.modifiers.form() == form;
  }

  private boolean read(int stage, double[] z, double[] vector) {
    if (!model.read(physical(z), vector, basis.weights)) {
      return false;
    }
    Arrays.setAll(
        outputs,
        o ->
            model.outputs[o]
                + basis.bias[o]
                + (modifies(Modifiers.Form.OUTPUTS) ? z[n + o] * units[n + o] : 0));
    economics.evaluate(vector, outputs, conditions[stage], channels);
    return true;
  }

  /**
   * A channel where the outputs were last read, in spans; its gradient by z goes to {@link #local}.
   */
  private double channel(int c, double[] z) {
    double span = problem.scales().channels()[c];
    Arrays.fill(local, 0);
    for (int o = 0; o < outputs.length; o++) {
      addScaled(model.outputJacobian, o, economics.byOutput(c, o) / span, local, 0);
      if (modifies(Modifiers.Form.OUTPUTS)) {
        local[n + o] = economics.byOutput(c, o) * units[n + o] / span;
      }
    }
    for (int j = 0; j < m; j++) {
      local[n + lags + j] += economics.byInput(c, j) * units[n + lags + j] / span;
    }
    if (modifies(Modifiers.Form.COST)) {
      local[n + c] = 1;
      return channels[c] / span + z[n + c];
    }
    return channels[c] / span;
  }
}
