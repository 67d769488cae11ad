package io.optiloop.models.internal.io;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as users write them, such as "2 min". */
public final class Durations {
  private static final Pattern FORM =
      Pattern.compile(
          "([+-]?(?:\\d{1,40}\\.?\\d{0,40}|\\.\\d{1,40})(?:[eE][+-]?\\d{1,3})?)\\h*(\\p{L}*)");

  private enum Unit {
    D(86_400_000_000_000L, "d|days?"),
    H(3_600_000_000_000L, "h|hrs?|hours?"),
    MIN(60_000_000_000L, "mins?|minutes?"),
    S(1_000_000_000L, "s|secs?|seconds?"),
    MS(1_000_000L, "ms|msecs?|milliseconds?");

    private final long nanoseconds;
    private final Pattern spellings;

    Unit(long nanoseconds, String spellings) {
      this.nanoseconds = nanoseconds;
      this.spellings = Pattern.compile(spellings, Pattern.CASE_INSENSITIVE);
    }
  }

  /** Stands for a time that does not come. Its nanoseconds leave room to be added to. */
  public static final Duration NEVER = Duration.ofDays(200 * 365);

  private Durations() {}

  /**
   * Reads a number and a unit, exactly, to the nearest nanosecond. A bare number is seconds.
   *
   * @throws BadInputException if it is malformed, negative or too long
   */
  public static long nanoseconds(String text, Place place) {
    Matcher form = FORM.matcher(text.strip());
    Optional<Long> unit = Optional.empty();
    if (form.matches()) {
      unit = unit(form.group(2).isEmpty() ? "s" : form.group(2));
    }
    if (unit.isEmpty()) {
      throw place.error(
          "'"
              + text
              + "' is not a length of time. Write a number and one of ms, s, min, h and d,"
              + " as in '1.5 min'.");
    }
    BigDecimal exact = new BigDecimal(form.group(1)).multiply(BigDecimal.valueOf(unit.get()));
    if (exact.signum() < 0) {
      throw place.error("'" + text + "' is negative; a length of time cannot be.");
    }
    if (exact.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) > 0) {
      throw place.error("'" + text + "' is too long; the most is 292 years.");
    }
    long rounded = exact.setScale(0, RoundingMode.HALF_EVEN).longValue();
    if (rounded == 0 && exact.signum() > 0) {
      throw place.error("'" + text + "' is too short; the least is a nanosecond.");
    }
    return rounded;
  }

  /** As {@link #nanoseconds}, and a unit alone, as in {@code time-unit: min}, means one of it. */
  public static long nanosecondsOrUnit(String text, Place place) {
    return nanoseconds(text.matches("[a-zA-Z]+") ? "1 " + text : text, place);
  }

  /** Writes it in the largest unit that leaves a whole number, or else in seconds. */
  public static String text(long nanoseconds) {
    if (nanoseconds == NEVER.toNanos()) {
      return "never";
    }
    for (Unit unit : Unit.values()) {
      boolean fits = unit != Unit.MS || nanoseconds < Unit.S.nanoseconds;
      if (nanoseconds != 0 && nanoseconds % unit.nanoseconds == 0 && fits) {
        return nanoseconds / unit.nanoseconds + " " + unit.name().toLowerCase(Locale.ROOT);
      }
    }
    return BigDecimal.valueOf(nanoseconds, 9).stripTrailingZeros().toPlainString() + " s";
  }

  /** The nanoseconds in the unit of this name. */
  static Optional<Long> unit(String name) {
    return Arrays.stream(Unit.values())
        .filter(unit -> unit.spellings.matcher(name).matches())
        .map(unit -> unit.nanoseconds)
        .findFirst();
  }
}
