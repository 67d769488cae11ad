package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.fmus.internal.Mock.Fault;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(StrictMock.class)
class ModelExchangeTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void handlesStateTimeAndStepEvents(int version) throws Exception {
    double[] sawtooth = run(version, rising(Fault.RESET_AT_HALF), 3, "events", "x");
    assertThat(sawtooth)
        .containsExactly(new double[] {4, 1 - Math.exp(4 * Math.log(2) - 3)}, within(1e-6));
    assertThat(run(version, rising(Fault.TICKS), 3, "events")).containsExactly(4);
    assertThat(run(version, rising(Fault.STEP_EVENT), 3, "events")).containsExactly(1);
  }

  @Test
  void readsOutputsOnlyAfterTheStepIsCompleted() throws Exception {
    assertThat(run(2, rising(Fault.STALE), 1, "y")[0]).isCloseTo(3 - 2 / Math.E, within(1e-6));
  }

  @Test
  void retriesADiscardWithAShorterStep() throws Exception {
    double x = run(2, Fault.NEGATIVE.given().with("offset", 1), 1000, "x")[0];
    assertThat(x).isCloseTo(1 / (501.0 * 501), withinPercentage(0.1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1e-3})
  void noTrialStepGoesFarFromTheSolutionAtTheStartOrAfterAnInputJumps(double offset)
      throws Exception {
    PlantSource source = new Mock(2, folder).plant(FmuOptions.Kind.ME);
    try (Plant plant =
        source.start(Fault.ASSERTS.given().with("k", 200).with("u", 0.5).with("offset", offset))) {
      plant.step(0, 1);
      plant.set(FmuTools.indexes(source, "u"), new double[] {0.01});
      plant.step(1, 2);
      assertThat(FmuTools.read(source, plant, "x")[0]).isCloseTo(0.01, within(1e-8));
    }
  }

  @Test
  void anErrorOfOpenModelicaAtATrialPointIsRetriedShorter() throws Exception {
    // The state decays to zero, so sooner or later a trial point is below it.
    StartValues values = Fault.ASSERTS_AND_GOES_ON.given().with("offset", 1).with("k", 50);
    assertThatThrownBy(() -> run(2, values, 1, "x"))
        .hasMessageContainingAll("returned Error", "x is negative");
    assertThat(new Mock(2, folder).from("OpenModelica Compiler").afterOneSecond(values, "x")[0])
        .isCloseTo(0, within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void takesAStepEventRightAfterAnEventAndNewNominals(int version) throws Exception {
    assertThat(run(version, Fault.ASKS_ONCE.given(), 5, "x")[0]).isCloseTo(5, within(1e-9));
    assertThat(run(version, Fault.SHRINKS.given().with("k", 5), 3, "x")[0])
        .isCloseTo(1e-12 * Math.exp(-10), withinPercentage(0.01));
  }

  @Test
  void dymolaIsGivenNoToleranceForModelExchange() throws Exception {
    Mock mock = new Mock(2, folder).replace("stopTime=", "tolerance=\"0.001\" stopTime=");
    for (double expected : new double[] {0.001, 0}) {
      PlantSource source = mock.plant(FmuOptions.Kind.ME);
      try (Plant plant = source.start(StartValues.NONE)) {
        assertThat(FmuTools.read(source, plant, "tolerance")).containsExactly(expected);
      }
      mock.from("Dymola Version 2023x");
    }
  }

  @Test
  void integratesStiffEquationsThatDependOnTime() throws Exception {
    double k = 1e9;
    assertThat(run(3, Fault.FORCED.given().with("k", k), 20, "x")[0])
        .isCloseTo(Math.cos(20) + Math.sin(20) / k, within(1e-6));
  }

  @Test
  void givesUpOnChatteringAndOnDivergence() {
    FmuTools.requireCompiler();
    assertThatThrownBy(() -> run(2, Fault.CHATTER.given(), 1, "x"))
        .hasMessageContainingAll("t = 0.5", "chatter");
    assertThatThrownBy(() -> run(2, Fault.NEGATIVE.given().with("offset", 1).with("k", -1), 3, "x"))
        .isInstanceOf(SimulationException.class)
        .hasMessageContaining("diverge");
  }

  private static StartValues rising(Fault fault) {
    return fault.given().with("u", 1).with("offset", -1);
  }

  private double[] run(int version, StartValues values, double end, String... names)
      throws Exception {
    PlantSource source = new Mock(version, folder).plant(FmuOptions.Kind.ME);
    try (Plant plant = source.start(values)) {
      plant.step(0, end);
      return FmuTools.read(source, plant, names);
    }
  }
}
