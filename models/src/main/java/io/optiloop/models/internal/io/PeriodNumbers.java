package io.optiloop.models.internal.io;

import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The hours, half hours or quarters of a day as markets number them, beside a column of dates. */
final class PeriodNumbers {
  /** As in "7", "HE07", "3B" for the repeated hour, or "06 - 07". */
  private static final Pattern FORM =
      Pattern.compile("(?i)(?:HE?\\h?)?(\\d{1,3})(?:[.,]0++)?[AB*]?(\\h*+[-–]\\h*+\\d{1,3}[AB]?)?");

  private static final Pattern EXPONENT = Pattern.compile("\\d++\\.?\\d*+[eE][-+]?\\d++");

  private PeriodNumbers() {}

  private static Matcher form(String cell) {
    return FORM.matcher(EXPONENT.matcher(cell).matches() ? Double.valueOf(cell).toString() : cell);
  }

  static boolean matches(String cell) {
    return form(cell).matches();
  }

  static boolean isRange(String cell) {
    Matcher form = form(cell);
    return form.matches() && form.group(2) != null;
  }

  /** The time of day at which each period begins; {@code days} are the rows' midnights. */
  static Timestamps read(
      List<String> cells,
      Heading heading,
      long[] days,
      Timestamps.Errors errors,
      Consumer<String> doubts) {
    int[] numbers = new int[cells.size()];
    for (int row = 0; row < numbers.length; row++) {
      Matcher form = form(cells.get(row));
      if (!form.matches()) {
        throw errors.apply(row, "is not the number of an hour. Write one, or remove the row.");
      }
      numbers[row] = Integer.parseInt(form.group(1));
    }
    int least = Arrays.stream(numbers).min().orElse(0);
    int most = Arrays.stream(numbers).max().orElse(0);
    boolean hours = heading.hasWord(TimeColumns.HOUR_WORD) || isRange(cells.get(0));
    int perDay = hours || most <= 25 ? 24 : most <= 50 ? 48 : 96;
    if (most > perDay + perDay / 24 || (!hours && most < perDay - 1)) {
      throw errors.apply(
          0,
          ("counts periods up to %s, which does not show how long they are. Give a whole day of"
                  + " hours, half hours or quarters, or write times of day such as 00:15.")
              .formatted(most));
    }
    boolean fromOne =
        least > 0
            && !isRange(cells.get(0))
            && (most >= 24 || !hours || heading.hasWord(TimeColumns.END_WORD));
    if (least > 0 && !fromOne && !isRange(cells.get(0))) {
      doubts.accept(
          ("the column '%s' has neither an hour 0 nor an hour 24, so hour %s is taken to begin at"
                  + " %s:00. If it ends then, name the column 'hour ending'.")
              .formatted(heading.name(), least, least));
    }
    long length = Timestamp.DAY / perDay;
    long[] clock =
        Arrays.stream(numbers).mapToLong(n -> (n - (fromOne ? 1 : 0)) * length).toArray();
    for (int from = 0, to = 1; to <= clock.length; to++) {
      if (to == clock.length || days[to] != days[from]) {
        long span = (to - from) * length;
        if (Math.abs(span - Timestamp.DAY) == Timestamp.HOUR && clock[to - 1] + length == span) {
          asShown(clock, from, to, Times.wall(days[from]).toLocalDate(), span);
        }
        from = to;
      }
    }
    return Timestamps.local(false, clock);
  }

  /** A day of 23 or 25 hours that are numbered straight through parts from the clock. */
  private static void asShown(long[] clock, int from, int to, LocalDate day, long span) {
    for (ZoneId zone : TimeZones.withDaylightSaving()) {
      ZonedDateTime midnight = day.atStartOfDay(zone);
      if (Duration.between(midnight, day.plusDays(1).atStartOfDay(zone)).toNanos() == span) {
        for (int row = from; row < to; row++) {
          clock[row] =
              Times.nanoseconds(midnight.plusNanos(clock[row]).toLocalDateTime(), ZoneOffset.UTC)
                  - day.toEpochDay() * Timestamp.DAY;
        }
        return;
      }
    }
  }
}
