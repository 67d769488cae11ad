package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.adaptation.AdaptationContext;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys of the Gaussian process. Its hyperparameters are chosen from the data. */
public record GpSettings(
    @Setting(
            value =
                "The largest probe, as a share of the input range; 0 turns probing off. Default:"
                    + " 0.11.",
            min = 0,
            max = 0.5)
        @Nullable Double probe,
    @Setting(
            value =
                "Probing stops once the loss expected from the uncertain gradient is under this"
                    + " share of the objective. Default: 0.0001.",
            positive = true,
            max = 1)
        @Nullable Double tolerance,
    @Setting(
            value =
                "Standard deviations of the posterior that are kept from each limit. Default: 2.",
            min = 0,
            max = 10)
        @Nullable Double backOff) {

  public GpSettings complete(AdaptationContext context) {
    context.requireStable();
    return new GpSettings(
        Objects.requireNonNullElse(probe, 0.11),
        Objects.requireNonNullElse(tolerance, 1e-4),
        Objects.requireNonNullElse(backOff, 2.0));
  }
}
