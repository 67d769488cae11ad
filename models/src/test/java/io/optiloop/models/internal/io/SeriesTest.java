package io.optiloop.models.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.optiloop.models.BadInputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Time series as markets, historians and simulation tools lay them out. */
class SeriesTest {
  private SavedSeries files;

  @BeforeEach
  void open(@TempDir Path folder) {
    files = new SavedSeries(folder);
  }

  static List<String> layouts() {
    return """
    Date,Hour,price~2023-06-01,22,5~2023-06-01,23,7.5~2023-06-02,0,9
    Date,Hour,price~2023-06-01,23,5~,24,7.5~2023-06-02,1,9
    price;Hour ending;Delivery date~5;23:00;13.06.2023~7,5;24:00;13.06.2023~9;01:00;14.06.2023
    date,end,start,price~2023-06-01,23:00,22:00,5~2023-06-01,00:00,23:00,7.5~2023-06-02,01:00,00:00,9
    Date,Hour,price~20230601,22,5~20230601,23,7.5~20230602,0,9
    Date,Time,price~2023-06-01 00:00:00,22:00,5~2023-06-01 00:00:00,23:00,7.5~2023-06-02 00:00:00,00:00,9
    Year,Month,Day,Hour,Minute,price~2023,6,1,22,30,5~2023,6,1,23,30,7.5~2023,6,2,0,30,9
    Elspot prices~,Hours,SYS,price~13-06-2023,22 - 23,1,5~13-06-2023,23 - 00,1,7.5~14-06-2023,00 - 01,1,9
    time,price~06:00 -07:00,5~07:00 -08:00,7.5~08:00 -09:00,9
    time,price~22:00-23:00,5~23:00-00:00,7.5~00:00-01:00,9
    time,price~06:00 – 07:00,5~07:00 – 08:00,7.5~08:00 – 09:00,9
    Hours,price~0-1,5~1-2,7.5~2-3,9~Min,5~Average,7.2
    time [min],price~0-60,5~60-120,7.5~120-180,9
    hour,price~0,5~1,7.5~2,9
    time,price~2023-06-01 00:00-01:00,5~2023-06-01 01:00-02:00,7.5~2023-06-01 02:00-03:00,9
    time,price~2023-06-01 22:00-23:00,5~2023-06-01 23:00-24:00,7.5~2023-06-02 00:00-01:00,9
    time,price~2023-06-01T00:00-05:00,5~2023-06-01T01:00-05:00,7.5~2023-06-01T03:00-04:00,9
    period,price~2023-06-01T00:00Z/2023-06-01T01:00Z,5~2023-06-01T01:00Z/2023-06-01T02:00Z,7.5~2023-06-01T02:00Z/2023-06-01T03:00Z,9
    when,price~13.06.2023 23:00-14.06.2023 00:00,5~14.06.2023 00:00-14.06.2023 01:00,7.5~14.06.2023 01:00-14.06.2023 02:00,9
    when,price~13.06.2023 - 23:00,5~14.06.2023 - 00:00,7.5~14.06.2023 - 01:00,9
    "MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|AT"~"13.06.2023 00:00 - 13.06.2023 01:00","5","EUR"~"13.06.2023 01:00 - 13.06.2023 02:00","7.5","EUR"~"13.06.2023 02:00 - 13.06.2023 03:00","9","EUR"
    "MTU (CET/CEST),""Area"",""Day-ahead Price (EUR/MWh)\"""~"01/02/2025 23:00:00 - 02/02/2025 00:00:00,""BZN|GR"",""5\"""~"02/02/2025 00:00:00 - 02/02/2025 01:00:00,""BZN|GR"",""7.5\"""~"02/02/2025 01:00:00 - 02/02/2025 02:00:00,""BZN|GR"",""9\"""
    MTU (UTC),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)~01/02/2025 00:00:00 - 01/02/2025 01:00:00,BZN|NL,Without Sequence,5,~01/02/2025 01:00:00 - 01/02/2025 02:00:00,BZN|NL,Without Sequence,7.5,~01/02/2025 02:00:00 - 01/02/2025 03:00:00,BZN|NL,Without Sequence,9,
    Delivery End (CET);Delivery Start (CET);SE3 Price (EUR)~13.06.2023 01:00:00;13.06.2023 00:00:00;5~13.06.2023 02:00:00;13.06.2023 01:00:00;7.5~13.06.2023 03:00:00;13.06.2023 02:00:00;9
    Datum von;Datum bis;price [€/MWh] Originalauflösungen~13.06.2023 00:00;13.06.2023 01:00;5,00~13.06.2023 01:00;13.06.2023 02:00;7,50~13.06.2023 02:00;13.06.2023 03:00;9,00
    HourUTC;HourDK;PriceArea;SpotPriceEUR~2023-06-01 02:00;2023-06-01 04:00;DK1;9~2023-06-01 01:00;2023-06-01 03:00;DK1;7,5~2023-06-01 00:00;2023-06-01 02:00;DK1;5
    start_timestamp,end_timestamp,marketprice,unit~1685577600000,1685581200000,5,Eur/MWh~1685581200000,1685584800000,7.5,Eur/MWh~1685584800000,1685588400000,9,Eur/MWh
    time,price~1685577600,5~1685581200.0,7.5~1685584800,9
    timestamp (UTC),price~1685577600000000000,5~1685581200000000000,7.5~1685584800000000000,9
    time,price~2023060122,5~2023060123,7.5~2023060200,9
    date,price~45078,5~45078.04166667,7.5~45078.08333333,9
    time (mm/dd/yyyy),price~01/02/2023 23:00,5~01/03/2023 00:00,7.5~01/03/2023 01:00,9
    time,price~"Thu, 01 Jun 2023 00:00:00 GMT",5~"Thu, 01 Jun 2023 01:00:00 GMT",7.5~"Thu, 01 Jun 2023 04:00:00 CEST",9
    time,tag,value~2023-06-01 00:00,flow,900~2023-06-01 00:00,price,5~2023-06-01 01:00,price,7.5~2023-06-01 01:30,flow,910~2023-06-01 02:00,price,9
    Messstelle;Zeit;Stand~flow;13.06.2023 00:00;900~flow;13.06.2023 05:00;910~PRICE;13.06.2023 00:00;5~PRICE;13.06.2023 01:00;7,5~PRICE;13.06.2023 02:00;9
    tag,time,_index,value,status,questionable~price,6/13/2023 11:00:00 AM,1,5,0,False~price,6/13/2023 12:00:00 PM,1,7.5,0,False~price,6/13/2023 1:00:00 PM,1,9,0,False~flow,6/13/2023 1:00:00 PM,1,1,0,False
    Timestamp,flow,Timestamp,price~13-Jun-23 07:10:00,900,13-Jun-23 00:00:00,5~13-Jun-23 07:20:00,910,13-Jun-23 01:00:00,7.5~,,13-Jun-23 02:00:00,9
    flow Time;flow ValueY;price Time;price~13.06.2023 07:10;900;13.06.2023 00:00;5~13.06.2023 07:20;910;13.06.2023 01:00;7,5~13.06.2023 07:30;920;13.06.2023 02:00;9~13.06.2023 07:40;930;;
    NAME    IP_TREND_TIME          IP_TREND_VALUE  IP_TREND_QSTATUS~------  ---------------------  --------------  ----------------~price   13-JUN-23 02:00:00.0   9               Good~price   13-JUN-23 01:00:00.0   7.5             Good~price   13-JUN-23 00:00:00.0   5               Good
    "time","der(x)","price",~0,1,5,~3600,1,7.5,~7200,1,9,
    # Exported: today~# Source: market~time,price~2023-06-01 00:00:00,5~2023-06-01 01:00:00,7.5~2023-06-01 02:00:00,9
    Time series~time [h]\tprice~0\t5~1\t7.5~2\t9
    Date,Hour,price~2023-06-01,0.0e0,5~2023-06-01,1E+00,7.5~2023-06-01,2.0,9
    time price~0 5~3600 7.5~7200 9
    Prices of the day~# time [h]  price [EUR/MWh]~ 0  5~ 1  7,5~ 2  9
    time price flow~2023-06-01 00:00 5 1~2023-06-01 01:00 7.5 I/O Timeout~2023-06-01 02:00 9 1
    date time price~2023-06-01 00:00 5~2023-06-01 01:00 7.5~2023-06-01 02:00 9
    #1~double tab(3,2) # prices~0 5~3600 7.5~7200 9
    #1~# two tables~float flow(1,3)~0 1 2~double price(3,2)~0, 5; 3600~7.5~# late~7200\t9
    | time | price |~|---|---|~| 0 h | 5 |~| 1 h | 7.5 |~| 2 h | 9 |
    """
        .lines()
        .toList();
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void everyLayoutGivesTheSamePrices(String text) {
    assertThat(files.price(text)).isEqualTo("0=5 1=7.5 2=9");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          time [h],price~0,5~1,I/O Timeout~2,9                      | :3: 'price' is 'I/O Timeout' here | 1 of its 3
          time [h],price~0,5~1,[-11059] No Good Data~1.5,#DIV/0!~2,9 | :3:                              | 2 of its 4
          time [h],price,Quality~0,5,Good~1,0,Bad~2,9,GOOD          | :3: 'price' has a bad quality     | 1 of its 3
          time [h],price,quality~0,5,192~1,0,0~1.5,7,64~2,9,216     | :3:                               | 2 of its 4
          time [h],price,StatusCode~0,5,0~1,0,0x80050000~2,9,0      | :3:                               | 1 of its 3
          time [h],price,Good~0,5,True~1,0,False~2,9,True           | :3:                               | 1 of its 3
          time [h],a,Status,price,Status~0,1,Bad,5,Good~1,1,Good,0,Bad~2,1,Bad,9,Good | :3:             | 1 of its 3
          time [h],a.quality,price.quality,a,price~0,Bad,Good,1,5~1,Good,Uncertain,1,0~2,Bad,Good,1,9 | :3: | 1 of its 3
          time [h],tag,value,status~0,price,5,0~1,price,0,-246~1,a,1,-246~2,price,9,0 | :3:             | 1 of its 3
          """)
  void aLostValueIsLeftOutAndCounted(String text, String where, String count) {
    assertThat(files.price(text)).isEqualTo("0=5 2=9");
    assertThat(files.warnings).singleElement().asString().contains(where, count);
  }

  @Test
  void aProductsQualityIsAValueLikeAnyOther() {
    Path file = files.save("time [h],price,quality~0,5,0.97~1,7,0");
    assertThat(files.read(file, "price")).isEqualTo("0=5 1=7");
    assertThat(files.read(file, "quality")).isEqualTo("0=0.97 1=0");
    assertThat(files.warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time [h],price,quality~0,5,1~1,7,2                | are not those of OPC or PI
          Date,Hour,price~2023-06-01,1,5~2023-06-01,2,7     | neither an hour 0 nor an hour 24
          time [h],flow~0,5~1,7                             | 'flow' is taken
          time [h],cost,currency~0,5,EUR~1,7,EUR            | 'cost' is taken
          Interval end,price~2023-06-01 01:00,5~2023-06-01 02:00,7 | acts from 1 h earlier
          time,price~2023-06-01 00:00,4~2023-06-01 00:00,5~2023-06-01 01:00,7 | :3: this row has the time of its neighbour
          """)
  void aGuessIsSaid(String text, String warning) {
    assertThat(files.price(text)).endsWith("0=5 1=7");
    assertThat(files.warnings).singleElement().asString().contains(warning);
  }

  @Test
  void aDailyTimeOrCountIsAValue() {
    assertThat(files.price("date,sunrise,hours,price~2023-06-01,04:10,8,5~2023-06-02,04:09,3,7"))
        .isEqualTo("0=5 24=7");
  }

  @Test
  void tagsAreNotMixedInSilence() {
    files.read(files.save("time,tag,value~0,a,1~5,b,2~9,a,3"), "value");
    assertThat(files.warnings).singleElement().asString().contains(":3:", "'a' and 'b'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          time,tag,value~0,flow,1~0,prize,2                 | no column 'price'. Did you mean 'prize'?
          time,tag,value~0,price,1~1,,2                     | nothing in the column 'tag'
          time,area,price~0,DK1,1~0,DK2,2~1,DK1,3~1,DK2,4   | several tags or areas
          date,price~2023-06-01,1~2023-06-01,2~2023-06-01,3 | give each row its full time
          time,a,b~0,1,2                                    | no column 'price'. Choose from: a, b
          x,price~0,1~1,2                                   | no column 'time', and none that holds dates
          time,price~2023-06-01 02:00,1~2023-06-01 01:00,2~2023-06-01 03:00,2 | :3: the time goes back
          time,price~2023-06-01 00:00Z,1~2023-06-01 01:00,2 | :3: '2023-06-01 01:00' in the column 'time' has no time zone
          time,price~23-06-13 23:00,1~23-06-14 00:00,2      | :3: '23-06-14 00:00' in the column 'time' may have the year first
          time,price~2023-02-30 00:00,1                     | is not a date
          Date,Period,price~2023-06-01,1,1~2023-06-01,2,2   | does not show how long they are
          time,price~0,about 5                              | 'about 5' in the column 'price' is not a number
          time a price~0 1 2~1 2~2 3 4                      | :3: this row does not have the 3 cells
          0 5~3600 7                                        | no row of names
          #1~double tab(2,2)~0 1,5~1 2,5                    | :2: the table 'tab' is declared with 2 rows of 2 numbers, but 6
          #1~double tab(1,3)~0 1 2                          | Choose from: tab[2], tab[3]
          `{"data": [{"marketprice": 5}]}`                  | this is JSON
          MATLAB 5.0 MAT-file                               | a MAT file
          """)
  void whatCannotBeReadNamesItsCause(String text, String message) {
    assertThatThrownBy(() -> files.price(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void anOldWorkbookIsRefusedByName() throws IOException {
    Path file =
        Files.writeString(files.save(""), "\u00d0\u00cf\u0011\u00e0", StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> files.read(file, "price")).hasMessageContaining(".xls workbook");
  }

  @Test
  void aUnitComesFromTheHeadingARowOrAColumn() {
    for (String text :
        List.of(
            "time,price (K)~0,1",
            "time,price [K] - hourly~0,1",
            "Zeit,price~,The inlet's temperature~UTC,K~2023-06-01 00:00,1",
            "time,tag,value,unit~0,a,1,bar~0,price,1,K")) {
      assertThat(files.series(files.save(text), "price").unit()).as(text).isEqualTo("K");
    }
    assertThatThrownBy(
            () -> files.series(files.save("time,price,unit~0,1,K~1,1,degC"), "price").unit())
        .hasMessageContaining(":3: 'degC' in the column 'unit' differs from 'K'");
  }

  @Test
  void halfHoursAreToldByTheirNumber() {
    String rows =
        IntStream.rangeClosed(1, 48)
            .mapToObj(k -> "~2023-06-01," + k + "," + k)
            .collect(Collectors.joining());
    assertThat(files.price("Settlement Date,Settlement Period,price" + rows))
        .startsWith("0=1 0.5=2 ")
        .endsWith(" 23.5=48");
  }

  @Test
  void tagsWithTimesOfTheirOwnAreLaidSideBySide() {
    Path file = files.save("time,tag,value~0,a,1~5,a,Bad~9,a,3~0,b,4~7,b,5~9,b,6~9,c,7");
    Readings readings = Readings.read(file, List.of("a", "b"), files.warnings::add);
    assertThat(readings.column("a")).isEqualTo(new double[] {1, Double.NaN, Double.NaN, 3});
    assertThat(readings.column("b")).isEqualTo(new double[] {4, Double.NaN, 5, 6});
    assertThat(readings.place(2).line()).isEqualTo(6);
  }

  @Test
  void aDamagedLayoutIsReadOrRefusedByName() {
    Random random = new Random(15);
    for (String text : layouts()) {
      for (int k = 0; k < 5; k++) {
        String damaged = Mutations.of(text, random.nextLong()).replace('\uD83D', '?');
        try {
          assertThat(files.price(damaged)).as(damaged).doesNotContain("NaN");
        } catch (BadInputException e) {
          assertThat(e.getMessage()).as(damaged).containsPattern("\\.csv(:\\d+)?: ");
        }
      }
    }
  }
}
