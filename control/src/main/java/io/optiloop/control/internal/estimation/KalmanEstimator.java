package io.optiloop.control.internal.estimation;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Estimator;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * An extended Kalman filter on the states and a slowly fading drift for each. When measurements are
 * delayed, the samples since the oldest one still awaited are filtered again.
 */
public final class KalmanEstimator implements Estimator {
  private final StateSpace space;
  private final Window window;
  private final double sample;
  private final int n;
  private final double persistence;
  private final double[] outputWeights;
  private final double[] driftVariances;

  /** The belief before the window's first instant. */
  private Belief settled;

  private Estimate last;

  public KalmanEstimator(EkfSettings settings, ControlProblem problem) {
    space = new StateSpace(problem);
    window = new Window(problem, problem.longestDelay());
    sample = problem.sample();
    n = space.size;
    persistence = Objects.requireNonNull(settings.persistence());
    outputWeights = ByName.values(settings.outputWeight());
    driftVariances = Weights.driftVariances(settings.driftWeight(), problem);
    double[] variances =
        IntStream.range(0, 2 * n)
            .mapToDouble(i -> i < n ? space.scales[i] * space.scales[i] : driftVariances[i - n])
            .toArray();
    settled = Belief.independent(Arrays.copyOf(space.start(), 2 * n), variances);
    last =
        space.estimate(
            space.start(),
            new double[n],
            problem.modelInputs(problem.startInputs(), problem.startConditions()),
            Outcome.IDLE);
  }

  @Override
  public List<Variable> states() {
    return space.ode.states();
  }

  @Override
  public Estimate estimate(Observation seen) {
    window.add(seen);
    space.map.adaptSteps();
    Belief belief = settled;
    for (int instant = 0; instant <= window.newest(); instant++) {
      boolean first = seen.step() - window.newest() + instant == 0;
      Optional<Belief> next = filter(belief, instant, first);
      if (next.isEmpty()) {
        return new Estimate(
            last.state(),
            last.drift(),
            last.parameters(),
            last.bias(),
            last.outputs(),
            Outcome.FAILED);
      }
      belief = next.get();
      if (instant == 0 && window.full()) {
        settled = belief;
      }
    }
    last =
        space.estimate(
            belief.mean(),
            Arrays.copyOfRange(belief.mean(), n, 2 * n),
            window.inputs(window.newest()),
            Outcome.SOLVED);
    return last;
  }

  private Optional<Belief> filter(Belief before, int instant, boolean first) {
    Optional<Belief> predicted =
        first ? Optional.of(before) : predict(before, window.inputs(instant));
    return predicted
        .map(
            belief -> {
              double[] around = Arrays.copyOf(belief.mean(), n);
              double[] outputs = new double[outputWeights.length];
              double[][] slopes = space.outputs(around, window.inputs(instant), outputs);
              return belief.measured(
                  around, outputs, slopes, window.measurements(instant), outputWeights);
            })
        .filter(belief -> Vectors.finite(belief.mean()));
  }

  private Optional<Belief> predict(Belief before, double[] inputs) {
    double[] state = Arrays.copyOf(before.mean(), n);
    double[] drift =
        Arrays.stream(before.mean(), n, 2 * n).map(value -> persistence * value).toArray();
    double[] byState = new double[n * n];
    double[] byDrift = new double[n * n];
    if (!space.map.advance(state, inputs, drift, sample, byState, byDrift)) {
      return Optional.empty();
    }
    RealMatrix gain = MatrixUtils.createRealMatrix(2 * n, n);
    gain.setSubMatrix(Belief.matrix(byDrift, n).getData(), 0, 0);
    gain.setSubMatrix(MatrixUtils.createRealIdentityMatrix(n).getData(), n, 0);
    RealMatrix transition = MatrixUtils.createRealMatrix(2 * n, 2 * n);
    transition.setSubMatrix(Belief.matrix(byState, n).getData(), 0, 0);
    transition.setSubMatrix(gain.scalarMultiply(persistence).getData(), 0, n);
    RealMatrix noise =
        gain.multiply(MatrixUtils.createRealDiagonalMatrix(driftVariances))
            .multiplyTransposed(gain)
            .scalarMultiply(1 - persistence * persistence);
    double[] next = Arrays.copyOf(state, 2 * n);
    System.arraycopy(drift, 0, next, n, n);
    return Optional.of(before.moved(next, transition, noise));
  }
}
