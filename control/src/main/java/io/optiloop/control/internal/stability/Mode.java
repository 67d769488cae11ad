package io.optiloop.control.internal.stability;

import io.optiloop.control.internal.problem.ByName;
import java.math.BigDecimal;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A mode that does not decay.
 *
 * @param state the one that takes most part in it
 * @param growth per second; zero for an integrator
 * @param nominal false if it shows only with a parameter off its value
 * @param inputs where it shows
 */
public record Mode(
    String state, double growth, boolean oscillates, boolean nominal, Map<String, Double> inputs) {
  public boolean grows() {
    return growth > 0;
  }

  /** As the object of "the model has". */
  public String text() {
    if (!grows()) {
      return (oscillates ? "an undamped oscillation" : "an integrating mode")
          + " in '"
          + state
          + "'";
    }
    return "an unstable %s in '%s', which doubles in %s s at %s%s"
        .formatted(
            oscillates ? "oscillation" : "mode",
            state,
            brief(Math.log(2) / growth),
            inputs.entrySet().stream()
                .map(input -> input.getKey() + " = " + brief(input.getValue()))
                .collect(Collectors.joining(", ")),
            nominal ? "" : " if a parameter is a standard deviation off");
  }

  private static String brief(double value) {
    return BigDecimal.valueOf(ByName.rounded(value)).stripTrailingZeros().toPlainString();
  }
}
