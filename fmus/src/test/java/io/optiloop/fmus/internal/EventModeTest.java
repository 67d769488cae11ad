package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.fmus.internal.Mock.Fault;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.CsvTable;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.prediction.Predictor;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** FMI 3 Co-Simulation that leaves its events to the importer. */
@ExtendWith(StrictMock.class)
class EventModeTest {
  private static final String EVENTS = "hasEventMode=\"true\" mightReturnEarlyFromDoStep=\"true\"";

  @TempDir Path folder;

  @Test
  void aStepGoesOnAfterEachEarlyReturn() throws Exception {
    CsvTable sawtooth = rising(EVENTS, Fault.RESET_AT_HALF);
    assertThat(sawtooth.column("events")).containsExactly(0, 1, 2, 4);
    assertThat(sawtooth.column("x")[3]).isCloseTo(1 - Math.exp(4 * Math.log(2) - 3), within(1e-9));
  }

  @Test
  void withoutEarlyReturnAnEventIsTakenAtTheEndOfItsStep() throws Exception {
    CsvTable table = rising("hasEventMode=\"true\"", Fault.RESET_AT_HALF);
    assertThat(table.column("events")).containsExactly(0, 1, 2, 3);
    assertThat(table.column("x")).containsOnly(0);
  }

  @Test
  void stepsEndAtTimeEvents() throws Exception {
    CsvTable table = rising(EVENTS, Fault.TICKS);
    assertThat(table.column("events")).containsExactly(0, 1, 2, 4);
    assertThat(table.column("x")[3]).isCloseTo(1 - Math.exp(-3), within(1e-12));
  }

  @Test
  void inputsActAtOnceSinceTheyAreSetInAnEvent() throws Exception {
    PlantSource source = new Mock(3, folder).offering(EVENTS).plant();
    try (Plant plant = source.start(StartValues.NONE)) {
      plant.set(FmuTools.indexes(source, "u", "count"), new double[] {4, 2});
      assertThat(FmuTools.read(source, plant, "y", "count")).containsExactly(4, 2);
    }
  }

  @Test
  void aPredictionTakesItsTimeEventsBackWithIt() throws Exception {
    Mock mock = new Mock(3, folder).offering(EVENTS);
    try (ModelSource source =
        Fmus.model(mock.file(), mock.options(FmuOptions.Kind.CS, FmuOptions.Isolation.NONE))) {
      double[] zero = {0};
      Predictor predictor =
          source
              .bind(
                  new Binding(
                      List.of("u"),
                      1,
                      zero,
                      zero,
                      new double[] {1},
                      List.of("x"),
                      Fault.TICKS.given(),
                      1))
              .predictor();
      double[][] x = new double[1][1];
      double[][] slope = new double[1][1];
      assertThat(predictor.predict(new double[][] {{1}}, new int[] {2}, x, slope)).isTrue();
      assertThat(new double[] {x[0][0], slope[0][0]})
          .containsOnly(new double[] {1 - Math.exp(-2)}, within(1e-8));
    }
  }

  @Test
  void infoSaysNoToAClockThatMustBeTicked() throws Exception {
    String clock =
        "<Clock name=\"tick\" valueReference=\"50\" causality=\"input\""
            + " intervalVariability=\"constant\"/>";
    Mock mock =
        new Mock(3, folder)
            .offering(EVENTS)
            .replace("</ModelVariables>", clock + "</ModelVariables>");
    assertThat(FmuInfo.describe(mock.file())).contains("no: its input clock 'tick'");
    assertThat(FmuInfo.describe(mock.replace("constant", "triggered").file()))
        .contains("event mode, early return")
        .doesNotContain("no:");
  }

  private CsvTable rising(String offered, Fault fault) throws Exception {
    return new Mock(3, folder)
        .offering(offered)
        .simulate(
            3, Map.of("fault", "" + fault.ordinal(), "u", "1", "offset", "-1"), "x", "events");
  }
}
