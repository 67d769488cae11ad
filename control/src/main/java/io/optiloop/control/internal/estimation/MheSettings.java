package io.optiloop.control.internal.estimation;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.SettingException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys of the moving-horizon estimator. */
public record MheSettings(
    @Setting(
            value =
                "Samples in the window. Default: 3, or more to hold delayed and slow measurements.",
            min = 1,
            max = 1000)
        @Nullable Integer horizon,
    @Setting(
            "How the past before the window is weighted: by prior-weight, or by a Kalman filter's"
                + " covariance. Default: kalman if noise is stated and neither prior-weight"
                + " nor drift-weight is, else fixed.")
        @Nullable Prior prior,
    @Setting(
            value =
                "Weight of each output's squared error. Default: one over its noise's variance.",
            positive = true)
        @Nullable ByName outputWeight,
    @Setting(
            value =
                "Weight of each state's squared distance from the prior; with a Kalman prior, at"
                    + " the start only. Default: from the state's size.",
            positive = true)
        @Nullable ByName priorWeight,
    @Setting(
            value =
                "Weight of each state's squared drift, per time unit of the model. Default: from"
                    + " the state's size and the time constant.",
            positive = true)
        @Nullable ByName driftWeight,
    @Setting(
            value =
                "Bound on each state's drift, per time unit of the model. Default: far beyond any"
                    + " real drift.",
            positive = true)
        @Nullable ByName maxDrift,
    @Setting(
            value =
                "The share of a drift that lasts to the next sample. Default: as for ekf if the"
                    + " prior is kalman by default, else 0.",
            min = 0,
            max = 0.999999999)
        @Nullable Double persistence,
    @Setting(
            value =
                "The directions in which the state and the drift are corrected. Default: 12 for"
                    + " each output if that is under half the states, else one for each state.",
            min = 1,
            max = 1e6)
        @Nullable Integer directions) {
  private static final int DIRECTIONS_PER_OUTPUT = 12;

  private static final int MAX_FOR_SLOW_MEASUREMENTS = 12;

  /** How the past before the window is weighted. */
  public enum Prior {
    FIXED,
    KALMAN
  }

  public MheSettings complete(ControlProblem problem) {
    List<String> states = Weights.stateNames(problem);
    double[] scales = Weights.equations(problem).stateScales();
    int delay = problem.longestDelay();
    int slowest = problem.outputs().stream().mapToInt(Output::every).max().orElse(1);
    if (horizon != null && horizon <= delay) {
      throw new SettingException(
          "horizon",
          String.format(
              "a window of %s samples ends before a measurement that is delayed by %s arrives. Use"
                  + " at least %s.",
              horizon, delay, (delay + 1)));
    }
    // The controller extrapolates the drift. From exact readings the last interval gives it, but
    // noise must be averaged out over the whole past, which takes a lasting drift and a covariance.
    boolean averages =
        prior == null
            && priorWeight == null
            && driftWeight == null
            && problem.outputs().stream().anyMatch(output -> output.noise() > 0);
    Prior chosen = Objects.requireNonNullElse(prior, averages ? Prior.KALMAN : Prior.FIXED);
    double lasting =
        Objects.requireNonNullElse(persistence, averages ? Weights.persistence(problem) : 0.0);
    int few = DIRECTIONS_PER_OUTPUT * Math.max(1, problem.outputs().size());
    double doubt = chosen == Prior.FIXED ? 0.01 : 1;
    return new MheSettings(
        Objects.requireNonNullElse(
            horizon, Math.max(3, delay + Math.min(slowest, MAX_FOR_SLOW_MEASUREMENTS))),
        chosen,
        Weights.outputs(outputWeight, problem),
        ByName.complete("prior-weight", priorWeight, states, i -> Math.pow(doubt * scales[i], -2)),
        Weights.drifts(driftWeight, problem, lasting > 0 ? Weights.LASTING_DRIFT : 1),
        ByName.complete(
            "max-drift",
            maxDrift,
            states,
            i -> 1000 * scales[i] * problem.timeUnit() / problem.sample()),
        lasting,
        Objects.requireNonNullElse(directions, 2 * few < scales.length ? few : scales.length));
  }
}
