package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.optiloop.experiments.internal.history.HistoryFile;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A historian's export on an experiment's samples. */
class HistoryFileTest {
  @TempDir Path scratch;

  private final List<String> warnings = new ArrayList<>();

  private List<HistoryFile.Row> rows(Path data, String... changes) {
    ExperimentFile file = ExperimentFile.open(Tank.write(scratch).toString());
    try (Setup setup = Setup.of(file.with(List.of(changes)), RemoteSource::new, warning -> {})) {
      return HistoryFile.read(data, setup.filled(), setup.problem(), warnings::add).rows();
    }
  }

  private List<HistoryFile.Row> rows(String text, String... changes) throws IOException {
    return rows(Files.writeString(scratch.resolve("history.csv"), text), changes);
  }

  @Test
  void inputsAreMeansOverTheSampleAndReadingsTheNearest() throws IOException {
    List<HistoryFile.Row> rows =
        rows("time,u,y,price\n0,1,10,3\n4,2,11,\n7,,12,\n10,,Bad,4\n14.5,,14,\n");
    assertThat(rows).extracting(row -> row.inputs().get(0)).containsExactly(1.2, 2.0, 2.0, 2.0);
    assertThat(rows)
        .extracting(row -> row.measurements().get(0))
        .containsExactly(10.0, 11.0, Double.NaN, 14.0);
    assertThat(rows).extracting(row -> row.conditions().get(0)).containsExactly(3., 3., 4., 4.);
  }

  @Test
  void holesShutdownsAndLongBadInputsAreGapsAndShortOnesAreBridged() throws IOException {
    StringBuilder text = new StringBuilder("time,u,y\n");
    for (int k = 0; k < 100; k++) {
      String input = k == 5 || (k >= 70 && k < 80) ? "I/O Timeout" : k >= 40 && k < 50 ? "-9" : "1";
      if (k != 8 && (k < 20 || k >= 30)) {
        text.append(5 * k).append(',').append(input).append(',').append(k).append('\n');
      }
    }
    List<HistoryFile.Row> rows = rows(text.toString());
    assertThat(rows.stream().filter(HistoryFile.Row::afterGap).map(HistoryFile.Row::step))
        .containsExactly(0L, 30L, 50L, 80L);
    assertThat(rows).hasSize(70).allMatch(row -> row.inputs().get(0) == 1);
    assertThat(warnings).anyMatch(each -> each.contains("10 of the 78 values of 'u'"));
  }

  @Test
  void aResultsFolderGivesItsOwnRows() {
    Stored run =
        Cli.experiment(scratch, Tank.write(scratch), "time.end=1 min", "measurements.y.noise=0.1");
    List<HistoryFile.Row> rows = rows(run.folder());
    assertThat(rows.stream().mapToDouble(row -> row.inputs().get(0)).toArray())
        .containsExactly(run.column("u"));
    assertThat(rows.stream().mapToDouble(row -> row.measurements().get(0)).toArray())
        .containsExactly(run.column("y"));
  }

  @Test
  void aMissingInputAndOneInAnotherUnitAreNamed() {
    assertThatThrownBy(() -> rows("time,uu,y\n0,1,2\n"))
        .hasMessageContainingAll("history.csv", "input 'u'", "plant: TAG", "uu");
    assertThatThrownBy(() -> rows("time,u,y\n0,300,2\n"))
        .hasMessageContainingAll("every value of 'u'", "unit");
  }
}
