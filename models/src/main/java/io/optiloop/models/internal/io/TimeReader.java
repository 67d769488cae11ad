package io.optiloop.models.internal.io;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Reads the times of a table's rows from the columns that give them.
 *
 * @param filled whether a row has a value
 */
record TimeReader(
    CsvTable table, TimeColumns columns, IntPredicate filled, Consumer<String> warnings) {

  Times read() {
    int column = columns.main();
    List<String> cells = table.cells(column);
    if (cells.isEmpty()) {
      return new Times.Elapsed(new double[0], true);
    }
    for (int row = 0; row < cells.size(); row++) {
      if (Cells.isMissing(cells.get(row))) {
        throw table.error(row, "this row has no time. Give it one, or remove the row.");
      }
    }
    if (columns instanceof TimeColumns.Split split) {
      Timestamps days = days(split.day());
      return resolved(split.clock().isEmpty() ? days : days.plus(clocks(split.clock(), days)));
    }
    if (Timestamp.parse(cells.get(0)).isPresent()) {
      return resolved(table.stamps.computeIfAbsent(column, key -> stamps(cells, column)));
    }
    if (cells.get(0).matches("[\\d.]++\\h*+\\p{L}++")) {
      return new Times.Elapsed(
          IntStream.range(0, cells.size())
              .mapToDouble(row -> Durations.nanoseconds(cells.get(row), table.place(row)) / 1e9)
              .toArray(),
          true);
    }
    return numbered(column);
  }

  private Timestamps stamps(List<String> cells, int column) {
    return Timestamps.read(cells, table.heading(column), errors(column));
  }

  private Timestamps.Errors errors(int column) {
    return (row, problem) -> table.cellError(row, column, problem);
  }

  private Times numbered(int column) {
    Heading heading = table.heading(column);
    List<String> cells = table.cells(column);
    String unit = heading.timeUnit();
    boolean ranges = PeriodNumbers.isRange(cells.get(0));
    if (ranges && !unit.matches("(?i)m.*|s.*|d.*")) {
      return resolved(periods(column, new long[cells.size()]));
    }
    if (!ranges && !Cells.isValue(cells.get(0))) {
      throw errors(column).apply(0, "is not a time. Write a number, or a date as year-month-day.");
    }
    double[] times =
        ranges
            ? table.numbers(column, cell -> cell.replaceFirst("\\h*+[-–].*", ""))
            : finite(column);
    long length = Durations.unit(unit).orElse(0L);
    Optional<Timestamps> dates =
        (length == 0 ? NumericDates.compact(times) : Optional.<Timestamps>empty())
            .or(() -> NumericDates.unix(times, length))
            .or(() -> length == 0 ? spreadsheetDays(times, column) : Optional.empty());
    if (dates.isPresent()) {
      return resolved(dates.get());
    }
    if (length == 0 && !unit.isEmpty()) {
      throw table.header.error("the time's unit '" + unit + "' is not ms, s, min, h or d.");
    }
    // In decimal arithmetic 0.1 min is exactly 6 s.
    BigDecimal factor = BigDecimal.valueOf(length, 9);
    if (length != 0 && length != Timestamp.SECOND) {
      Arrays.setAll(times, row -> BigDecimal.valueOf(times[row]).multiply(factor).doubleValue());
    }
    return new Times.Elapsed(times, length != 0);
  }

  private double[] finite(int column) {
    double[] numbers = table.numbers(column, cell -> cell);
    for (int row = 0; row < numbers.length; row++) {
      if (!Double.isFinite(numbers[row])) {
        throw errors(column).apply(row, "is not a time.");
      }
    }
    return numbers;
  }

  private Optional<Timestamps> spreadsheetDays(double[] times, int column) {
    Optional<Timestamps> days = NumericDates.days(times);
    if (days.isEmpty() || table.heading(column).bare().matches("(?i)dat[eu].*")) {
      return days;
    }
    if (Arrays.stream(times).anyMatch(time -> time != Math.rint(time))) {
      throw errors(column)
          .apply(
              0,
              "may be seconds or a spreadsheet's date. Name the column 'time [s]', or format it as"
                  + " dates.");
    }
    return Optional.empty();
  }

  private Timestamps days(List<Integer> day) {
    int column = day.get(0);
    if (day.size() == 1) {
      // Spreadsheets often give a date only in the first row of its day.
      TextColumn cells = new TextColumn();
      for (String cell : table.cells(column)) {
        cells.add(cell.isEmpty() && !cells.isEmpty() ? cells.get(cells.size() - 1) : cell);
      }
      if (Timestamp.parse(cells.get(0)).isPresent() || !Cells.isValue(cells.get(0))) {
        return stamps(cells, column);
      }
      double[] numbers = finite(column);
      return NumericDates.compact(numbers)
          .or(() -> NumericDates.days(numbers))
          .orElseThrow(
              () -> errors(column).apply(0, "is not a date. Write dates as year-month-day."));
    }
    double[][] parts = day.stream().map(this::finite).toArray(double[][]::new);
    long[] wall = new long[table.rows()];
    for (int row = 0; row < wall.length; row++) {
      LocalDate date =
          Timestamp.real((int) parts[0][row], (int) parts[1][row], (int) parts[2][row]);
      if (date == null) {
        throw table.error(row, "this row's year, month and day are not a date. Correct them.");
      }
      wall[row] = date.toEpochDay() * Timestamp.DAY;
    }
    return Timestamps.local(true, wall);
  }

  private Timestamps clocks(List<Integer> clock, Timestamps days) {
    int column = clock.get(0);
    if (Timestamp.parse(table.cells(column).get(0)).isPresent()) {
      Timestamps stamps = stamps(table.cells(column), column);
      if (stamps.dated()) {
        throw errors(column).apply(0, "is a second date in its row. Keep one column of dates.");
      }
      return stamps;
    }
    if (clock.size() == 1) {
      return periods(column, days.wall());
    }
    long[] sum = new long[table.rows()];
    long unit = Timestamp.HOUR;
    for (int part : clock) {
      double[] numbers = finite(part);
      for (int row = 0; row < sum.length; row++) {
        if (numbers[row] < 0 || numbers[row] > 60) {
          throw errors(part).apply(row, "is not part of a time of day. Correct it.");
        }
        sum[row] += Math.round(numbers[row] * (double) unit);
      }
      unit /= 60;
    }
    return Timestamps.local(false, sum);
  }

  private Timestamps periods(int column, long[] days) {
    return PeriodNumbers.read(
        table.cells(column),
        table.heading(column),
        days,
        errors(column),
        doubt -> warnings.accept(table.header.place + ": " + doubt));
  }

  private Times resolved(Timestamps stamps) {
    long[] wall = stamps.wall().clone();
    toStarts(wall);
    if (!stamps.dated()) {
      long midnights = 0;
      for (int row = 0; row < wall.length; row++) {
        ZoneOffset offset = Objects.requireNonNullElse(stamps.offsets()[row], ZoneOffset.UTC);
        wall[row] += midnights - offset.getTotalSeconds() * Timestamp.SECOND;
        if (row > 0 && wall[row] < wall[row - 1] - Timestamp.DAY / 2) {
          midnights += Timestamp.DAY;
          wall[row] += Timestamp.DAY;
        }
      }
      return new Times.OfDay(wall);
    }
    DaylightSaving clocks = new DaylightSaving(wall, filled);
    Optional<ZoneId> named =
        columns.all().stream()
            .flatMap(column -> TimeZones.inHeading(zoneText(table.heading(column))).stream())
            .findFirst();
    int[] without =
        IntStream.range(0, wall.length).filter(r -> stamps.offsets()[r] == null).toArray();
    boolean offsets = without.length < wall.length;
    if (named.isEmpty() && offsets && without.length > 0) {
      throw errors(columns.main())
          .apply(
              without[0],
              "has no time zone, but other rows have one. Give it in every row, or in the heading,"
                  + " as in 'time (Europe/Oslo)'.");
    }
    ZoneId zone = named.orElseGet(() -> offsets ? ZoneOffset.UTC : inferred(clocks));
    long[] moments = clocks.moments(zone, stamps.offsets(), errors(columns.main()));
    if (named.isEmpty() && offsets) {
      zone = DaylightSaving.zoneOf(moments, stamps.offsets());
    }
    return new Times.Dated(
        moments, zone, named.isPresent() || offsets, table.header.source.anyYear(), stamps.doubt());
  }

  private static String zoneText(Heading heading) {
    return heading.whole() + " " + heading.unit();
  }

  /** Where only the ends of intervals are given, each begins one usual step earlier. */
  private void toStarts(long[] wall) {
    Heading heading = table.heading(columns.main());
    if (!heading.hasWord(TimeColumns.END_WORD)
        || Timestamp.parse(table.cells(columns.main()).get(0)).isEmpty()) {
      return;
    }
    long[] steps =
        IntStream.range(1, wall.length)
            .mapToLong(r -> Math.abs(wall[r] - wall[r - 1]))
            .sorted()
            .toArray();
    long step = steps.length == 0 ? 0 : steps[(steps.length - 1) / 2];
    Arrays.setAll(wall, row -> wall[row] - step);
    warnings.accept(
        "%s: the column '%s' gives the ends of intervals, so each value acts from %s earlier."
            .formatted(table.header.place, heading.name(), Durations.text(step)));
  }

  private ZoneId inferred(DaylightSaving clocks) {
    Optional<DaylightSaving.Change> change = clocks.change();
    change.ifPresent(
        at ->
            warnings.accept(
                table.place(at.row())
                    + (at.repeats()
                        ? ": the clock goes back here, as daylight saving ends; the repeated hour"
                            + " is read as the next one."
                        : ": the clock skips an hour here, as daylight saving begins; no time is"
                            + " counted for it.")
                    + " To say which zone is meant, put it in the heading, as in 'time"
                    + " (Europe/Oslo)' or 'time (UTC+1)'."));
    return change.map(DaylightSaving.Change::zone).orElse(ZoneOffset.UTC);
  }
}
