package io.optiloop.control.internal.estimation;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Estimator;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.GaussNewtonSolver;
import io.optiloop.models.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * Fits the model's state, and a drift on each state's derivative, to the latest measurements
 * (Oliveira-Silva et al. 2021, equations 7 to 10). A share of each drift may last to the next
 * sample.
 */
public final class MovingHorizonEstimator implements Estimator {
  private static final double TOLERANCE = 1e-6;
  private static final int MAX_ITERATIONS = 30;

  private final StateSpace space;
  private final Window window;
  private final WindowFit fit;
  private final GaussNewtonSolver solver;
  private final boolean kalman;
  private final double sample;
  private final double persistence;
  private final int n;
  private final int averaged;
  private final double[] outputWeights;
  private final double[] driftVariances;
  private final double[] solution;
  private final double[] guess;
  private final double[] lower;
  private final double[] upper;

  /** Over the window's first state and the drift that follows it. */
  private Belief prior;

  public MovingHorizonEstimator(MheSettings settings, ControlProblem problem) {
    int horizon = Objects.requireNonNull(settings.horizon());
    space = new StateSpace(problem);
    n = space.size;
    sample = problem.sample();
    kalman = settings.prior() == MheSettings.Prior.KALMAN;
    persistence = Objects.requireNonNull(settings.persistence());
    // Slow and late measurements leave fleeting drifts at zero, so their mean spans them all.
    averaged =
        persistence > 0
            ? 1
            : problem.outputs().stream().mapToInt(o -> o.every() + o.delay()).max().orElse(1);
    outputWeights = ByName.values(settings.outputWeight());
    driftVariances = Weights.driftVariances(settings.driftWeight(), problem);
    window = new Window(problem, horizon);
    fit = new WindowFit(space, window, horizon, sample, outputWeights, driftVariances, persistence);
    solver = new GaussNewtonSolver(fit.unknowns(), fit.residuals(), TOLERANCE, MAX_ITERATIONS);
    solution = new double[fit.unknowns()];
    guess = new double[solution.length];
    lower = new double[solution.length];
    upper = new double[solution.length];
    double[] maxDrift = ByName.values(settings.maxDrift());
    for (int i = 0; i < solution.length; i++) {
      double scale = space.scales[i % n];
      double most = maxDrift[i % n] * sample / problem.timeUnit();
      lower[i] = (i < n ? states().get(i).min() : -most) / scale;
      upper[i] = (i < n ? states().get(i).max() : most) / scale;
    }
    double[] priorWeights = ByName.values(settings.priorWeight());
    double[] variances = new double[2 * n];
    for (int i = 0; i < 2 * n; i++) {
      variances[i] = i < n ? 1 / priorWeights[i] : driftVariances[i - n];
      double renewed = i < n ? 1 : 1 - persistence * persistence;
      fit.priorRoot[i * 2 * n + i] = 1 / Math.sqrt(renewed * variances[i]);
    }
    prior = Belief.independent(Arrays.copyOf(space.start(), 2 * n), variances);
  }

  @Override
  public List<Variable> states() {
    return space.ode.states();
  }

  @Override
  public Estimate estimate(Observation seen) {
    if (window.full()) {
      shift();
    }
    window.add(seen);
    if (window.newest() == 0) {
      begin();
    }
    System.arraycopy(solution, 0, guess, 0, guess.length);
    Outcome outcome = Outcome.of(solver.solve(fit, solution, lower, upper));
    if (outcome == Outcome.FAILED) {
      coast();
    }
    int newest = window.newest();
    int count = Math.min(averaged, newest);
    double[] drift = new double[n];
    for (int i = (newest - count + 1) * n; i < (newest + 1) * n; i++) {
      drift[i % n] += solution[i] * space.scales[i % n] / (sample * count);
    }
    return space.estimate(fit.states[newest], drift, window.inputs(newest), outcome);
  }

