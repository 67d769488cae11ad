package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The loop beside the people who run the plant. */
class OperatorsTest extends DcsFixture {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "controller={}",
        "controller.economics=transient",
        "regulator.method=dmc",
        "controller={method: rto, settle: 20 min}"
      })
  void anInputInManualIsADisturbanceThatTheOthersAnswer(String method) {
    at(
        2,
        () -> {
          plant.tag("A.MODE").value = 0;
          plant.tag("A.PV").value = 0.2;
        });
    Stored run = run(method, method.contains("rto") ? "time.end=500 min" : "time.end=140 min");
    assertThat(plant.samplesOf("A.SP")).allMatch(k -> k < 2);
    assertThat(plant.tag("B.SP").value).isCloseTo(0.9, within(0.06));
    assertThat(run.words("mode.a")).endsWith("manual");
    assertThat(run.events()).contains("4 a mode");
  }

  @Test
  void theLoopTakesAnInputBackFromWhereItIs() {
    at(2, () -> plant.tag("B.MODE").value = 0);
    at(5, () -> plant.tag("B.SP").value = 0.1);
    at(12, () -> plant.tag("B.MODE").value = 1);
    Stored run = run();
    assertThat(plant.samplesOf("B.SP")).startsWith(0, 1, 12);
    assertThat(plant.valuesOf("B.SP").get(2)).isCloseTo(0.1, within(Dcs.MAX_MOVE));
    assertThat(run.events()).containsSubsequence("4 b mode", "24 b mode");
    endsAt(2.0 / 3, 2.0 / 3);
  }

  @Test
  void anInputThatIsPutOutsideItsBoundsIsLeftAloneUntilItIsBack() {
    at(3, () -> plant.tag("B.SP").value = 2.3);
    at(15, () -> plant.tag("B.SP").value = 1);
    Stored run = run();
    assertThat(plant.samplesOf("B.SP")).startsWith(0, 1, 2, 15);
    assertThat(plant.samplesOf("A.SP")).contains(5);
    assertThat(run.words("mode.b").subList(3, 15)).containsOnly("outside");
    endsAt(2.0 / 3, 2.0 / 3);
  }

  @Test
  void aMoveJustBeforeASampleDoesNotMakeItsSensorSeemFrozen() {
    SplittableRandom random = new SplittableRandom(1);
    plant.script =
        k ->
            List.of("Y", "Z")
                .forEach(
                    tag ->
                        plant.tag(tag).shown = plant.tag(tag).value + 0.01 * random.nextGaussian());
    at(25, () -> plant.tag("ENABLE").value = 0);
    at(60, () -> plant.tag("B.SP").value = 1.8);
    assertThat(
            run("time.end=130 min", "measurements={y: {noise: 0.01}, z: {noise: 0.01}}").events())
        .containsExactly("50 enable mode");
  }

  @Test
  void whileItIsSwitchedOffTheLoopAdvisesAndItsHeartBeats() {
    plant.tag("ENABLE").value = 0;
    at(5, () -> plant.tag("ENABLE").value = 1);
    at(8, () -> plant.tag("ENABLE").value = 0);
    Stored run = run("time.end=20 min");
    assertThat(moves()).containsExactly(5, 6, 7);
    assertThat(plant.valuesOf("STATUS"))
        .containsExactly(2.0, 2.0, 2.0, 2.0, 2.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 0.0);
    assertThat(plant.valuesOf("BEAT")).hasSize(11).doesNotHaveDuplicates();
    assertThat(run.column("a")[4]).isEqualTo(1.5);
    assertThat(run.column("advice.a")[4]).isBetween(1.39, 1.49);
    assertThat(Arrays.copyOf(run.column("probe.a"), 5)).containsOnly(0);
    assertThat(Instant.parse(run.words("timestamp").get(0)))
        .isBetween(Instant.now().minusSeconds(3600), Instant.now());
  }

  @Test
  void anOperatorWhoStepsInDuringASolveIsNotOverwritten() {
    // The switch is the last tag of a sample to be read.
    plant.afterRead =
        tag -> {
          if (tag.equals("ENABLE") && plant.sample() == 3) {
            plant.tag("A.MODE").value = 0;
          }
        };
    assertThat(run("time.end=10 min").words("loop.state").get(3)).isEqualTo("held");
    assertThat(moves()).containsExactly(0, 1, 2, 4, 5);
  }

  @Test
  void limitsAndPricesComeFromTags() {
    at(0, () -> plant.tag("A.HIGH").value = 0.5);
    at(
        35,
        () -> {
          plant.tag("PRICE").value = 1.4;
        });
    Stored run = run("time.end=120 min");
    assertThat(run.column("a")[4]).isCloseTo(1, within(1e-5));
    assertThat(run.column("b")[34]).isCloseTo(0.75, within(0.03));
    assertThat(Arrays.stream(run.column("a")).skip(10)).allMatch(value -> value <= 0.5);
    assertThat(run.column("price")).startsWith(1).endsWith(1.4);
    endsAt(2 / 4.6, 1 - 1 / 4.6);
  }

  @Test
  void aLimitMayBeOnAVariableThatOnlyTheModelHas() {
    Stored run = run("constraints=[load >= 2]");
    assertThat(run.column("constraint1.left")[50]).isCloseTo(2, within(0.01));
    endsAt(1, 1);
  }
}
