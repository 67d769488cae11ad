package io.optiloop.models.internal.io;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Dates that are written as one number: Unix times, compact dates and a spreadsheet's days. */
final class NumericDates {
  /** Unix times from 1990 to 2100, in seconds. No run is long enough to be taken for one. */
  private static final double EARLIEST = 631_152_000;

  private static final double LATEST = 4_102_444_800.0;

  /** The day on which a spreadsheet's count reaches 1970. */
  private static final int EPOCH_DAY = 25_569;

  private NumericDates() {}

  /** Whether the first cell is a Unix time or a compact date. */
  static boolean matches(List<String> cells) {
    if (cells.isEmpty() || !cells.get(0).matches("\\d{8,19}(?:\\.\\d++)?")) {
      return false;
    }
    double[] first = {Double.parseDouble(cells.get(0))};
    return compact(first).or(() -> unix(first, 0)).isPresent();
  }

  /** Seconds, or else thousandths or less; {@code unit} is their nanoseconds, or 0 if not given. */
  static Optional<Timestamps> unix(double[] numbers, long unit) {
    for (long each = Timestamp.SECOND; each > 0; each /= 1000) {
      double seconds = each / 1e9;
      if ((unit == 0 || unit == each)
          && numbers[0] * seconds >= EARLIEST
          && Arrays.stream(numbers).allMatch(time -> Math.abs(time * seconds) < LATEST)) {
        // A double holds such a time to the microsecond.
        double microseconds = each / 1e3;
        long[] wall =
            Arrays.stream(numbers).mapToLong(t -> 1000 * Math.round(t * microseconds)).toArray();
        ZoneOffset[] offsets = new ZoneOffset[wall.length];
        Arrays.fill(offsets, ZoneOffset.UTC);
        return Optional.of(new Timestamps(true, wall, offsets, null));
      }
    }
    return Optional.empty();
  }

  /** As in 20240314, to which the hour, the minute and the second may be added. */
  static Optional<Timestamps> compact(double[] numbers) {
    long[] wall = new long[numbers.length];
    for (int row = 0; row < wall.length; row++) {
      long digits = (long) numbers[row];
      if (digits != numbers[row] || digits < 10_000_000) {
        return Optional.empty();
      }
      while (digits < 10_000_000_000_000L) {
        digits *= 100;
      }
      long day = digits / 1_000_000;
      LocalDate date =
          Timestamp.real(
              (int) Math.min(day / 10_000, 9999), (int) (day / 100 % 100), (int) (day % 100));
      long hour = digits / 10_000 % 100;
      long minute = digits / 100 % 100;
      if (date == null || hour > 24 || minute > 59 || digits % 100 > 59) {
        return Optional.empty();
      }
      long seconds = 3600 * hour + 60 * minute + digits % 100;
      wall[row] = date.toEpochDay() * Timestamp.DAY + seconds * Timestamp.SECOND;
    }
    return Optional.of(Timestamps.local(true, wall));
  }

  /** A spreadsheet saves an unformatted date as the days since 1900: these are 2000 to 2099. */
  static Optional<Timestamps> days(double[] numbers) {
    if (!Arrays.stream(numbers).allMatch(day -> day >= 36_526 && day < 73_051)) {
      return Optional.empty();
    }
    // Such a number is saved with too few digits for less than a second.
    long[] wall =
        Arrays.stream(numbers)
            .mapToLong(day -> Math.round((day - EPOCH_DAY) * 86_400) * Timestamp.SECOND)
            .toArray();
    return Optional.of(Timestamps.local(true, wall));
  }
}
