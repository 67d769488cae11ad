package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Place;
import java.math.BigDecimal;
import java.math.MathContext;

/**
 * Where a variable or an equation comes from.
 *
 * @param instance the component and the passes of loops, as in {@code 'tank[2]', i = 3}; empty at
 *     the top of the model
 */
public record Origin(Place place, String instance) {
  static Origin of(Place place, String path) {
    return new Origin(place, path.isEmpty() ? "" : "'" + path + "'");
  }

  public BadInputException error(String problem) {
    return new BadInputException(say(problem));
  }

  /** A message that begins with the place. */
  public String say(String problem) {
    return place + ": " + (instance.isEmpty() ? "" : "in " + instance + ": ") + problem;
  }

  /** A number as messages show it. */
  public static String shown(double value) {
    if (value == (int) value) {
      return Integer.toString((int) value);
    }
    return Double.isFinite(value)
        ? Double.toString(new BigDecimal(value).round(new MathContext(6)).doubleValue())
            .replaceFirst("\\.0$", "")
        : Double.toString(value);
  }

  /** Names it within a message that begins at another place. */
  public String from(Origin other) {
    return (place.file().equals(other.place.file()) ? "line " + place.line() : place.toString())
        + (instance.isEmpty() ? "" : " in " + instance);
  }
}
