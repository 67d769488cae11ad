package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.links.opcua.VirtualPlant;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Faults of simulated sensors and valves, on a tank that rests at y = 1. */
class FaultsTest {
  @TempDir Path scratch;

  private Stored resting(String... changes) {
    return Cli.experiment(
        scratch,
        Tank.write(scratch),
        Stream.concat(
                Stream.of("controller.start=9 h", "adaptation=none", "plant.start=steady"),
                Stream.of(changes))
            .toArray(String[]::new));
  }

  @Test
  void namesWithOneHashCodeHaveTheirOwnNoise() {
    String sensor = "{plant: y, model: y, noise: 0.1}";
    Stored both = resting("measurements.U1=" + sensor, "measurements.TP=" + sensor);
    assertThat("TP").hasSameHashCodeAs("U1");
    assertThat(both.column("TP"))
        .isEqualTo(resting("measurements.TP=" + sensor).column("TP"))
        .doesNotContain(both.column("U1"));
  }

  @Test
  void spikesComeByTheirChanceAndLeaveTheNoiseAsItWas() {
    double[] sound = resting("time.end=3 h", "measurements.y={noise: 0.1}").column("y");
    double[] faulty =
        resting("time.end=3 h", "measurements.y={noise: 0.1, spikes: {chance: 0.2, size: -3}}")
            .column("y");
    double[] added = Arrays.stream(Points.minus(faulty, sound)).filter(each -> each != 0).toArray();
    assertThat(Arrays.stream(added)).allMatch(each -> Math.abs(each + 3) < 1e-12);
    assertThat((double) added.length)
        .isCloseTo(0.2 * sound.length, within(3 * Math.sqrt(0.16 * sound.length)));
  }

  @Test
  void aBiasADriftAndAFreezeActAtTheirTimesInARunAndWhenServed() {
    String faults =
        "measurements.y={bias: {size: 0.5, from: 10 s}, drift: {size: 1.2, per: 1 min, from: 15 s},"
            + " frozen: [{from: 25 s, to: 40 s}]}";
    double[] expected = {1, 1, 1.5, 1.5, 1.6, 1.7, 1.7, 1.7, 2, 2.1};
    Stored run = resting(faults);
    assertThat(run.column("y")).startsWith(expected, within(1e-8));
    assertThat(run.column("objective")[9]).isCloseTo(0.75, within(1e-8));
    assertThat(Cli.experiment(scratch, run.folder()).column("y")).isEqualTo(run.column("y"));
    try (Setup setup = Played.setup(Tank.write(scratch), "plant.start=steady", faults);
        VirtualPlant served = new VirtualPlant(setup)) {
      for (int k = 0; k < expected.length; k++) {
        served.advanceTo(5 * k + 2);
        assertThat(served.read(setup.plant().outputs()[0])).isCloseTo(expected[k], within(1e-8));
      }
    }
  }

  @Test
  void aValveSticksUntilItIsAskedToMoveByMoreThanItsDeadband() {
    Stored run =
        Cli.experiment(
            scratch,
            Tank.write(scratch),
            "adaptation=none",
            "model.set.gain=2",
            "inputs.u.max-move=0.06",
            "inputs.u.deadband=0.2");
    double[] asked = run.column("u");
    double[] expected = new double[asked.length];
    double position = 0.5;
    for (int k = 0; k < asked.length; k++) {
      position = Math.abs(asked[k] - position) > 0.2 ? asked[k] : position;
      expected[k] = position;
    }
    assertThat(run.column("position.u")).isEqualTo(expected).startsWith(0.5, 0.5, 0.5);
    assertThat(position).isGreaterThan(0.7);
    assertThat(run.column("objective")[3])
        .isCloseTo(run.column("y")[3] - expected[3] * expected[3], within(1e-12));
    assertThat(run.column("y")[3]).isCloseTo(1 - Math.exp(-1.5), within(1e-7));
  }

  @Test
  void aValidRangeReachesTheLoop() {
    try (Setup setup = Played.setup(Tank.write(scratch), "measurements.y.valid=[-1, 3]")) {
      assertThat(setup.problem().outputs().get(0))
          .extracting(Output::validMin, Output::validMax)
          .containsExactly(-1.0, 3.0);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "measurements.y.valid=[3, 0] | the lower first",
        "measurements.y.valid=[3] | two numbers",
        "measurements.y.spikes={chance: 2, size: 1} | chance",
        "measurements.y.spikes={chance: 0.1} | size",
        "measurements.y.drift={size: 1, per: 0} | per",
        "measurements.y.frozen=[[2 s, 1 s]] | does not end after it begins",
        "inputs.u.deadband=-1 | deadband",
        "inputs.u.deadband=2 | could never move"
      })
  void aSenselessFaultIsRefused(String change, String message) {
    Cli.command("check", Tank.write(scratch), List.of(change)).ends(2, message);
  }
}
