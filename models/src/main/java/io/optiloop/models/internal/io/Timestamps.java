package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A column of dates or times of day, as a clock on the wall showed them.
 *
 * @param wall nanoseconds since the midnight that begins 1970, or since any midnight if undated
 * @param offsets from UTC, for the rows that give one
 * @param doubt the error to raise if it matters whether the day or the month comes first
 */
record Timestamps(
    boolean dated, long[] wall, @Nullable ZoneOffset[] offsets, @Nullable BadInputException doubt) {
  private static final Pattern CLOCKS =
      Pattern.compile("^(.*?(\\d\\d?):(\\d\\d))\\h?-(\\d\\d?):(\\d\\d)$");
  private static final Pattern DAY_FIRST =
      Pattern.compile("(?i).*(?:\\bdd?\\W?mm?\\W?yy|\\bMTU\\b).*");
  private static final Pattern MONTH_FIRST = Pattern.compile("(?i).*\\bmm?\\W?dd?\\W?yy.*");

  /** Adds a row's place and value to a problem. */
  interface Errors extends BiFunction<Integer, String, BadInputException> {}

  /** The heading may say in which order day and month come. */
  static Timestamps read(List<String> cells, Heading heading, Errors errors) {
    int rows = cells.size();
    long[][] wall = new long[2][rows];
    @Nullable ZoneOffset[] offsets = new ZoneOffset[rows];
    // The first row that cannot be read with the day first, and with the month first.
    int[] failed = {
      MONTH_FIRST.matcher(heading.whole()).matches() ? -1 : rows,
      DAY_FIRST.matcher(heading.whole()).matches() ? -1 : rows
    };
    boolean intervals = areIntervals(cells);
    boolean dated = false;
    for (int row = 0; row < rows; row++) {
      String cell = cells.get(row);
      Optional<Timestamp> parsed =
          Timestamp.parse(intervals ? CLOCKS.matcher(cell).replaceFirst("$1") : cell);
      if (parsed.isEmpty() || (row > 0 && parsed.get().dated() != dated)) {
        throw errors.apply(
            row,
            "is not a date or time like that in the first row. Write it so, or remove the row.");
      }
      Timestamp stamp = parsed.get();
      dated = stamp.dated();
      offsets[row] = stamp.offset();
      for (int order = 0; order < 2; order++) {
        LocalDate date = order == 0 ? stamp.dayFirst() : stamp.monthFirst();
        wall[order][row] = stamp.clock() + (date == null ? 0 : date.toEpochDay() * Timestamp.DAY);
        failed[order] = dated && date == null ? Math.min(failed[order], row) : failed[order];
      }
      if (Math.max(failed[0], failed[1]) < rows) {
        throw errors.apply(row, "is not a date. Write dates as year-month-day.");
      }
    }
    checkYears(cells, wall[failed[0] < rows ? 1 : 0], errors);
    if (Math.min(failed[0], failed[1]) < rows || Arrays.equals(wall[0], wall[1])) {
      return new Timestamps(dated, wall[failed[0] < rows ? 1 : 0], offsets, null);
    }
    String problem =
        "may have the day or the month first. Write dates as year-month-day, or put the order in"
            + " the heading, as in 'time (dd/mm/yyyy)'.";
    for (int row = 0; row < rows; row++) {
      if (wall[0][row] - wall[0][0] != wall[1][row] - wall[1][0]) {
        throw errors.apply(row, problem);
      }
    }
    return new Timestamps(true, wall[0], offsets, errors.apply(0, problem));
  }

  /** If "24-03-14" has the year first, each new day looks like a new year. */
  private static void checkYears(List<String> cells, long[] wall, Errors errors) {
    for (int row = 1; row < wall.length; row++) {
      long days = Math.abs(wall[row] - wall[row - 1]) / Timestamp.DAY;
      if (days >= 364 && days <= 366 && cells.get(row).matches("\\d\\d\\W\\w++\\W\\d\\d\\b.*")) {
        throw errors.apply(row, "may have the year first or last. Write years with four digits.");
      }
    }
  }

  /** In "00:00-01:00" the second half is an offset from UTC, unless it moves on with the first. */
  private static boolean areIntervals(List<String> cells) {
    int start = -1;
    int end = -1;
    for (String cell : cells.subList(0, Math.min(cells.size(), Rows.SNIFFED))) {
      Matcher clocks = CLOCKS.matcher(cell);
      if (!clocks.matches()) {
        return false;
      }
      if (clocks.start(2) == 0) {
        return true;
      }
      int from = 60 * Integer.parseInt(clocks.group(2)) + Integer.parseInt(clocks.group(3));
      int to = 60 * Integer.parseInt(clocks.group(4)) + Integer.parseInt(clocks.group(5));
      if (start >= 0 && from != start) {
        return Math.floorMod(to - end - (from - start), 1440) == 0;
      }
      start = from;
      end = to;
    }
    return false;
  }

  /** Without an offset in any row. */
  static Timestamps local(boolean dated, long[] wall) {
    return new Timestamps(dated, wall, new ZoneOffset[wall.length], null);
  }

  /** These dates, each with a time of day from another column. */
  Timestamps plus(Timestamps clocks) {
    long[] sum = new long[wall.length];
    Arrays.setAll(sum, row -> wall[row] + clocks.wall[row]);
    return new Timestamps(true, sum, clocks.offsets, doubt);
  }
}
