package io.optiloop.control.internal.mpc;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.loop.PredictiveController;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.LayerPeriod;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.models.internal.ode.OdeModel;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys of the economic MPC. */
public record MpcSettings(
    @Setting(value = "Moves in a plan. Default: 3; with path, 2.", min = 1, max = 200)
        @Nullable Integer moves,
    @Setting(
            value =
                "Samples to the end of the prediction. Default: the moves and six time constants;"
                    + " with transient economics, three time constants or two cycles of what is"
                    + " previewed.",
            min = 1,
            max = 1e6)
        @Nullable Integer horizon,
    @Setting(
            value =
                "Penalty on each input's squared move, in the objective's unit. Default: from the"
                    + " span of the model's objective and the input's range.",
            min = 0)
        @Nullable ByName moveWeight,
    @Setting("Whether constraints hold along the horizon, and not only at its end. Default: false.")
        @Nullable Boolean path,
    @Setting(value = "When the controller makes its first move. Default: 0.", min = 0)
        @Nullable Duration start,
    @Setting(
            value = "The time between moves; a multiple of the sample time. Default: every sample.",
            positive = true)
        @Nullable Duration every,
    @Setting(
            value =
                "Samples from one move of a plan to the next. Default: as every; with path and"
                    + " without moves, a time constant.",
            min = 1,
            max = 1e5)
        @Nullable Integer spacing,
    @Setting(
            "Whether the inputs give way where their transient would break a constraint. Default:"
                + " true under gp.")
        @Nullable Boolean governor,
    @Setting(
            "Whether the objective counts at the end of the horizon, or all along it. Default:"
                + " steady.")
        @Nullable Economy economics) {
  /** Where the objective counts. */
  public enum Economy {
    STEADY,
    TRANSIENT
  }

  /** A move across the whole range costs this share of the objective's span. */
  private static final double MOVE_COST = 0.2;

  /**
   * Along the horizon a move earns by itself, and its cost only has to keep noise off the inputs.
   */
  private static final double TRANSIENT_MOVE_COST = 0.002;

  public boolean isTransient() {
    return economics == Economy.TRANSIENT;
  }

  public PredictiveController create(ControlProblem problem) {
    return isTransient() ? new TransientMpc(this, problem) : new EconomicMpc(this, problem);
  }

  private ByName moveWeights(ControlProblem problem, double share) {
    return ByName.complete(
        "move-weight",
        moveWeight,
        problem.inputNames(),
        i -> share * problem.scales().channels()[0] / Math.pow(problem.inputs().get(i).range(), 2));
  }

  /**
   * It moves at every sample and keeps the limits there, so the keys for a few moves do not apply.
   */
  private MpcSettings completeTransient(ControlProblem problem) {
    if (!(problem.model() instanceof OdeModel)) {
      throw new SettingException(
          "economics",
          "a plan over time needs a model whose states it can set: equations, or a Model Exchange"
              + " FMU. Give one, or use 'economics: steady'.");
    }
    if (horizon != null && horizon > TransientHorizon.LONGEST) {
      throw new SettingException(
          "horizon",
          "a plan over time has at most "
              + TransientHorizon.LONGEST
              + " samples. Use a longer sample time.");
    }
    LayerPeriod.period(problem, every);
    return new MpcSettings(
        null,
        horizon != null ? horizon : TransientHorizon.of(problem),
        moveWeights(problem, TRANSIENT_MOVE_COST),
        null,
        Objects.requireNonNullElse(start, Duration.ZERO),
        every,
        null,
        null,
        economics);
  }

  public MpcSettings complete(ControlProblem problem) {
    if (isTransient()) {
      return completeTransient(problem);
    }
    boolean along = Objects.requireNonNullElse(path, false);
    int period = LayerPeriod.period(problem, every);
    // A move along a limit often needs a slow input to go first and make room for a fast one.
    boolean prepares = along && moves == null;
    int wait = PlanTimes.wait(problem, period, Objects.requireNonNullElse(horizon, 100_000));
    int apart = Math.max(period, Objects.requireNonNullElse(spacing, prepares ? wait : period));
    int fitting = horizon == null ? 3 : (horizon - 1) / apart + 1;
    int planned = Objects.requireNonNullElse(moves, Math.min(fitting, prepares ? 2 : 3));
    int last = (planned - 1) * apart;
    int ahead =
        Objects.requireNonNullElse(
            horizon, last + period + (int) Math.min(1e5, Math.ceil(6 * problem.tau())));
    if (ahead <= last) {
      throw new SettingException(
          "horizon",
          String.format(
              "a horizon of %s samples is shorter than the %s moves. Lengthen it, or plan fewer"
                  + " moves.",
              ahead, planned));
    }

    return new MpcSettings(
        planned,
        ahead,
        moveWeights(problem, MOVE_COST),
        along,
        Objects.requireNonNullElse(start, Duration.ZERO),
        every,
        apart,
        governor,
        Economy.STEADY);
  }

  /** The penalty on each scaled move squared, in the objective's unit. */
  public double[] scaledMoveWeights(ControlProblem problem) {
    double[] weights = ByName.values(moveWeight);
    Arrays.setAll(weights, i -> weights[i] * Math.pow(problem.inputs().get(i).range(), 2));
    return weights;
  }
}
