package io.optiloop.control.internal.estimation;

import static java.util.Objects.requireNonNull;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Estimator;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.GaussNewtonSolver;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.hipparchus.linear.Array2DRowRealMatrix;

/**
 * Fits the model's state, and a drift on each state's derivative, to the latest measurements
 * (Oliveira-Silva et al. 2021, equations 7 to 10). A share of each drift may last to the next
 * sample.
 */
public final class MovingHorizonEstimator implements Estimator {
  private static final double TOLERANCE = 1e-6;
  private static final int MAX_ITERATIONS = 30;

  private final StateSpace space;
  private final Subspace stateSubspace;
  private final Subspace driftSubspace;
  private final Window window;
  private final WindowFit fit;
  private final GaussNewtonSolver solver;
  private final boolean kalman;
  private final double persistence;
  private final int averaged;
  private final double[] start;
  private final double[] outputWeights;
  private final double[] driftVariances;
  private final double[] solution;
  private final double[] lower;
  private final double[] upper;

  /** Over the coordinates of the window's first state, and of the drift that follows it. */
  private Belief prior;

  public MovingHorizonEstimator(MheSettings settings, ControlProblem problem) {
    space = new StateSpace(problem);
    start = space.start();
    int n = space.size;
    kalman = settings.prior() == MheSettings.Prior.KALMAN;
    persistence = requireNonNull(settings.persistence());
    // Slow and late measurements leave fleeting drifts at zero, so their mean spans them all.
    averaged =
        persistence > 0
            ? 1
            : problem.outputs().stream().mapToInt(o -> o.every() + o.delay()).max().orElse(1);
    outputWeights = ByName.values(settings.outputWeight());
    List<double[]> observable = space.observable(start, requireNonNull(settings.directions()));
    double[] ofStates =
        Arrays.stream(ByName.values(settings.priorWeight())).map(weight -> 1 / weight).toArray();
    stateSubspace =
        Subspace.of(
            observable,
            space.scales,
            ofStates,
            Points.of(n, i -> states().get(i).min()),
            Points.of(n, i -> states().get(i).max()));
    double[] ofDrifts = Weights.driftVariances(settings.driftWeight(), problem);
    double[] most =
        Arrays.stream(ByName.values(settings.maxDrift()))
            .map(drift -> drift / problem.timeUnit())
            .toArray();
    driftSubspace =
        Subspace.of(
            observable,
            Points.of(n, i -> space.scales[i] / problem.sample()),
            ofDrifts,
            Points.of(n, i -> -most[i]),
            most);
    driftVariances = driftSubspace.variances(ofDrifts);
    window = new Window(problem, requireNonNull(settings.horizon()));
    fit =
        new WindowFit(
            space,
            window,
            stateSubspace,
            driftSubspace,
            problem.sample(),
            outputWeights,
            driftVariances,
            persistence);
    solver = new GaussNewtonSolver(fit.unknowns(), fit.rows(), TOLERANCE, MAX_ITERATIONS);
    solution = new double[fit.unknowns()];
    int first = stateSubspace.size;
    lower = bounds(stateSubspace::lower, driftSubspace::lower);
    upper = bounds(stateSubspace::upper, driftSubspace::upper);
    int size = fit.priorMean.length;
    double[] variances = Arrays.copyOf(stateSubspace.variances(ofStates), size);
    System.arraycopy(driftVariances, 0, variances, first, driftVariances.length);
    for (int k = 0; k < size; k++) {
      fit.priorRoot[k * size + k] =
          1 / Math.sqrt((k < first ? 1 : 1 - persistence * persistence) * variances[k]);
    }
    // A fixed prior is too firm for the start values, which may be wrong by their whole size.
    double[] atStart =
        kalman
            ? variances
            : Arrays.copyOf(
                stateSubspace.variances(Points.of(n, i -> space.scales[i] * space.scales[i])),
                size);
    prior = Belief.independent(Arrays.copyOf(stateSubspace.coordinates(start), size), atStart);
  }

