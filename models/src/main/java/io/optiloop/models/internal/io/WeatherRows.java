package io.optiloop.models.internal.io;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An EnergyPlus weather file, by the EPW data dictionary. It keeps standard time all year, and its
 * hour 1 is the one that begins at midnight.
 */
final class WeatherRows implements Rows {
  /** A typical year takes each month from another year, and has no leap day. */
  private static final int TYPICAL_YEAR = 2001;

  /** A value of {@code missing} or more stands for none. */
  private record Field(int index, String heading, double missing) {}

  /** Radiation is given as an hour's energy, which equals its mean power. */
  private static final List<Field> FIELDS =
      List.of(
          new Field(6, "dry-bulb [degC]", 99.9),
          new Field(7, "dew-point [degC]", 99.9),
          new Field(8, "relative-humidity [%]", 999),
          new Field(9, "pressure [Pa]", 999_999),
          new Field(12, "infrared-radiation [W/m2]", 9999),
          new Field(13, "global-radiation [W/m2]", 9999),
          new Field(14, "direct-radiation [W/m2]", 9999),
          new Field(15, "diffuse-radiation [W/m2]", 9999),
          new Field(20, "wind-direction [deg]", 999),
          new Field(21, "wind-speed [m/s]", 999),
          new Field(22, "sky-cover", 99),
          new Field(30, "snow-depth [cm]", 999),
          new Field(33, "precipitation [mm]", 999));

  private final Rows source;
  private ZoneOffset zone = ZoneOffset.UTC;
  private int perHour = 1;
  private int headerLine;
  private @Nullable LocalDate last;
  private boolean typical;
  private boolean severalYears;

  private WeatherRows(Rows source) {
    this.source = source;
  }

  static boolean matches(List<String> lines) {
    List<String> top = lines.stream().limit(20).map(line -> line.toUpperCase(Locale.ROOT)).toList();
    return top.stream().anyMatch(line -> line.matches("\"?LOCATION\\W.*"))
        && top.stream().anyMatch(line -> line.matches("\"?DATA PERIODS\\W.*"));
  }

  static WeatherRows of(Rows source) {
    WeatherRows weather = new WeatherRows(source);
    weather.checked(weather::survey);
    return weather;
  }

  private boolean survey(TableRow row) {
    if (row.cell(0).equalsIgnoreCase("LOCATION")) {
      zone = ZoneOffset.ofTotalSeconds((int) Math.round(3600 * Double.parseDouble(row.cell(8))));
    } else if (row.cell(0).equalsIgnoreCase("DATA PERIODS")) {
      perHour = Math.max(1, whole(row, 2));
      headerLine = row.line();
    } else if (isRecord(row)) {
      LocalDate day = LocalDate.of(whole(row, 0), whole(row, 1), whole(row, 2));
      if (last != null && day.getYear() != last.getYear()) {
        severalYears = true;
        typical |= !day.equals(last.plusDays(1));
      }
      last = day;
    }
    return true;
  }

  private boolean isRecord(TableRow row) {
    return headerLine > 0 && row.line() > headerLine && row.hasValue();
  }

  private static int whole(TableRow row, int column) {
    return Integer.parseInt(row.cell(column));
  }

  private void checked(Predicate<TableRow> more) {
    source.scan(
        row -> {
          try {
            return more.test(row);
          } catch (NumberFormatException | DateTimeException e) {
            throw new Place(file(), row.line(), 0)
                .error(
                    "a date, a time zone or a number in this row is not as an EnergyPlus weather"
                        + " file has it. Correct it, or download the file again.");
          }
        });
  }

  @Override
  public String file() {
    return source.file();
  }

  @Override
  public boolean anyYear() {
    return typical || !severalYears;
  }

  @Override
  public void scan(Predicate<TableRow> more) {
    List<String> names = new ArrayList<>(List.of("time"));
    FIELDS.forEach(field -> names.add(field.heading));
    checked(
        row -> {
          if (!isRecord(row)) {
            return row.line() != headerLine || more.test(TableRow.of(headerLine, names));
          }
          boolean leapDay = whole(row, 1) == 2 && whole(row, 2) == 29;
          return (typical && leapDay) || more.test(named(row));
        });
  }

  private TableRow named(TableRow row) {
    // Hourly files write the minute as 0 or as 60.
    int end = perHour == 1 || whole(row, 4) == 0 ? 60 : whole(row, 4);
    LocalDateTime start =
        LocalDate.of(typical ? TYPICAL_YEAR : whole(row, 0), whole(row, 1), whole(row, 2))
            .atTime(whole(row, 3) - 1, end - 60 / perHour);
    List<String> cells = new ArrayList<>(List.of(start.atOffset(zone).toString()));
    for (Field field : FIELDS) {
      String cell = row.cell(field.index);
      boolean missing = Cells.isValue(cell) && Double.parseDouble(cell) >= field.missing;
      cells.add(missing ? "missing" : cell);
    }
    return TableRow.of(row.line(), cells);
  }
}
