package io.optiloop.fmus.internal.description;

import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Values as text, which is exact for every FMI type. Booleans are 0 and 1. */
public final class Values {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d{1,4})?");

  private Values() {}

  /** NaN if the text is no number. */
  public static double number(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true" -> 1;
      case "false" -> 0;
      case "inf", "+inf", "infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> NUMBER.matcher(text.strip()).matches() ? Double.parseDouble(text) : Double.NaN;
    };
  }

  /** Text that reads back as the same number. */
  public static String text(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : Double.toString(value);
  }

  /** A time for a message. */
  public static String seconds(double time) {
    return text(Double.isFinite(time) ? rounded(time, 10) : time) + " s";
  }

  /** A number for a message, such as 0.0207 or 1e100. */
  public static String brief(double value) {
    return text(Double.isFinite(value) ? rounded(value, 6) : value)
        .replace(".0E", "E")
        .replace('E', 'e');
  }

  public static double rounded(double value, int digits) {
    return BigDecimal.valueOf(value).round(new MathContext(digits)).doubleValue();
  }

  /** The entries of a list that is separated by white space. */
  public static List<String> words(String text) {
    return text.isBlank() ? List.of() : List.of(text.strip().split("\\s+"));
  }

  /** Checks a user's value for one element, and gives it in the form that instances take. */
  public static String checked(FmuVariable variable, String text, Place place) {
    FmiType type = variable.type();
    String given = text.strip();
    String refusal = "'" + variable.name() + "' cannot be '" + text + "': ";
    if (type == FmiType.STRING) {
      return text;
    }
    if (type == FmiType.BINARY) {
      if (given.length() % 2 != 0 || !given.chars().allMatch(HexFormat::isHexDigit)) {
        throw place.error(refusal + "give its bytes as pairs of hexadecimal digits.");
      }
      return given;
    }
    Long item = variable.items().get(given);
    double number = item == null ? number(given) : item.doubleValue();
    if (!variable.items().isEmpty()
        && variable.items().values().stream().noneMatch(value -> value.doubleValue() == number)) {
      throw place.error(
          refusal + "it is an enumeration. " + Names.suggest(given, variable.items().keySet()));
    }
    if (!Double.isFinite(type == FmiType.FLOAT32 ? (float) number : number)) {
      throw place.error(
          refusal + (type == FmiType.BOOLEAN ? "give true or false." : "give a finite number."));
    }
    if (type.isReal()) {
      return text(number);
    }
    boolean digits = item == null && NUMBER.matcher(given).matches();
    BigDecimal exact = digits ? new BigDecimal(given) : BigDecimal.valueOf(number);
    BigInteger whole = exact.toBigInteger();
    if (new BigDecimal(whole).compareTo(exact) != 0 || !type.holds(whole)) {
      throw place.error(refusal + "its type, " + type + ", does not hold that value.");
    }
    return whole.toString();
  }
}
