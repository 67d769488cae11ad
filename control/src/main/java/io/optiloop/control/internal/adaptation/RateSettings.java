package io.optiloop.control.internal.adaptation;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys of the method that corrects the model's rates. */
public record RateSettings(
    @Setting(
            value =
                "Standard deviations of a prediction that are kept from each limit. Default: 2.",
            min = 0,
            max = 10)
        @Nullable Double backOff) {
  public RateSettings complete(ControlProblem problem) {
    if (!(problem.model() instanceof OdeModel)) {
      throw new SettingException(
          "method",
          "this method corrects the model's rates, so it needs equations or a Model Exchange FMU."
              + " Choose another.");
    }
    return new RateSettings(Objects.requireNonNullElse(backOff, 2.0));
  }

  public RateSettings complete(AdaptationContext context) {
    if (context.planned() == 0) {
      throw new SettingException(
          "method",
          "this method serves a plan over time. Add 'controller.economics: transient', or choose"
              + " another.");
    }
    return complete(context.problem());
  }
}
