package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.fmus.internal.FmuOptions.Isolation;
import io.optiloop.fmus.internal.FmuOptions.Kind;
import io.optiloop.fmus.internal.Mock.Fault;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.nio.file.Path;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(StrictMock.class)
class ImportedPlantTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "1,CS,NONE",
    "2,CS,NONE",
    "2,ME,NONE",
    "3,CS,NONE",
    "3,ME,NONE",
    "2,ME,PROCESS",
    "3,CS,PROCESS"
  })
  void startsFromItsFirstInputsFindsItsResourcesAndFollowsTheClosedForm(
      int version, Kind kind, Isolation isolation) throws Exception {
    Mock mock = new Mock(version, folder);
    PlantSource source = mock.plant(mock.options(kind, isolation));
    try (Plant plant =
        source.start(StartValues.NONE.with("u", 4).with("offset", 1).with("k", 0.5))) {
      assertThat(FmuTools.read(source, plant, "x", "resource")).containsExactly(5, 2.5);
      plant.set(FmuTools.indexes(source, "u"), new double[] {1});
      // Co-Simulation may not be read between a set and a step, so there the input waits.
      assertThat(FmuTools.read(source, plant, "u", "y"))
          .containsExactly(1, kind == Kind.ME ? 11 : 14);
      plant.step(0, 2);
      assertThat(FmuTools.read(source, plant, "x")[0]).isCloseTo(1 + 4 / Math.E, within(1e-6));
      // A state may not outlive its process, so a run is resumed by replaying its inputs.
      assertThat(plant.save()).isEmpty();
      assertThatThrownBy(() -> plant.set(FmuTools.indexes(source, "k"), new double[] {2}))
          .hasMessageContaining("'k' is not an input");
    }
  }

  @Test
  void aNegatedAliasOfFmiOneHasTheOtherSign() throws Exception {
    assertThat(new Mock(1, folder).afterOneSecond(StartValues.NONE.with("u", 2), "x", "minus"))
        .containsExactly(2, -2);
  }

  @ParameterizedTest
  @CsvSource({"2,CS", "2,ME", "3,ME"})
  void aTunableParameterThatIsDrivenIsAnInput(int version, Kind kind) throws Exception {
    Mock mock = new Mock(version, folder).withTunableRate();
    try (PlantSource source =
            Fmus.plant(
                mock.file(), mock.options(kind, Isolation.NONE), Set.of("k", "offset")::contains);
        Plant plant = source.start(Fault.TUNABLE.given().with("offset", 1).with("k", 2))) {
      assertThat(
              IntStream.of(FmuTools.indexes(source, "k", "offset"))
                  .mapToObj(v -> source.variables().get(v).role()))
          .containsExactly(Variable.Role.INPUT, Variable.Role.PARAMETER);
      plant.step(0, 1);
      plant.set(FmuTools.indexes(source, "k"), new double[] {0.5});
      plant.step(1, 2);
      assertThat(FmuTools.read(source, plant, "x")[0]).isCloseTo(Math.exp(-2.5), within(1e-6));
    }
  }

  @Test
  void aStopTimeIsDeclaredWhenItIsGivenAndIsNeverPassed() throws Exception {
    Mock mock = new Mock(2, folder);
    assertThatThrownBy(() -> mock.plant().start(Fault.NEEDS_STOP.given()))
        .hasMessageContainingAll("a stop time is needed", "add 'stop-time'");
    PlantSource source =
        mock.plant(
            new FmuOptions(
                Kind.CS,
                FmuOptions.Loader.AUTO,
                Isolation.NONE,
                FmuOptions.DEFAULT_TIMEOUT,
                OptionalDouble.of(0.9),
                warning -> {}));
    try (Plant plant = source.start(Fault.NEEDS_STOP.given())) {
      // In doubles, 0.3 + (0.9 - 0.3) is more than 0.9.
      plant.step(0, 0.3);
      plant.step(0.3, 0.9);
      assertThatThrownBy(() -> plant.step(0.9, 1)).hasMessageContaining("stop time of 0.9 s");
    }
    assertThat(mock.simulate(3, Fault.NEEDS_STOP.setting()).rows()).isEqualTo(4);
  }

  @Test
  void tellsTypes() throws Exception {
    FmuPlantSource source = new Mock(3, folder).plant();
    assertThat(IntStream.of(FmuTools.indexes(source, "x", "on", "word")).mapToObj(source::type))
        .containsExactly(FmiType.FLOAT64, FmiType.BOOLEAN, FmiType.UINT16);
  }

  @Test
  void setsAndReadsEveryNumericTypeAndSingleElements() throws Exception {
    Mock mock = new Mock(3, folder);
    PlantSource source = mock.plant();
    String[] names = {"small", "v[2]", "word", "on", "mode", "count", "huge", "single", "u"};
    try (Plant plant = source.start(new StartValues(Map.of(), Map.of("v", "7 8 9")))) {
      plant.set(
          FmuTools.indexes(source, names), new double[] {-300, 0.5, 65535, 1, 2, 2.6, 1e19, 4, 6});
      for (int time = 0; time < 2; time++) {
        assertThat(FmuTools.read(source, plant, names))
            .containsExactly(-128, 0.5, 65535, 1, 2, 3, 1e19, 4, 6);
        assertThat(FmuTools.read(source, plant, "w[3]", "w[2]", "v[1]")).containsExactly(9, 0.5, 7);
        plant.step(time, time + 1);
      }
    }
    assertThat(String.join("\n", mock.warnings))
        .contains("'small' is of the type Int8", "'count'")
        .doesNotContain("'on'");
    assertThatThrownBy(() -> source.start(StartValues.NONE.with("n", 2)))
        .hasMessageContaining("size of an array");
  }

  @ParameterizedTest
  @CsvSource({
    "x,1,computed by the FMU",
    "ofset,1,Did you mean 'offset'",
    "small,128,Int8",
    "count,1.5,Int32",
    "mode,fats,Did you mean 'fast'",
    "k,NaN,finite",
    "on,2,Boolean",
    "blob,xyz,hexadecimal",
    "v,1 2,3 elements"
  })
  void refusesAValueThatCannotBeSet(String name, String value, String reason) throws Exception {
    PlantSource source = new Mock(3, folder).plant();
    assertThatThrownBy(() -> source.start(new StartValues(Map.of(), Map.of(name, value))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("mock.fmu", reason);
  }

  @Test
  void twoInputsWithOneValueReferenceMustAgree() throws Exception {
    Mock mock =
        new Mock(2, folder)
            .replace(
                "name=\"pid\" valueReference=\"11\"",
                "name=\"twin\" valueReference=\"2\" causality=\"input\"");
    PlantSource source = mock.plant();
    assertThat(mock.warnings).singleElement().asString().contains("'u' and 'twin'");
    assertThatThrownBy(() -> source.start(StartValues.NONE.with("u", 1).with("twin", 2)))
        .hasMessageContaining("'u' and 'twin' are one value");
    try (Plant plant = source.start(StartValues.NONE.with("u", 1).with("twin", 1))) {
      assertThatThrownBy(
              () -> plant.set(FmuTools.indexes(source, "u", "twin"), new double[] {1, 2}))
          .hasMessageContaining("are one value");
    }
  }

  @Test
  void instancesInOneProcessShareNoGlobals() throws Exception {
    PlantSource source = new Mock(2, folder).plant();
    try (Plant first = source.start(StartValues.NONE);
        Plant second = source.start(StartValues.NONE)) {
      assertThat(FmuTools.read(source, first, "instances")).containsExactly(1);
      assertThat(FmuTools.read(source, second, "instances")).containsExactly(1);
    }
  }

  @Test
  void aFixedStepStaysOnItsGridOverALongRun() throws Exception {
    Mock mock = new Mock(2, folder).replace("StepSize=\"true\"", "StepSize=\"false\"");
    PlantSource source =
        mock.replace("stopTime=\"5\"", "stopTime=\"5\" stepSize=\"" + 1 / 60.0 + "\"").plant();
    try (Plant plant = source.start(Fault.FIXED_STEP.given())) {
      for (int k = 0; k < 10_000; k++) {
        plant.step(k * 0.1, (k + 1) * 0.1);
      }
      assertThat(FmuTools.read(source, plant, "steps")).containsExactly(60_000);
      assertThat(mock.warnings).isEmpty();
      plant.step(1000, 1000.04);
      assertThat(FmuTools.read(source, plant, "steps")).containsExactly(60_002);
      assertThat(mock.warnings).singleElement().asString().contains("only steps of");
    }
  }

  @Test
  void aLongSampleIsSplitIntoTheDeclaredSteps() throws Exception {
    Mock mock = new Mock(2, folder).replace("stopTime=\"5\"", "stepSize=\"0.1\"");
    assertThat(mock.afterOneSecond(StartValues.NONE, "steps")).containsExactly(10);
    assertThat(mock.replace("0.1", "1e-9").afterOneSecond(StartValues.NONE, "steps"))
        .containsExactly(1000);
  }

  @ParameterizedTest
  @CsvSource({
    "2,TERMINATE,ended the simulation at t = 2.5 s",
    "3,TERMINATE,ended the simulation at t = 2.5 s",
    "2,DISCARD,t = 2.5 s: it discarded the step to 3 s",
    "3,DISCARD,t = 2 s: it discarded",
    "2,DIVERGE,t = 4 s: 'x' is Infinity",
    "2,ERROR,'level is -0.25, 5% of 7.00 (a b 1099511627776)'"
  })
  void aStepThatFailsIsNamedWithItsTime(int version, Fault fault, String message) throws Exception {
    PlantSource source = new Mock(version, folder).plant();
    try (Plant plant = source.start(fault.given())) {
      assertThatThrownBy(
              () -> {
                for (int k = 0; k < 5; k++) {
                  plant.step(k, k + 1);
                  FmuTools.read(source, plant, "x");
                }
              })
          .isInstanceOf(SimulationException.class)
          .hasMessageContainingAll("mock.fmu", message);
    }
  }
}
