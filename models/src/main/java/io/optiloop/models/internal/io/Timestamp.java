package io.optiloop.models.internal.io;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, a time of day or both, as one cell has them. An interval stands for its start.
 *
 * @param dayFirst the date if its day comes before its month; null if it cannot be read so
 * @param monthFirst likewise; the same if the form leaves no doubt
 * @param clock nanoseconds since midnight, which may be over a day
 */
record Timestamp(
    boolean dated,
    @Nullable LocalDate dayFirst,
    @Nullable LocalDate monthFirst,
    long clock,
    @Nullable ZoneOffset offset) {
  static final long SECOND = 1_000_000_000L;
  static final long HOUR = 3600 * SECOND;
  static final long DAY = 24 * HOUR;

  private static final int LONGEST = 120;
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+,? )?";
  private static final String DATE =
      "(?<a>\\d{1,4}|[a-z]{3,9})(?<mark>[-./ ]) ?(?<b>\\d{1,2}|[a-z]{3,9})[-./, ] ?(?<c>\\d{1,4})"
          + "|(?<compact>\\d{8})(?=[T ])";
  private static final String CLOCK =
      "(?<hour>\\d{1,6}):(?<minute>[0-5]\\d)"
          + "(?::(?<second>[0-6]\\d)(?:[.,](?<fraction>\\d{1,18}))?)?\\h?(?<half>[AP]M)?";
  private static final String ZONE =
      "\\h?\\(?(?<zone>Z|[A-Z]{3,4})?(?<offset>[-+]\\d\\d?(?::?\\d\\d)?)?\\)?(?:\\[[\\w/]++\\])?";
  private static final String UNTIL = "(?:\\h*+[-–—/]\\h*+|\\h(?:to|bis)\\h)";
  private static final String END =
      "(?:"
          + UNTIL
          + "(?:\\d++[-./]\\w++[-./]\\d|\\d++:\\d\\d|\\d++ [a-z]{3}|[a-z]{3,9} \\d)"
          + "(?:[\\w :./()+-]|, )*+)?";
  private static final Pattern FORM =
      Pattern.compile(
          "(?i)(?:%s(?:%s))?(?:(?:^|[T,_\\h]{1,3}|\\h-\\h)%s%s)?%s"
              .formatted(WEEKDAY, DATE, CLOCK, ZONE, END));

  /** Empty unless it has the form of one, and a real month's or zone's name where it has any. */
  static Optional<Timestamp> parse(String cell) {
    if (cell.length() < 4 || cell.length() > LONGEST) {
      return Optional.empty();
    }
    Matcher form = FORM.matcher(cell);
    if (!form.matches()) {
      return Optional.empty();
    }
    String compact = form.group("compact");
    boolean dated = compact != null || form.group("a") != null;
    if (!dated && form.group("hour") == null) {
      return Optional.empty();
    }
    try {
      LocalDate dayFirst = dated ? date(form, true) : null;
      LocalDate monthFirst =
          dated && form.end("a") - form.start("a") < 3 ? date(form, false) : dayFirst;
      return Optional.of(new Timestamp(dated, dayFirst, monthFirst, clock(form), offset(form)));
    } catch (DateTimeException | NumberFormatException e) {
      return Optional.empty();
    }
  }

  private static long clock(Matcher form) {
    if (form.group("hour") == null) {
      return 0;
    }
    long hour = Long.parseLong(form.group("hour"));
    if (form.group("half") != null) {
      hour = hour % 12 + (form.group("half").equalsIgnoreCase("PM") ? 12 : 0);
    }
    long seconds =
        60 * Long.parseLong(form.group("minute"))
            + Long.parseLong(Objects.requireNonNullElse(form.group("second"), "0"));
    String fraction = Objects.requireNonNullElse(form.group("fraction"), "") + "000000000";
    return hour * HOUR + seconds * SECOND + Long.parseLong(fraction, 0, 9, 10);
  }

  private static @Nullable ZoneOffset offset(Matcher form) {
    String zone = Objects.requireNonNullElse(form.group("zone"), "");
    String offset = Objects.requireNonNullElse(form.group("offset"), "");
    if (zone.isEmpty() && offset.isEmpty()) {
      return null;
    }
    // No zone is so far west, so this is the end of an interval.
    if (offset.startsWith("-")
        && Integer.parseInt(offset.replaceFirst(":.*|(?<=\\d\\d)\\d\\d", "")) < -12) {
      return null;
    }
    return TimeZones.offset(zone, offset);
  }

  private static @Nullable LocalDate date(Matcher form, boolean dayFirst) {
    String compact = form.group("compact");
    if (compact != null) {
      int digits = Integer.parseInt(compact);
      return real(digits / 10_000, digits / 100 % 100, digits % 100);
    }
    String a = form.group("a");
    String b = form.group("b");
    int c = Integer.parseInt(form.group("c"));
    boolean named = Character.isLetter(a.charAt(0));
    if (a.length() == 4 && !named) {
      return real(Integer.parseInt(a), month(b), c);
    }
    int year = c < 100 ? 2000 + c : c;
    // Nobody writes the month first with points between.
    boolean day = dayFirst || form.group("mark").equals(".") || Character.isLetter(b.charAt(0));
    return day && !named
        ? real(year, month(b), Integer.parseInt(a))
        : real(year, month(a), Integer.parseInt(b));
  }

  /** Null also for a year that nanoseconds cannot count to, or between. */
  static @Nullable LocalDate real(int year, int month, int day) {
    boolean inRange = year >= 1899 && year < 2150 && month >= 1 && month <= 12 && day >= 1;
    return inRange && day <= LocalDate.of(year, month, 1).lengthOfMonth()
        ? LocalDate.of(year, month, day)
        : null;
  }

  private static int month(String text) {
    if (Character.isLetter(text.charAt(0))) {
      for (Month month : Month.values()) {
        if (month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
          return month.getValue();
        }
      }
    }
    return Integer.parseInt(text);
  }
}
