package io.optiloop.models.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.optiloop.models.BadInputException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Daylight saving, time zones, and several files on one clock. */
class SharedClockTest {
  private SavedSeries files;

  @BeforeEach
  void open(@TempDir Path folder) {
    files = new SavedSeries(folder);
  }

  /** Files are joined by an ampersand, and so are their series. */
  private String read(String origin, String texts) {
    List<Series> all =
        Arrays.stream(texts.split(" & ")).map(text -> files.series(files.save(text), "p")).toList();
    return String.join(" & ", files.together(origin, all));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time,p~2023-10-29 01:00,1~2023-10-29 02:00,2~2023-10-29 02:00,3~2023-10-29 03:00,4 | 0=1 1=2 2=3 3=4 | :4: the clock goes back
          time,p~2023-10-29 03:00,4~2023-10-29 02:00,3~2023-10-29 02:00,2~2023-10-29 01:00,1 | 0=1 1=2 2=3 3=4 | :3: the clock goes back
          time,p~2023-11-05 01:00,1~2023-11-05 01:30,2~2023-11-05 01:00,3~2023-11-05 01:30,4~2023-11-05 02:00,5 | 0=1 0.5=2 1=3 1.5=4 2=5 | :4: the clock goes back
          Date,Hour,p~2023-10-29,0,1~2023-10-29,2A,2~2023-10-29,2B,3~2023-10-29,3,4 | 0=1 2=2 3=3 4=4 | goes back
          time,p~2023-03-26 01:00,1~2023-03-26 03:00,2~2023-03-26 04:00,3 | 0=1 1=2 2=3 | :3: the clock skips
          time,p~2023-03-26 01:00,1~2023-03-26 02:00,~2023-03-26 03:00,2~2023-03-26 04:00,3 | 0=1 1=2 2=3 | :4: the clock skips
          time,p~2023-03-25 01:00,1~2023-03-25 03:00,2~2023-03-25 04:00,3 | 0=1 2=2 3=3 |
          time (UTC),p~2023-03-26 01:00,1~2023-03-26 03:00,2~2023-03-26 04:00,3 | 0=1 2=2 3=3 |
          time,p~2023-03-26 01:00,1~2023-03-26 02:00,2~2023-03-26 03:00,3 | 0=1 1=2 2=3 |
          MTU (CET/CEST),p~26.03.2023 01:00 - 26.03.2023 02:00,1~26.03.2023 02:00 - 26.03.2023 03:00,~26.03.2023 03:00 - 26.03.2023 04:00,2 | 0=1 1=2 |
          Start (CET),p~29.10.2023 02:00,1~29.10.2023 02:00,2~29.10.2023 03:00,3 | 0=1 1=2 2=3 |
          MTU (CET/CEST),p~29/10/2023 01:30:00 - 29/10/2023 02:00:00 (CEST),1~29/10/2023 02:00:00 (CET) - 29/10/2023 02:30:00 (CET),2~29/10/2023 03:00:00 - 29/10/2023 03:30:00,3 | 0=1 1.5=2 2.5=3 |
          """)
  void theClocksChange(String text, String expected, String warning) {
    assertThat(read(null, text)).isEqualTo(expected);
    assertWarned(warning);
  }

  private void assertWarned(String warning) {
    if (warning == null) {
      assertThat(files.warnings).isEmpty();
    } else {
      assertThat(files.warnings).singleElement().asString().contains(warning);
    }
  }

  @ParameterizedTest
  @CsvSource({"Europe/Dublin, false", "America/Chicago, false", "Europe/Rome, true"})
  void aYearOfLocalHoursHasEveryHourOnce(String zone, boolean numbered) {
    ZonedDateTime first = ZonedDateTime.of(2023, 1, 1, 0, 0, 0, 0, ZoneId.of(zone));
    StringBuilder text = new StringBuilder(numbered ? "Date,Hour,p" : "time,p");
    for (int hour = 0, ofDay = 0; hour < 8760; hour++) {
      ZonedDateTime now = first.plusHours(hour);
      ofDay = now.getHour() == 0 ? 1 : ofDay + 1;
      text.append('~').append(numbered ? now.toLocalDate() + "," + ofDay : now.toLocalDateTime());
      text.append(',').append(hour);
    }
    assertThat(read(null, text.toString()))
        .isEqualTo(
            IntStream.range(0, 8760).mapToObj(h -> h + "=" + h).collect(Collectors.joining(" ")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
                           | time,p~2023-06-01 02:00,1 & time,p~2023-06-01 00:00,2 & time,p~3600,3 | 2=1 & 0=2 & 1=3 |
          2023-06-01 01:00 | time,p~2023-06-01 02:00,1 & time,p~2023-06-01 00:00,2 & time,p~3600,3 | 1=1 & -1=2 & 1=3 |
          first-row        | time,p~2023-06-01 02:00,1 & time,p~2019-01-01 00:00,2 & time,p~08:00,3 | 0=1 & 0=2 & 0=3 |
          2023-06-01       | time,p~06:00,1~07:00,2                                   | 6=1 7=2 |
                           | time,p~08:00,1 & time,p~06:00,2                          | 2=1 & 0=2 |
                           | time,p~2023-06-01 06:00,1 & time,p~08:00,2               | 0=1 & 2=2 |
                           | time,p~1685577600,1 & time (CET),p~2023-06-01 03:00,2    | 0=1 & 1=2 |
          2023-06-01 01:00 | time (CET),p~2023-06-01 03:00,2                          | 2=2 |
          2023-06-01 01:00 | time,p~2023-01-01T00:00+01:00,1~2023-06-01T03:00+02:00,2 | -3624=1 2=2 |
          2023-06-01 02:00 Europe/Oslo | time,p~1685577600,1 & time,p~2023-06-01 03:00,2 | 0=1 & 1=2 |
          2023-06-01T02:00+02:00       | time,p~1685577600,1 & time,p~2023-06-01 03:00,2 | 0=1 & 1=2 |
          2023-03-26 00:00 Europe/Oslo | time,p~2023-03-26 06:00,1                    | 5=1 |
                           | time (CET),p~2023-06-01 00:00,1 & time,p~2023-06-01 03:00,2 | 0=1 & 3=2 | taken to be in Europe/Berlin
                           | time,p~2023-10-29 02:00,1~2023-10-29 02:00,2 & time,p~2023-10-29 03:00,3 | 0=1 1=2 & 2=3 | goes back
          2023-10-29T01:00+02:00 | time,p~2023-10-29 02:00,1~2023-10-29 02:00,2       | 1=1 2=2 | goes back
                           | time,p~01/02/2023 00:00,1 & time,p~01/02/2023 03:00,2    | 0=1 & 3=2 |
          """)
  void filesShareAClock(String origin, String texts, String expected, String warning) {
    assertThat(read(origin, texts)).isEqualTo(expected);
    assertWarned(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
                     | time,p~01/02/2023 00:00,1 & time,p~2023-02-01 00:00,2 | may have the day or the month first
          2023-02-01 | time,p~01/02/2023 00:00,1                             | may have the day or the month first
          01/02/2023 | time,p~0,1                                            | e.yaml: '01/02/2023' is not a date as year-month-day
          2023-02-01 00:00 Europe/Olso | time,p~0,1                          | Did you mean 'Europe/Oslo'?
          2023-06-01 | time,p~1685577600,1 & time (CET),p~2023-06-01 03:00,2 | unclear which one the origin is in
                     | time (CET),p~2023-03-26 01:00,1~2023-03-26 02:00,2    | :3: '2023-03-26 02:00' in the column 'time' was never shown
          """)
  void aDoubtAboutTheClockIsNamed(String origin, String texts, String message) {
    assertThatThrownBy(() -> read(origin, texts))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aWeatherFileIsATypicalYearInStandardTime() {
    String record =
        ",60,?9?9,%s,-5,80,99000,0,0,300,0,0,0,0,0,0,0,180,3.5,5,4,20,7777,9,99,1,0.1,0,88";
    Path file =
        files.save(
            "LOCATION,Town,-,NOR,made up,000000,60.0,10.0,1.0,20~DESIGN CONDITIONS,0~COMMENTS 1,a;"
                + " b~DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31"
                + ("~1995,6,30,23" + record).formatted("11.5")
                + ("~1995,6,30,24" + record).formatted("99.9")
                + ("~1987,7,1,1" + record).formatted("9"));
    assertThat(files.read(file, "dry-bulb")).isEqualTo("0=11.5 2=9");
    assertThat(files.warnings).singleElement().asString().contains(":6:", "1 of its 3");
    assertThat(files.series(file, "pressure").unit()).isEqualTo("Pa");
    Series prices = files.series(files.save("time (CET),p~2024-07-01 00:00,1"), "p");
    assertThat(files.together(null, List.of(files.series(file, "wind-speed"), prices)))
        .containsExactly("-1=3.5 0=3.5 1=3.5", "0=1");
    assertThatThrownBy(() -> files.series(file, "Tin")).hasMessageContaining("dry-bulb, dew-point");
  }
}
