package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files of prices and disturbances in an experiment: their clock, their units, their gaps. */
class DataFilesTest {
  private static final String PRICES =
      "time,price~2023-06-01 00:00,1~2023-06-01 01:00,2~2023-06-01 02:00,3~2023-06-01 03:00,4";

  @TempDir Path scratch;

  private Path save(String name, String text) throws IOException {
    return Files.writeString(scratch.resolve(name), text.replace('~', '\n'));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time,d~2023-06-01 02:00,5~2023-06-01 03:00,6 | disturbances.d.value=9     | 9 9 5 6 | 'd' begins 2 h after the start of the run (2023-06-01 00:00), and is 9
          time,d~2023-06-01 02:00,5~2023-06-01 03:00,6 | seed=0                     | 5 5 5 6 | and is 5 until then
          time,d~2023-06-01 02:00,5~2023-06-01 03:00,6 | time.origin=first-row      | 5 6 6 6 |
          time,d~2023-06-01 00:00,Bad~2023-06-01 01:00,5~2023-06-01 03:00,6 | time.origin=2023-06-01 01:30 | 5 5 6 6 | 1 of its 3 values is missing
          time,d~2023-05-01 02:00,5~2023-05-01 03:00,6 | time.origin=2023-06-01     | 6 6 6 6 | ends 741 h before the start of the run
          time,d~0:00,5~1:00,6~3:00,7                  | time.origin=2023-06-01 01:00 | 6 6 7 7 | taken for times of day
          time,d~0,5~1,6~2,7                           | seed=0                     | 5 7 7 7 | name their column like 'time [h]'
          time [h],d [K]~0,278.15~2,280.15             | seed=0                     | 5 5 7 7 | It is converted: minus 273.15
          time [h],d [K]~0,5~2,7                       | units=as-written           | 5 5 7 7 | Nothing is converted
          time [h],d_K~0,5~2,7                         | disturbances.d.column=d_K  | 5 5 7 7 | put its unit in brackets: [K]
          #1~double d(2,2)~0 5~7200 7                  | seed=0                     | 5 5 7 7 |
          """)
  void aDisturbanceFollowsItsFile(String text, String change, String hourly, String warning)
      throws IOException {
    Path file =
        Tank.write(scratch, Tank.EXPERIMENT, Tank.PLANT.replace("d(", "d(unit = \"degC\", "));
    save("prices.csv", PRICES);
    save("d.txt", text);
    List<String> changes =
        List.of(
            "time.end=3 h",
            "constants.price={csv: prices.csv}",
            "disturbances.d={csv: d.txt}",
            change);
    List<String> warnings = new ArrayList<>();
    try (Setup setup =
        Setup.of(
            ExperimentFile.open(file.toString()).with(changes), RemoteSource::new, warnings::add)) {
      assertThat(
              LongStream.range(0, 4)
                  .mapToDouble(hour -> setup.conditions(hour * 3_600_000_000_000L)[0])
                  .toArray())
          .containsExactly(
              Arrays.stream(hourly.split(" ")).mapToDouble(Double::parseDouble).toArray(),
              within(1e-12));
    }
    if (warning == null) {
      assertThat(warnings).isEmpty();
    } else {
      assertThat(warnings).singleElement().asString().contains(warning);
    }
  }

  @Test
  void reconcileTakesTagsInRowsAndFlowsInOtherUnits() throws IOException {
    StringBuilder text = new StringBuilder("time,tag,value,unit");
    for (int hour = 0; hour < 4; hour++) {
      double top = 10 + hour;
      double bottom = 5 - hour * hour / 4.0;
      double feed = (0.9 * top + 0.1 * bottom) / (top + bottom);
      for (String row :
          List.of(
              "F," + (top + bottom - 0.2) + ",t/h",
              "D," + top / 3.6 + ",kg/s",
              "B," + 1000 * (bottom - 0.1) + ",kg/h",
              "wF," + feed + ",",
              "wD,0.9,",
              "wB,0.1,")) {
        text.append("~2023-06-01 0").append(hour).append(":00,").append(row);
      }
    }
    Cli run = Cli.run("reconcile", save("history.csv", text.toString()), "--json");
    assertThat(run.json().at("/biases/F").asDouble()).isCloseTo(0.2, within(1e-9));
    assertThat(run.json().at("/biases/B").asDouble()).isCloseTo(0.1, within(1e-9));
    assertThat(run.err()).contains("'D' is in kg/s", "times 3.6");
  }

  /** Its files count from their own first rows, and nothing is converted, as when it was stored. */
  @Test
  void aStoredExperimentGivesWhatItGave() throws IOException {
    Stored old = new Stored(Path.of("src/test/resources/released/1/units-and-clocks"));
    Stored now = Cli.experiment(scratch, old.folder());
    for (String column : List.of("d", "price", "u", "y")) {
      assertThat(now.column(column)).as(column).containsExactly(old.column(column), within(1e-4));
    }
    assertThat(now.text("experiment.yaml")).contains("units: as-written", "origin: first-row");
    Cli.command("check", now.folder(), List.of("units=convert")).ends(2, "different things");
  }
}
