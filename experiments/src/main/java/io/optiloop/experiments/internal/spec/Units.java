package io.optiloop.experiments.internal.spec;

import io.optiloop.models.internal.units.UnitConverter;
import java.util.function.Consumer;

/** What happens where plant, model, parts and files declare different units for one value. */
public enum Units {
  /** It is converted; units that measure different things are an error. */
  CONVERT,
  /** Its number stays as it is, with a warning. */
  AS_WRITTEN;

  public static UnitConverter converter(Experiment experiment, Consumer<String> warnings) {
    return new UnitConverter(
        experiment.units() != AS_WRITTEN, "set 'units: as-written'.", warnings);
  }
}
