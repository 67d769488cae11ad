package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.optiloop.fmus.internal.Mock.Fault;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** What the user is told of an FMU that fails, or whose numbers cannot be trusted. */
@ExtendWith(StrictMock.class)
class FmuMessagesTest {
  @TempDir Path folder;

  @Test
  void loggingIsOnAndReferencesBecomeNames() throws Exception {
    Mock mock = new Mock(2, folder);
    assertThatThrownBy(() -> mock.plant().start(Fault.QUIET.given()))
        .hasMessageContaining("k must exceed #5, unlike count and #r77#");
  }

  @Test
  void onlyTheCategoriesOfFailuresStayOnAndAFloodIsCutOff() throws Exception {
    Mock mock = new Mock(2, folder);
    assertThat(mock.simulate(5, Fault.CHATTY.setting(), "events").column("events"))
        .containsExactly(0, 4000, 8000, 12000, 12000, 12000);
    mock.replace(
        "<DefaultExperiment",
        "<LogCategories><Category name=\"logAll\"/><Category"
            + " name=\"logStatusError\"/></LogCategories><DefaultExperiment");
    assertThat(mock.simulate(5, Fault.CHATTY.setting(), "events").column("events")).containsOnly(0);
    assertThatThrownBy(() -> mock.plant().start(Fault.QUIET.given()))
        .hasMessageContaining("must exceed");
  }

  @Test
  void anErrorOfTerminateIsShown() throws Exception {
    Mock mock = new Mock(2, folder);
    assertThat(mock.simulate(2, Fault.BAD_END.setting()).rows()).isEqualTo(3);
    assertThat(mock.warnings)
        .singleElement()
        .asString()
        .contains("fmi2Terminate returned Error", "the balance does not close");
  }

  @Test
  void aHugeValueIsWarnedOfInASimulationAndInAPlant() throws Exception {
    Mock mock = new Mock(2, folder);
    mock.simulate(5, Fault.EXPLODES.setting(), "x");
    PlantSource source = mock.plant();
    try (Plant plant = source.start(Fault.EXPLODES.given())) {
      for (int time = 0; time < 5; time++) {
        plant.step(time, time + 1);
        FmuTools.read(source, plant, "x");
      }
    }
    assertThat(mock.warnings).hasSize(2);
    assertThat(mock.warnings.get(0)).contains("'x' reaches 1e100 at t = 5 s");
    assertThat(mock.warnings.get(1)).contains("'x' reaches 1e40 at t = 2 s");
  }

  @Test
  void openModelicasEulerStepsAreAvoidedOrWarnedOf() throws Exception {
    Mock mock = new Mock(2, folder).from("OpenModelica Compiler 1.12");
    assertThat(mock.simulate(1, Map.of(), "steps").column("steps"))
        .as("calls of DoStep")
        .containsOnly(0);
    assertThat(mock.warnings).isEmpty();
    mock.plant(FmuOptions.Kind.CS);
    assertThat(mock.warnings).singleElement().asString().contains("Euler", "kind me");
    mock.put("resources/mock_flags.json", "{\"s\": \"cvode\"}");
    assertThat(mock.simulate(1, Map.of(), "steps").column("steps")).containsExactly(0, 1);
    assertThat(mock.warnings).hasSize(1);
  }
}
