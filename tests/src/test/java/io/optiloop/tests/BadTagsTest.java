package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tags that are bad, refused, late or of another type. */
class BadTagsTest extends DcsFixture {
  private static final double BEST = 2.0 / 3;

  @Test
  void nothingIsWrittenBeforeAGoodReadBackAndAFloatStaysAFloat() {
    plant.tag("A.SP").value = 0.2;
    plant.tag("A.SP").status = StatusCodes.Bad_WaitingForInitialData;
    spoil("A.SP", StatusCodes.Uncertain_InitialValue, 0, 3);
    Stored run = run("plant.opcua.inputs.a='ns=2;s=A.SP'");
    assertThat(moves().get(0)).isEqualTo(3);
    assertThat(run.words("controller.status")).startsWith("held", "held", "held", "solved");
    assertThat(run.events()).startsWith("0 a lost", "6 a back");
    endsAt(BEST, BEST);
  }

  @ParameterizedTest
  @ValueSource(strings = {"D", "B.SP"})
  void holdingMeansWritingNothing(String tag) {
    spoil(tag, StatusCodes.Bad_NoCommunication, 3, 9);
    at(4, () -> plant.tag("B.SP").value = 0.2);
    Stored run = run();
    assertThat(moves()).contains(2, 9).doesNotContainAnyElementsOf(samples(3, 9));
    assertThat(run.words("loop.state").subList(3, 9)).containsOnly("held");
    assertThat(plant.valuesOf("STATUS").subList(2, 10))
        .containsExactly(1.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, 1.0);
    assertThat(run.column("read-back.b")[9]).isCloseTo(0.2, within(1e-6));
    endsAt(BEST, BEST);
  }

  @Test
  void requestsAreSplitWithinOneSession() {
    plant.limited = true;
    assertThat(run("time.end=6 min").events()).isEmpty();
    assertThat(plant.samplesOf("A.SP"))
        .containsExactly(0, 1, 2, 3)
        .isEqualTo(plant.samplesOf("B.SP"));
  }

  @Test
  void aRefusedWriteUndoesItsMoveAndIsTriedAgain() {
    at(2, () -> plant.tag("B.SP").answer = StatusCodes.Bad_NotWritable);
    at(6, () -> plant.tag("B.SP").answer = 0);
    Stored run = run();
    assertThat(Arrays.copyOfRange(run.column("a"), 1, 6)).containsOnly(run.column("a")[1]);
    assertThat(plant.samplesOf("A.SP")).startsWith(0, 1, 2, 2, 6);
    assertThat(run.words("controller.status").subList(2, 6)).containsOnly("held");
    assertThat(run.events()).containsExactly("4 b refused", "12 b released");
    endsAt(BEST, BEST);
  }

  @ParameterizedTest
  @CsvSource({"Y, -9999", "Y, 0", "D, 0", "B.SP, -9999"})
  void oneWildReadingOfGoodQualityIsSetAside(String tag, double value) {
    at(35, () -> plant.tag(tag).shown = value);
    at(36, () -> plant.tag(tag).shown = Double.NaN);
    Stored run = run();
    assertThat(run.words("loop.state").get(35)).isEqualTo("held");
    assertThat(Arrays.stream(run.column("objective")).filter(Double::isFinite).min().orElseThrow())
        .isPositive();
    endsAt(BEST, BEST);
  }

  @Test
  void aValueWhoseTimestampStandsStillIsMissing() {
    at(3, () -> plant.tag("Z").frozen = plant.read("Z"));
    at(20, () -> plant.tag("Z").frozen = null);
    Stored run = run();
    assertThat(Arrays.copyOfRange(run.column("z"), 5, 20)).containsOnly(Double.NaN);
    assertThat(run.events()).containsSubsequence("10 z frozen", "40 z recovered");
    endsAt(BEST, BEST);
  }

  @Test
  void anOldTimestampIsNoFaultWhileThePlantRests() {
    plant.tag("Z").frozen = plant.read("Z");
    plant.tag("ENABLE").value = 0;
    assertThat(run("time.end=20 min").column("z")).containsOnly(3);
    assertThat(
            run("time.end=20 min", "plant.opcua.outputs.z={value: 'ns=2;s=Z', max-age: 5 min}")
                .column("z"))
        .startsWith(3, 3, 3, 3)
        .endsWith(Double.NaN);
  }

