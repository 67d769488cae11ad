package io.optiloop.models.internal.units;

import io.optiloop.models.internal.io.Place;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Decides what happens where a value passes from one declared unit to another, and says so.
 *
 * @param enabled false to leave every number as it is, with a warning where units differ
 * @param optOut how the user turns conversion off, as the end of a sentence
 */
public record UnitConverter(boolean enabled, String optOut, Consumer<String> warnings) {
  /**
   * One end of the passage.
   *
   * @param unit empty if none is declared
   * @param where as in "in the plant"
   */
  public record End(String unit, String where) {}

  /**
   * The conversion of a variable's values; none unless both units are known and differ.
   *
   * @throws BadInputException if they measure different things
   */
  public Conversion between(String name, End from, End to, Place place) {
    if (from.unit.isEmpty() || to.unit.isEmpty() || same(from.unit, to.unit)) {
      return Conversion.NONE;
    }
    String differ =
        "'%s' is in %s %s and in %s %s.".formatted(name, from.unit, from.where, to.unit, to.where);
    if (!enabled) {
      warnings.accept(
          "%s: %s Nothing is converted; 'units: convert' would convert it."
              .formatted(place, differ));
      return Conversion.NONE;
    }
    List<UcumUnit> sent = readings(from.unit);
    List<UcumUnit> taken = readings(to.unit);
    if (sent.isEmpty() || taken.isEmpty()) {
      warnings.accept(
          "%s: %s Nothing is converted, because the unit '%s' is not known. Write it like kg/s or J/(mol.K)."
              .formatted(place, differ, sent.isEmpty() ? from.unit : to.unit));
      return Conversion.NONE;
    }
    Optional<Conversion> found =
        sent.stream()
            .flatMap(a -> taken.stream().flatMap(b -> UcumLibrary.between(a, b).stream()))
            .findFirst();
    if (found.isEmpty()) {
      throw place.error(
          "%s They measure different things, so one cannot be converted to the other. Correct the name or a unit, or %s"
              .formatted(differ, optOut));
    }
    if (sent.get(0).angular() != taken.get(0).angular()) {
      warnings.accept(
          "%s: %s Nothing is converted, because only one says whether it counts turns or radians."
              .formatted(place, differ));
      return Conversion.NONE;
    }
    if (!found.get().isNone()) {
      warnings.accept(
          "%s: %s It is converted: %s. If you have allowed for that yourself, %s"
              .formatted(place, differ, found.get().describe(), optOut));
    }
    return found.get();
  }

  private static List<UcumUnit> readings(String unit) {
    return UcumUnit.readings(unit).stream().filter(UcumLibrary::parses).toList();
  }

  /** Whether two units are one, allowing for the usual spellings. */
  public static boolean same(String a, String b) {
    return a.equals(b) || UcumUnit.plain(a).equals(UcumUnit.plain(b));
  }
}
