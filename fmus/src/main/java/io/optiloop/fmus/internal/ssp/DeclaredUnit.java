package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.description.BaseUnit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.units.Conversion;
import io.optiloop.models.internal.units.UnitConverter;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A unit's name, with the definition that its file gives.
 *
 * @param name empty if none is declared
 */
public record DeclaredUnit(String name, Optional<BaseUnit> base) {

  /** Tools write an empty definition for a unit that they do not know. */
  static DeclaredUnit of(String name, Map<String, BaseUnit> definitions) {
    return new DeclaredUnit(
        name,
        Optional.ofNullable(definitions.get(name))
            .filter(
                base ->
                    base.factor() != 1 || base.exponents().stream().anyMatch(power -> power != 0)));
  }

  /** By their definitions, or by their names where one has none. */
  Conversion to(DeclaredUnit other, String variable, Place place, Consumer<String> warnings) {
    String optOut = "give it suppressUnitConversion=\"true\".";
    if (base.isPresent() && other.base.isPresent()) {
      return base.get()
          .to(other.base.get())
          .orElseThrow(
              () ->
                  place.error(
                      "'%s' is in %s, but is given a value in %s. They measure different things. Correct a unit, or %s"
                          .formatted(variable, other.name, name, optOut)));
    }
    return new UnitConverter(true, optOut, warnings)
        .between(
            variable,
            new UnitConverter.End(name, "at its source"),
            new UnitConverter.End(other.name, "where it is used"),
            place);
  }
}
