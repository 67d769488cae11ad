package io.optiloop.control.internal.rates;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ParameterPriors;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.solvers.KalmanUpdate;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.SimulationException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An extended Kalman filter's Gaussian over the states, the parameters, the correction's weights
 * and, for batches, the states at the start. Nobody changes its arrays.
 *
 * @param evidence the logarithm of the readings' likelihood, with the old ones fading
 */
public record RateBelief(
    ControlProblem problem,
    RateCorrection correction,
    Doubt doubt,
    double[] mean,
    double[][] covariance,
    double evidence) {
  /**
   * How wrong the model is taken to be, in shares of what a wholly wrong one would need.
   *
   * @param correction the prior size of the weights
   * @param noise the size that scales what even they miss
   */
  public record Doubt(double correction, double noise) {}

  /**
   * In a sample, as shares of the doubt's noise: what the correction misses, and how far its offset
   * walks.
   */
  private static final double MISFIT = 0.02;

  private static final double WALK = 0.01;

  /** Likewise the walks of a parameter and of a disturbance, in prior standard deviations. */
  private static final double PARAMETER_WALK = 0.001;

  private static final double DISTURBANCE_WALK = 0.02;

  /** The doubt of a start value, in reaches, unless a measurement shows that state. */
  private static final double START = 0.05;

  /** No reading is trusted beyond this share of its reach. */
  private static final double FINEST = 1e-4;

  /** The share of the evidence that lasts a sample, so that a plant that changes is noticed. */
  private static final double MEMORY = 0.99;

  /** Before any reading. */
  static RateBelief prior(
      ControlProblem problem, RateCorrection correction, Doubt doubt, boolean batches) {
    List<Parameter> learnt = problem.learnt();
    double[] vector = problem.modelInputs(problem.startInputs(), problem.startConditions());
    OpenLoopTrajectory trajectory =
        OpenLoopTrajectory.of(problem, learnt.stream().mapToInt(Parameter::index).toArray());
    double[] slopes = learnt.stream().mapToDouble(each -> each.slope(0)).toArray();
    OpenLoopTrajectory.Point start =
        trajectory
            .start(vector, slopes, problem.settled() && problem.stable())
            .orElseThrow(
                () ->
                    new SimulationException(
                        "the model cannot be computed at the inputs' start values. Check its start"
                            + " values."));
    int n = start.state().length;
    int p = learnt.size();
    int known = n + p + correction.weights();
    double[] mean = Arrays.copyOf(start.state(), known + (batches ? n : 0));
    double[][] covariance = new double[mean.length][mean.length];
    for (int a = 0; a < known; a++) {
      double[] effect = new double[mean.length];
      if (a < n) {
        effect[a] =
            (Arrays.binarySearch(correction.targets, a) >= 0 ? 1 : START)
                * correction.excursions.reaches()[a];
      } else if (a < n + p) {
        effect[a] = learnt.get(a - n).disturbance() ? 0.1 : 1;
        Vectors.add(effect[a], start.tangents()[a - n], 0, effect, 0, n);
      } else {
        effect[a] = doubt.correction * correction.size(a - n - p);
      }
      System.arraycopy(effect, 0, effect, known, mean.length - known);
      IntStream.range(0, mean.length)
          .forEach(i -> Vectors.add(effect[i], effect, 0, covariance[i], 0, effect.length));
    }
    System.arraycopy(mean, 0, mean, known, mean.length - known);
    return new RateBelief(problem, correction, doubt, mean, covariance, 0);
  }

  private int states() {
    return correction.excursions.paces().length;
  }

  private int firstWeight() {
    return states() + problem.learnt().size();
  }

  public double[] state() {
    return Arrays.copyOf(mean, states());
  }

  public double[] weights() {
    return Arrays.copyOfRange(mean, firstWeight(), firstWeight() + correction.weights());
  }

  public ValueVector parameters() {
    List<Parameter> learnt = problem.learnt();
    return new ValueVector(Points.of(learnt.size(), j -> learnt.get(j).at(mean[states() + j])));
  }

  public ValueVector deviations() {
    List<Parameter> learnt = problem.learnt();
    int n = states();
    return new ValueVector(
        Points.of(
            learnt.size(),
            j ->
                learnt.get(j).slope(mean[n + j])
                    * Math.sqrt(Math.max(0, covariance[n + j][n + j]))));
  }

  /** The model's input vector, with the learnt parameters in it. */
  public double[] learnt(double[] vector) {
    double[] own = vector.clone();
    List<Parameter> learnt = problem.learnt();
    IntStream.range(0, learnt.size())
        .forEach(j -> own[learnt.get(j).index()] = learnt.get(j).at(mean[states() + j]));
    return own;
  }

  /** A sample later; empty if the model fails. The model must be one for learning. */
  Optional<RateBelief> advanced(CorrectedModel model, double[] vector) {
    if (!model.advance(state(), learnt(vector), new double[0], weights())) {
      return Optional.empty();
    }
    int n = states();
    double[][] rows = new double[n][];
    Arrays.setAll(rows, i -> row(model, model.nextJacobian, i, i));
    RateBelief moved = mapped(model.next, rows, MEMORY * evidence);
    for (int i = 0; i < n; i++) {
      moved.covariance[i][i] +=
          Math.pow(MISFIT * doubt.noise * correction.excursions.paces()[i], 2) + bending(rows[i]);
    }
    List<Parameter> learnt = problem.learnt();
    for (int j = 0; j < learnt.size(); j++) {
      moved.covariance[n + j][n + j] +=
          Math.pow(learnt.get(j).disturbance() ? DISTURBANCE_WALK : PARAMETER_WALK, 2);
    }
    for (int w = 0, first = firstWeight(); w < correction.weights(); w += correction.terms()) {
      moved.covariance[first + w][first + w] +=
          Math.pow(WALK * doubt.noise * correction.size(w), 2);
    }
    return Optional.of(moved);
  }

  /**
   * The variance of what linearizing in the parameters leaves out. Without it the first, rough
   * linearizations would be believed for good.
   */
  private double bending(double[] row) {
    double variance = 0;
    for (int a = states(), end = firstWeight(); a < end; a++) {
      variance += Math.pow(row[a] * ParameterPriors.RELATIVE * covariance[a][a], 2) / 2;
    }
    return variance;
  }

  /** At the start of the next batch. */
  RateBelief restarted() {
    int n = states();
    double[][] rows = new double[n][];
    Arrays.setAll(rows, i -> Points.moved(new double[mean.length], mean.length - n + i, 1));
    RateBelief moved =
        mapped(Arrays.copyOfRange(mean, mean.length - n, mean.length), rows, evidence);
    for (int i = 0; i < n; i++) {
      moved.covariance[i][i] +=
          Math.pow(START * doubt.noise * correction.excursions.reaches()[i], 2);
    }
    return moved;
  }

  /** With new states, whose derivatives by the old vector are these rows. */
  private RateBelief mapped(double[] state, double[][] rows, double kept) {
    int n = state.length;
    double[] next = mean.clone();
    System.arraycopy(state, 0, next, 0, n);
    double[][] spread = Arrays.stream(covariance).map(double[]::clone).toArray(double[][]::new);
    double[][] cross = Arrays.stream(rows).map(this::times).toArray(double[][]::new);
    for (int i = 0; i < n; i++) {
      for (int a = i; a < mean.length; a++) {
        spread[i][a] = a < n ? Vectors.dot(cross[i], rows[a]) : cross[i][a];
        spread[a][i] = spread[i][a];
      }
    }
    return new RateBelief(problem, correction, doubt, next, spread, kept);
  }

  private double[] times(double[] row) {
    double[] product = new double[mean.length];
    IntStream.range(0, row.length)
        .forEach(a -> Vectors.add(row[a], covariance[a], 0, product, 0, product.length));
    return product;
  }

  /** After the readings of this instant, of which NaNs are left out. */
  Optional<RateBelief> measured(CorrectedModel model, double[] vector, double[] readings) {
    if (!model.read(state(), learnt(vector), weights())) {
      return Optional.empty();
    }
    double[] after = mean.clone();
    double[][] spread = Arrays.stream(covariance).map(double[]::clone).toArray(double[][]::new);
    double sum = evidence;
    for (int o = 0; o < readings.length; o++) {
      if (!Double.isNaN(readings[o])) {
        double[] row = outputRow(model, o);
        double reach = correction.excursions.reaches()[states() + o];
        double misfit =
            Arrays.binarySearch(correction.targets, states() + o) >= 0 ? MISFIT * doubt.noise : 0;
        double noise =
            Math.pow(problem.outputs().get(o).noise(), 2)
                + Math.pow(Math.max(FINEST, misfit) * reach, 2)
                + bending(row);
        double innovation =
            readings[o] - model.outputs[o] - Vectors.dot(row, Points.minus(after, mean));
        double variance = KalmanUpdate.apply(after, spread, row, innovation, noise);
        sum -= (Math.log(variance) + innovation * innovation / variance) / 2;
      }
    }
    return Optional.of(new RateBelief(problem, correction, doubt, after, spread, sum))
        .filter(belief -> Double.isFinite(belief.evidence));
  }

  private double[] outputRow(CorrectedModel model, int output) {
    return row(model, model.outputJacobian, output, states() + output);
  }

  /** The derivatives of a next state or an output by the whole vector. */
  private double[] row(CorrectedModel model, double[] jacobian, int index, int target) {
    int n = states();
    double[] row = new double[mean.length];
    System.arraycopy(jacobian, index * model.columns, row, 0, n);
    List<Parameter> learnt = problem.learnt();
    for (int j = 0; j < learnt.size(); j++) {
      row[n + j] =
          jacobian[index * model.columns + n + learnt.get(j).index()]
              * learnt.get(j).slope(mean[n + j]);
    }
    int place = Arrays.binarySearch(correction.targets, target);
    if (place >= 0) {
      System.arraycopy(
          model.basis, 0, row, firstWeight() + place * model.basis.length, model.basis.length);
    }
    return row;
  }

  /**
   * The standard deviation of each channel at the end of each of some samples, with no readings in
   * between. One far under the sensors' noise fades, since such an excess cannot be told from none.
   * From where the model fails they stay as they were.
   *
   * @param model one for learning
   */
  public double[][] doubts(
      CorrectedModel model, Economics economics, double[][] inputs, double[][] conditions) {
    double[][] doubts = new double[inputs.length][economics.channels()];
    Optional<RateBelief> ahead = Optional.of(this);
    for (int k = 0; k < inputs.length; k++) {
      double[] vector = learnt(problem.modelInputs(inputs[k], conditions[k]));
      ahead =
          ahead
              .flatMap(belief -> belief.advanced(model, vector))
              .filter(belief -> model.read(belief.state(), vector, weights()));
      doubts[k] = doubts[Math.max(0, k - 1)].clone();
      economics.evaluate(inputs[k], model.outputs, conditions[k], new double[economics.channels()]);
      double[][] byOutput = new double[model.outputs.length][];
      Arrays.setAll(byOutput, o -> outputRow(model, o));
      for (int c = 0; c < economics.channels() && ahead.isPresent(); c++) {
        double[] row = new double[mean.length];
        double noise = 0;
        for (int o = 0; o < model.outputs.length; o++) {
          noise += Math.pow(economics.byOutput(c, o) * problem.outputs().get(o).noise(), 2);
          Vectors.add(economics.byOutput(c, o), byOutput[o], 0, row, 0, row.length);
        }
        double variance = Vectors.dot(row, ahead.get().times(row));
        doubts[k][c] =
            variance > 0 && !economics.isEquality(c) ? variance / Math.sqrt(variance + noise) : 0;
      }
    }
    return doubts;
  }
}
