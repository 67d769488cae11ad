package io.optiloop.control.internal.iteration;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.Solution;
import io.optiloop.control.internal.steady.SteadyModel;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Integrated System Optimization and Parameter Estimation (Marchetti 2009, section 2.4). The model
 * is made to match the outputs, and one modifier on the cost corrects the Lagrangian's gradient.
 */
public final class Isope extends RtoMethod {
  /** Its keys. */
  public record Settings(
      @Setting(
              "Whether offsets make the model match the outputs, or a fit of its parameters."
                  + " Default: true.")
          @Nullable Boolean shift,
      @Setting("Without the shift: " + ParameterFit.PARAMETERS_HELP)
          @Nullable List<String> parameters,
      @Setting(
              value = "The share of the way to the optimum that each input moves. Default: 0.5.",
              positive = true,
              max = 2)
          @Nullable ByName gain,
      @Setting(Damping.HELP) @Nullable Boolean damping,
      @Setting(ModifierAdaptation.GRADIENTS_HELP) @Nullable Gradients gradients,
      @Setting(value = ModifierAdaptation.STEP_HELP, min = -0.5, max = 0.5) @Nullable ByName step) {
    public Settings complete(RtoContext context) {
      boolean shifts = Objects.requireNonNullElse(shift, parameters == null);
      if (shifts && parameters != null) {
        throw new SettingException(
            "parameters",
            "with the model shift, nothing is fitted. Remove this key, or set 'shift: false'.");
      }
      return new Settings(
          shifts,
          shifts ? null : ParameterFit.names(parameters, context),
          Filter.INPUTS.gains(gain, context),
          Objects.requireNonNullElse(damping, gain == null),
          Objects.requireNonNullElse(gradients, Gradients.FORWARD),
          ErrorScales.steps(step, context));
    }
  }

  private final ParameterFit fit;
  private final double[] gains;
  private final Damping damping;
  private final ProbingMethod probing;
  private double[] multipliers;
  private Modifiers recorded;

  public Isope(Settings settings, RtoContext context) {
    super(context);
    fit =
        new ParameterFit(
            context, settings.parameters, ParameterFit.weights(null, context.problem()));
    gains = ByName.values(settings.gain);
    damping = new Damping(settings.damping);
    multipliers = Points.moved(new double[problem.spans.length], 0, 1);
    recorded = problem.zero();
    // Whatever the experiment's form, this method needs the gradients of the outputs.
    probing =
        new ProbingMethod(
            context.inForm(Modifiers.Form.OUTPUTS),
            Objects.requireNonNull(settings.gradients),
            Differences.MISMATCH,
            ByName.values(settings.step)) {
          @Override
          Step move(Evaluation base, ValueAndJacobian mismatch, double[] conditions) {
            return fit.use(base, fitted -> optimize(fitted, base.point(), mismatch, conditions));
          }
        };
  }

  @Override
  Step next(Evaluation latest, double[] conditions) {
    Step step = probing.next(latest, conditions);
    return step.outcome() == Outcome.IDLE
        ? Step.probe(step.point(), step.intended(), recorded)
        : step;
  }

  /** Equations 2.32 and 2.34, with the constraints weighted by their last multipliers. */
  private Step optimize(
      SteadyModel fitted, double[] base, ValueAndJacobian residuals, double[] conditions) {
    ValueAndJacobian nominal = problem.model.outputs(base, conditions).orElse(null);
    ValueAndJacobian matched = fitted.outputs(base, conditions).orElse(null);
    if (nominal == null || matched == null) {
      return problem.step(Optional.empty(), recorded, base);
    }
    recorded = problem.modifiers(base, residuals, conditions);
    ValueAndJacobian real =
        new ValueAndJacobian(matched.values(), nominal.plus(residuals).slopes());
    double[] slope =
        fitted
            .channels(base, real, conditions)
            .minus(fitted.channels(base, matched, conditions))
            .gradient(multipliers);
    Modifiers zero = Modifiers.zero(Modifiers.Form.COST, context.problem());
    Modifiers modifier =
        zero.with(zero.offsets().toArray(), Arrays.copyOf(slope, zero.slopes().size()));
    Optional<Solution> found = problem.solve(fitted.surface(conditions, modifier, base), base);
    double gain = Arrays.stream(gains).average().orElseThrow();
    found
        .filter(problem::feasible)
        .ifPresent(
            solution -> multipliers = Points.between(multipliers, gain, solution.multipliers()));
    return FilteredMoves.partly(
        base, problem.step(found, recorded, base), gains, damping.follow(base));
  }
}
