package io.optiloop.fmus.internal.description;

import io.optiloop.models.internal.units.Conversion;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A unit as FMI and SSP define one: a value in SI units is {@code factor * value + offset}.
 *
 * @param exponents of kg, m, s, A, K, mol and cd; radians count for nothing
 */
public record BaseUnit(List<Double> exponents, double factor, double offset) {
  private static final List<String> BASES = List.of("kg", "m", "s", "A", "K", "mol", "cd");

  /** Those of an element's Unit children that have a usable BaseUnit, by name. */
  public static Map<String, BaseUnit> definitions(XmlNode units) {
    Map<String, BaseUnit> defined = new HashMap<>();
    for (XmlNode unit : units.all("Unit")) {
      unit.find("BaseUnit")
          .map(
              base ->
                  new BaseUnit(
                      BASES.stream().map(name -> base.number(name).orElse(0) + 0.0).toList(),
                      base.number("factor").orElse(1),
                      base.number("offset").orElse(0)))
          .filter(base -> base.factor > 0)
          .ifPresent(base -> defined.put(unit.text("name"), base));
    }
    return Map.copyOf(defined);
  }

  /** Empty if the two measure different things. */
  public Optional<Conversion> to(BaseUnit other) {
    return exponents.equals(other.exponents)
        ? Optional.of(new Conversion(factor / other.factor, (offset - other.offset) / other.factor))
        : Optional.empty();
  }
}
