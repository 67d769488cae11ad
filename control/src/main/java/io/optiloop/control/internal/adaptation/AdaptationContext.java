package io.optiloop.control.internal.adaptation;

import io.optiloop.control.Adaptation;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.mpc.MpcSettings;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.SettingException;
import java.util.Objects;

/**
 * What a modifier estimator is built from.
 *
 * @param horizon how many samples ahead the modifiers apply; zero for the steady state
 * @param planned the horizon of a plan with transient economics; zero for any other
 * @param moveWeights its penalty on each scaled move squared, in the objective's unit
 */
public record AdaptationContext(
    ControlProblem problem,
    Modifiers.Form form,
    int horizon,
    int planned,
    double[] moveWeights,
    TruePlant truth) {

  /** The published limit on a move, for a sample of about half the time constant. */
  private static final double STEP_LIMIT = 0.12;

  /** Under a controller with these settings. One that is no MPC takes steady modifiers. */
  public static AdaptationContext of(
      ControlProblem problem, Modifiers.Form form, Record controller, TruePlant truth) {
    return controller instanceof MpcSettings mpc
        ? new AdaptationContext(
            problem,
            form,
            mpc.isTransient() ? 0 : Objects.requireNonNull(mpc.horizon()),
            mpc.isTransient() ? Objects.requireNonNull(mpc.horizon()) : 0,
            mpc.scaledMoveWeights(problem),
            truth)
        : new AdaptationContext(problem, form, 0, 0, new double[problem.inputs().size()], truth);
  }

  /** The scaled length of a move while modifiers are estimated; less when samples come faster. */
  double stepLimit() {
    return STEP_LIMIT * Math.min(1, Math.sqrt(4 / problem.tau()));
  }

  /** Refuses a model that cannot run beside the plant. */
  public void requireStable() {
    if (!problem.stable()) {
      throw new SettingException(
          "method",
          "the model is not stable in open loop at the inputs' start values: it has no steady state"
              + " there, or moves away from it. This method needs a stable plant and model. Put the"
              + " stabilizing loops (levels, for example) into both and optimize their set points,"
              + " or use 'method: none'.");
    }
  }

  Adaptation.Loop loop(int outputs) {
    return new Adaptation.Loop(
        problem.inputs().size(), outputs, problem.sample(), problem.tau() * problem.sample());
  }
}
