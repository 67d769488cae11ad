package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.PastRow;
import io.optiloop.control.internal.loop.RowSelection;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.experiments.internal.setup.Setup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A start from the rows of another run, or from a historian's file. */
class LearnFromTest {
  @TempDir Path scratch;

  @Test
  void fromAnEarlierRunWilliamsOttoSettlesWithin24Minutes() {
    Stored earlier = Cli.experiment(scratch, "williams-otto");
    Stored later =
        Cli.experiment(
            scratch, "williams-otto", "learn-from=" + earlier.folder(), "time.end=100 min");
    assertThat(earlier.settling()).isGreaterThan(24);
    assertThat(later.settling()).isLessThanOrEqualTo(24);
    assertThat(later.column("time")).startsWith(0, 120).hasSize(51);
    assertThat(later.folder().resolve("sources/trajectory.csv"))
        .hasSameTextualContentAs(earlier.folder().resolve("trajectory.csv"));
  }

  /** Steps of the tank's input, and then weeks at rest, with a hole in them. */
  private Path history() throws IOException {
    StringBuilder rows = new StringBuilder("time,u,y\n");
    double y = 0;
    for (int k = 0; k < 20_000; k++) {
      double u = k < 160 ? new double[] {0.5, 1.2, 0.8, 1.5}[k / 20 % 4] : 0.5;
      if (k < 9000 || k > 9500) {
        rows.append(5 * k).append(',').append(u).append(',').append(y).append('\n');
      }
      y = 2 * u + (y - 2 * u) * Math.exp(-0.5);
    }
    return Files.writeString(scratch.resolve("history.csv"), rows);
  }

  @ParameterizedTest
  @ValueSource(strings = {"controller={}", "controller={method: rto, settle: 90 s}"})
  void stepsLongAgoStillTeachTheGain(String method) throws IOException {
    Stored run =
        Cli.experiment(
            scratch,
            Tank.write(scratch),
            method,
            "learn-from=[" + history() + "]",
            "plant.start=steady",
            "model.start=given",
            "time.end=200 s");
    // The model alone would stay at the start.
    double[] inputs = run.column("u");
    assertThat(inputs[inputs.length - 1]).isCloseTo(1, within(0.03));
    assertThat(inputs[Math.min(8, inputs.length - 1)]).isCloseTo(1, within(0.05));
  }

  @Test
  void theRowsThatAreLearntFromAreBoundedAndKeepTheMoves() throws IOException {
    try (Setup setup = Played.setup(Tank.write(scratch))) {
      RowSelection selection = new RowSelection(setup.problem());
      Conditions price = new Conditions(1);
      for (long step = 0; step < 100_000; step++) {
        Inputs inputs = new Inputs(step / 10 == 3000 ? 1.0 : 0.5);
        selection.add(
            new PastRow(
                new Sample(step, new Outputs(1), inputs, price, price),
                Move.idle(inputs, inputs),
                false));
      }
      assertThat(selection.rows().stream().map(row -> row.sample().step()).toList())
          .hasSizeLessThanOrEqualTo(1000)
          .isSorted()
          .contains(30_000L, 30_015L, 99_800L, 99_999L);
    }
  }

  @Test
  void aRunWithoutEndGoesOnUntilItIsStoppedAndItsFormulasWithIt() {
    Path file = Tank.write(scratch);
    try (Setup setup =
        Played.setup(file, "time.end=never", "constants.price={formula: 1 + time/1e6}")) {
      assertThat(setup.conditions(Duration.ofDays(1000).toNanos() + 1)[0])
          .isCloseTo(87.4, within(1e-9));
      assertThat(setup.timelines().get(0).changeAfter(Duration.ofDays(1000).toNanos()))
          .isEqualTo(Duration.ofDays(1000).plusSeconds(5).toNanos());
    }
    Cli.command("compare", file, List.of("time.end=never"), "--methods", "none")
        .ends(2, "without end");
    Cli.command("check", file, List.of("time.end=never", "time.batches=3"))
        .ends(2, "cannot be never");
    Cli.command("check", file, List.of("time.sample=never")).ends(2, "not a length of time");
  }
}
