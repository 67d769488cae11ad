package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.adaptation.RateSettings;
import io.optiloop.control.internal.loop.Learning;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.rates.CorrectedModel;
import io.optiloop.control.internal.rates.RateBelief;
import io.optiloop.control.internal.rates.RateCorrection;
import io.optiloop.control.internal.rates.RateFilter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.Solution;
import io.optiloop.control.internal.steady.Surface;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Learns the model's parameters and a correction to its rates from every reading along each batch,
 * and optimizes the next profile on that model.
 */
public final class BatchRates extends RtoMethod {
  /**
   * The margins are taken along a profile, so each pass takes them along a better one. The last
   * only adds to them.
   */
  private static final int PASSES = 3;

  /**
   * How often a step that is too doubtful is cut to a third, and the length under which none is.
   */
  private static final int RETREATS = 3;

  private static final double NEAR = 0.02;

  private final BatchProfile batch;
  private final ControlProblem base;
  private final double backOff;
  private final CorrectedModel learning;
  private final CorrectedModel planning;
  private RateFilter filter;
  private double @Nullable [] best;

  public BatchRates(RateSettings settings, BatchContext context) {
    super(context.iteration());
    batch = context.batch();
    base = batch.base;
    backOff = Objects.requireNonNull(settings.backOff());
    RateCorrection correction = new RateCorrection(base, batch.batches.length(), true);
    learning = new CorrectedModel(base, correction, true);
    planning = new CorrectedModel(base, correction, false);
    filter = RateFilter.prior(base, correction, true);
  }

  @Override
  void follow(double[][] vectors, double[][] readings) {
    for (int k = 0; k < readings.length; k++) {
      filter = filter.next(learning, vectors[k], readings[k], k == 0);
    }
    filter = filter.restarted();
  }

  @Override
  Learning learning() {
    return Learning.of(filter.best(), backOff);
  }

  /** From the best profile so far, as far as the gain outweighs the doubt. */
  @Override
  Step next(Evaluation latest, double[] conditions) {
    Surface expected =
        point ->
            figures(point, conditions)
                .map(figures -> problem.model.channels(point, figures, conditions))
                .filter(ValueAndJacobian::finite);
    ToDoubleFunction<double[]> merit =
        point ->
            expected
                .at(point)
                .map(at -> problem.merit(Points.along(at.values(), 1, margins(point, conditions))))
                .orElse(Double.POSITIVE_INFINITY);
    double[] centre =
        best == null || merit.applyAsDouble(latest.point()) <= merit.applyAsDouble(best)
            ? latest.point()
            : best;
    best = centre;
    double present = merit.applyAsDouble(centre);
    Optional<Solution> found = solve(expected, centre, conditions);
    for (int k = 0; k < RETREATS && found.isPresent(); k++) {
      double[] point = found.get().point();
      double distance = Points.distance(point, centre);
      if (distance < NEAR || merit.applyAsDouble(point) < present) {
        break;
      }
      found = solve(expected, centre, conditions, Surface.ball(centre, distance / 3));
    }
    return problem.step(found, problem.zero(), centre);
  }

  private Optional<Solution> solve(
      Surface expected, double[] centre, double[] conditions, Surface... regions) {
    double[] point = centre;
    double[] margins = new double[problem.spans.length];
    Optional<Solution> found = Optional.empty();
    for (int pass = 0; pass < PASSES; pass++) {
      double[] along = margins(point, conditions);
      double[] earlier = margins;
      margins =
          pass < PASSES - 1 ? along : Points.of(along.length, c -> Math.max(along[c], earlier[c]));
      found = problem.solve(expected.shifted(margins), point, regions);
      point = found.map(Solution::point).orElse(point);
    }
    return found;
  }

  private double[] margins(double[] point, double[] conditions) {
    double[] profile = context.problem().unscale(point);
    int length = batch.batches.length();
    double[][] doubts =
        filter
            .best()
            .doubts(
                learning,
                base.economics(),
                IntStream.range(0, length)
                    .mapToObj(k -> batch.inputs(profile, k))
                    .toArray(double[][]::new),
                Collections.nCopies(length, conditions).toArray(double[][]::new));
    return Points.of(
        problem.spans.length,
        c ->
            c < batch.checks.size()
                ? backOff * doubts[batch.checks.get(c).sample() - 1][batch.checks.get(c).channel()]
                : 0);
  }

  /** The learnt model's, with their slopes by the scaled profile. */
  private Optional<ValueAndJacobian> figures(double[] point, double[] conditions) {
    RateBelief belief = filter.best();
    double[] profile = context.problem().unscale(point);
    double[] weights = belief.weights();
    double[] state = belief.state();
    double[] byProfile = new double[state.length * inputs];
    Map<Integer, ValueAndJacobian> bySample = new HashMap<>();
    for (int k = 0; k < batch.batches.length(); k++) {
      double[] vector = belief.learnt(base.modelInputs(batch.inputs(profile, k), conditions));
      if (!planning.advance(state, vector, new double[0], weights)
          || !planning.read(planning.next, vector, weights)) {
        return Optional.empty();
      }
      state = planning.next.clone();
      byProfile = chained(planning.nextJacobian, byProfile, k);
      bySample.put(
          k + 1,
          new ValueAndJacobian(
              planning.outputs.clone(), chained(planning.outputJacobian, byProfile, k)));
    }
    double[] values = new double[batch.figures.size()];
    double[] slopes = new double[values.length * inputs];
    for (int f = 0; f < values.length; f++) {
      BatchProfile.Figure figure = batch.figures.get(f);
      ValueAndJacobian outputs = Objects.requireNonNull(bySample.get(figure.sample()));
      values[f] = outputs.values()[figure.output()];
      System.arraycopy(outputs.slopes(), figure.output() * inputs, slopes, f * inputs, inputs);
    }
    return Optional.of(new ValueAndJacobian(values, slopes));
  }

  /** A Jacobian by the state and the inputs of a sample, as one by the scaled profile. */
  private double[] chained(double[] jacobian, double[] stateByProfile, int sample) {
    int rows = jacobian.length / planning.columns;
    double[] product = new double[rows * inputs];
    for (int r = 0; r < rows; r++) {
      for (int a = 0; a < planning.columns; a++) {
        double slope = jacobian[r * planning.columns + a];
        if (a < planning.states) {
          Vectors.add(slope, stateByProfile, a * inputs, product, r * inputs, inputs);
        } else {
          product[r * inputs + batch.place(sample) + a - planning.states] +=
              slope * base.inputs().get(a - planning.states).range();
        }
      }
    }
    return product;
  }
}