  @ParameterizedTest
  @CsvSource({"true, 51", "null, 9", "false, 4"})
  void onlyAnEssentialSensorHoldsTheInputsForGood(String essential, int until) {
    spoil("Z", StatusCodes.Bad_SensorFailure, 4, 99);
    Stored run = run("measurements.z.essential=" + essential);
    List<String> states = run.words("controller.status");
    assertThat(samples(0, 51).stream().filter(k -> states.get(k).equals("held")))
        .isEqualTo(samples(4, until));
    assertThat(moves()).noneMatch(k -> k >= 4 && k < until);
    assertThat(run.events()).contains("8 z lost");
    assertThat(plant.tag("A.SP").value < 1).isEqualTo(until < 51);
  }

  @Test
  void eachLossAndReturnIsAnEvent() {
    spoil("Z", StatusCodes.Bad_SensorFailure, 2, 4);
    spoil("Z", StatusCodes.Uncertain_LastUsableValue, 6, 7);
    spoil("Z", StatusCodes.Good_LocalOverride, 9, 10);
    assertThat(run("time.end=24 min", "measurements.z.essential=false").events())
        .containsExactly(
            "4 z lost", "8 z back", "12 z lost", "14 z back", "18 z lost", "20 z back");
  }

  @Test
  void aRealAnalysersValueIsUsedNowAndFiledUnderTheEarlierTime() {
    List<Double> truth = new ArrayList<>();
    plant.script =
        k -> {
          truth.add(plant.tag("Z").value);
          plant.tag("Z").shown = truth.get(Math.max(0, k - 2));
        };
    Stored run = run("measurements.z.delay=4 min");
    assertThat(run.column("z")[7]).isEqualTo(truth.get(5));
    endsAt(BEST, BEST);
  }

  @Test
  void integerTagsAndRawCountsWork() {
    Stored run =
        run(
            "plant.opcua.inputs.b={value: 'ns=2;s=B.RAW', raw: [0, 100], range: [0, 2]}",
            "plant.opcua.outputs.z={value: 'ns=2;s=Z.RAW', raw: [0, 1e6], range: [0, 1]}");
    List<Double> counts = plant.valuesOf("B.RAW");
    assertThat(samples(1, counts.size()))
        .allMatch(k -> Math.abs(counts.get(k) - counts.get(k - 1)) <= 5);
    assertThat(run.column("z")[0]).isCloseTo(3, within(1e-6));
    endsAt(BEST, BEST);
  }

  @Test
  void aClampInTheControlSystemCountsAsALimit() {
    plant.tag("B.SP").floor = 1.2;
    Stored run = run();
    assertThat(run.events()).filteredOn(event -> event.endsWith("b refused")).hasSize(1);
    assertThat(plant.valuesOf("B.SP"))
        .filteredOn(value -> value < 1.19)
        .hasSizeLessThanOrEqualTo(1);
    endsAt(0.4, 1.2);
  }

  @Test
  void aReadBackFromACacheIsNotTakenForAnOperator() {
    double[] earlier = {1.5};
    plant.script =
        k -> {
          plant.tag("B.SP").shown = earlier[0];
          earlier[0] = plant.tag("B.SP").value;
        };
    assertThat(run("time.end=140 min").events()).isEmpty();
    endsAt(BEST, BEST);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "check | plant.opcua.outputs.y=nonsense | 'nonsense', for 'y', is no node id",
        "check | plant.opcua.url=opc.tcp://127.0.0.1:99999 | must look like",
        "check | plant.opcua.inputs.b='ns=2;s=A.SP' | have the same node",
        "check | plant.opcua.outputs.y={value: 'i=5', raw: [0, 1]} | 'raw' and 'range' go together",
        "check | plant.opcua.inputs.d={value: 'i=5', mode: 'i=6'} | 'd' is only read",
        "check | plant.opcua.constants.prize='i=5' | 'price'",
        "run | plant.opcua.enable='ns=2;s=SWITCH' | no node for the enable switch",
        "run | plant.opcua.outputs.y='nsu=urn:elsewhere;s=Y' | lacks its namespace",
        "run | plant.opcua.outputs.y='ns=2;s=B.MODE' | holds a String",
        "run | plant.opcua.inputs.b='ns=2;s=B.RAW' | holds whole numbers"
      })
  void aMistakeIsNamedBeforeAnythingIsWritten(String command, String change, String message) {
    Object[] out =
        command.equals("run") ? new Object[] {"--out", scratch.resolve("out")} : new Object[0];
    Cli.command(command, experiment, List.of(change), out).ends(2, message);
    assertThat(plant.writes).isEmpty();
  }

  @Test
  void aHostNameMayHaveAnUnderscore() {
    assertThat(
            Cli.command(
                    "check",
                    experiment,
                    List.of("plant.opcua.url=opc.tcp://dcs_gateway.invalid:4840/ua"))
                .done()
                .out())
        .contains("is valid");
  }
}