  /** One for each unknown, from those on the state's coordinates and on each drift's. */
  private double[] bounds(IntToDoubleFunction ofState, IntToDoubleFunction ofDrift) {
    int first = stateSubspace.size;
    return Points.of(
        fit.unknowns(),
        k ->
            k < first
                ? ofState.applyAsDouble(k)
                : ofDrift.applyAsDouble((k - first) % driftSubspace.size));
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
      absorb(prior, start, 0);
      startFrom(start, fit.priorMean);
    }
    space.map.adaptSteps();
    double[] guess = Arrays.copyOf(solution, stateSubspace.size);
    Outcome outcome = Outcome.of(solver.solve(fit, solution, lower, upper));
    if (outcome == Outcome.FAILED) {
      Arrays.fill(solution, 0);
      System.arraycopy(guess, 0, solution, 0, guess.length);
      fit.simulate(solution);
    }
    int newest = window.newest();
    int count = Math.min(averaged, newest);
    double[] mean = new double[driftSubspace.size];
    for (int instant = newest - count + 1; instant <= newest; instant++) {
      Vectors.add(1.0 / count, solution, fit.placeOf(instant), mean, 0, mean.length);
    }
    double[] drift = new double[space.size];
    driftSubspace.addTo(drift, mean, 0);
    return space.estimate(fit.states[newest], drift, window.inputs(newest), outcome);
  }

  /** Guesses the window's first state: these coordinates, and the rest from a state. */
  private void startFrom(double[] state, double[] coordinates) {
    fit.startFrom(state);
    for (int k = 0; k < stateSubspace.size; k++) {
      solution[k] = Vectors.clamp(coordinates[k], lower[k], upper[k]);
    }
  }

  /** Moves the window on: its second state becomes its first. */
  private void shift() {
    int first = stateSubspace.size;
    double[] second = stateSubspace.coordinates(fit.states[1]);
    if (kalman) {
      fit.transition().ifPresent(rows -> propagatePrior(second, rows));
    } else {
      Arrays.setAll(fit.priorMean, k -> k < first ? second[k] : persistence * solution[k]);
    }
    System.arraycopy(solution, fit.placeOf(2), solution, first, solution.length - fit.placeOf(2));
    startFrom(fit.states[1], second);
    fit.shift(Arrays.equals(second, 0, first, solution, 0, first));
  }

  /** One Kalman step over the interval that leaves the window, linearized along the last fit. */
  private void propagatePrior(double[] second, double[][] rows) {
    int size = fit.priorMean.length;
    double[] gap = Points.minus(prior.mean(), solution);
    double[] next = new double[size];
    double[][] transition = Arrays.copyOf(rows, size);
    double[][] noise = new double[size][size];
    for (int k = 0; k < size; k++) {
      if (k < rows.length) {
        next[k] = second[k] + Vectors.dot(rows[k], gap);
      } else {
        next[k] = persistence * prior.mean()[k];
        transition[k] = new double[size];
        transition[k][k] = persistence;
        noise[k][k] = (1 - persistence * persistence) * driftVariances[k - rows.length];
      }
    }
    absorb(
        prior.moved(
            next,
            new Array2DRowRealMatrix(transition, false),
            new Array2DRowRealMatrix(noise, false)),
        fit.states[1],
        1);
  }

  /**
   * Makes a belief, with one instant's measurements, the prior. The outputs are linearized about a
   * state.
   */
  private void absorb(Belief before, double[] around, int instant) {
    double[] outputs = new double[outputWeights.length];
    double[][] slopes = space.outputs(around, window.inputs(instant), outputs);
    Arrays.setAll(
        slopes,
        o ->
            Points.of(
                stateSubspace.size, k -> Vectors.dot(slopes[o], stateSubspace.directions[k])));
    Belief after =
        before.measured(
            stateSubspace.coordinates(around),
            outputs,
            slopes,
            window.measurements(instant),
            outputWeights);
    prior = Vectors.finite(after.mean()) ? after : before;
    System.arraycopy(prior.mean(), 0, fit.priorMean, 0, fit.priorMean.length);
    if (kalman) {
      prior.writeRoot(fit.priorRoot);
    }
  }
}