  /** Starts from the model's start values, corrected by the first measurements. */
  private void begin() {
    if (!kalman) {
      double[] variances = new double[2 * n];
      Arrays.setAll(variances, i -> i < n ? space.scales[i] * space.scales[i] : 0);
      prior = Belief.independent(prior.mean(), variances);
    }
    absorb(prior, Arrays.copyOf(prior.mean(), n), 0);
    for (int i = 0; i < n; i++) {
      solution[i] = Math.max(lower[i], Math.min(upper[i], fit.priorMean[i] / space.scales[i]));
    }
  }

  /** Moves the window on: its second state becomes its first. */
  private void shift() {
    if (kalman) {
      propagatePrior();
    } else {
      System.arraycopy(fit.states[1], 0, fit.priorMean, 0, n);
      for (int i = 0; i < n; i++) {
        fit.priorMean[n + i] = persistence * solution[n + i] * space.scales[i] / sample;
      }
    }
    System.arraycopy(solution, 2 * n, solution, n, solution.length - 2 * n);
    for (int i = 0; i < n; i++) {
      solution[i] = Math.max(lower[i], Math.min(upper[i], fit.states[1][i] / space.scales[i]));
    }
  }

  /** One Kalman step over the interval that leaves the window, linearized along the last fit. */
  private void propagatePrior() {
    double[] state = fit.states[0].clone();
    double[] drift = new double[n];
    double[] byState = new double[n * n];
    double[] byDrift = new double[n * n];
    fit.drift(solution, 1, drift);
    if (!space.map.advance(state, window.inputs(1), drift, sample, byState, byDrift)) {
      return;
    }
    double[] next = Arrays.copyOf(state, 2 * n);
    RealMatrix transition = MatrixUtils.createRealMatrix(2 * n, 2 * n);
    RealMatrix noise = MatrixUtils.createRealMatrix(2 * n, 2 * n);
    transition.setSubMatrix(Belief.matrix(byState, n).getData(), 0, 0);
    transition.setSubMatrix(Belief.matrix(byDrift, n).getData(), 0, n);
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < n; k++) {
        next[i] +=
            byState[i * n + k] * (prior.mean()[k] - fit.states[0][k])
                + byDrift[i * n + k] * (prior.mean()[n + k] - drift[k]);
      }
      next[n + i] = persistence * prior.mean()[n + i];
      transition.setEntry(n + i, n + i, persistence);
      noise.setEntry(n + i, n + i, (1 - persistence * persistence) * driftVariances[i]);
    }
    absorb(prior.moved(next, transition, noise), fit.states[1], 1);
  }

  /** Makes a belief, with one instant's measurements, the prior. */
  private void absorb(Belief before, double[] around, int instant) {
    space.ode.hold(window.inputs(instant));
    Belief after = before.measured(space.ode, around, window.measurements(instant), outputWeights);
    prior = Arrays.stream(after.mean()).allMatch(Double::isFinite) ? after : before;
    System.arraycopy(prior.mean(), 0, fit.priorMean, 0, 2 * n);
    if (!kalman) {
      return;
    }
    double[] factor =
        Arrays.stream(prior.covariance().getData()).flatMapToDouble(Arrays::stream).toArray();
    int size = 2 * n;
    if (Cholesky.factor(factor, size)) {
      for (int k = 0; k < size; k++) {
        double[] column = new double[size];
        column[k] = 1;
        Cholesky.forward(factor, size, column);
        for (int i = 0; i < size; i++) {
          fit.priorRoot[i * size + k] = column[i];
        }
      }
    }
  }

  /** After a failure: the shifted solution without its drifts, as far as it can be integrated. */
  private void coast() {
    Arrays.fill(solution, 0);
    System.arraycopy(guess, 0, solution, 0, n);
    for (int i = 0; i < n; i++) {
      fit.states[0][i] = solution[i] * space.scales[i];
    }
    for (int instant = 1; instant <= window.newest(); instant++) {
      double[] next = fit.states[instant - 1].clone();
      boolean moved = space.map.advance(next, window.inputs(instant), new double[n], sample);
      System.arraycopy(moved ? next : fit.states[instant - 1], 0, fit.states[instant], 0, n);
    }
  }
}
