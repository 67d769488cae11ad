package io.optiloop.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.score.Optima;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The generated plants are what the benchmark says that they are. */
class PlantGeneratorTest {
  @TempDir Path scratch;

  @Test
  void aSeedGivesOnePlant() {
    assertThat(PlantGenerator.draw(3).experiment())
        .isEqualTo(PlantGenerator.draw(3).experiment())
        .isNotEqualTo(PlantGenerator.draw(4).experiment());
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 3, 4, 5})
  void theTextHasTheClosedFormsOptimumAndTheStartMeetsTheLimits(long seed) throws IOException {
    GeneratedPlant plant = PlantGenerator.draw(seed);
    Flowsheet.Balance start = plant.flowsheet().steady(plant.start());
    assertThat(1 - start.profit() / plant.optimum())
        .isBetween(PlantGenerator.LEAST_LOSS, PlantGenerator.MAX_LOSS);
    assertThat(plant.limits())
        .allMatch(limit -> limit.excess(plant.start(), start) < 0.5 - PlantGenerator.START_MARGIN);
    assertThat(plant.flowsheet().modelica(false, plant.start()).replace("Model", "Plant"))
        .isNotEqualTo(plant.flowsheet().modelica(true, plant.start()));
    try (Setup setup =
        Setup.of(
            ExperimentFile.open(plant.write(scratch).toString()),
            RemoteSource::new,
            warning -> {})) {
      assertThat(Optima.of(setup).plant().objective())
          .isCloseTo(plant.optimum(), withinPercentage(0.002));
    }
  }

  @Test
  @Tag("long")
  void aLoopThatNeverMovesLosesWhatItsStartLoses() throws IOException {
    GeneratedPlant plant = PlantGenerator.draw(1);
    PlantTrial trial =
        PlantTrial.play(plant, scratch, List.of("adaptation=none", "controller.start=1000 d"));
    double loss = 100 * (1 - plant.flowsheet().steady(plant.start()).profit() / plant.optimum());
    assertThat(trial.endLoss()).isCloseTo(loss, within(1e-5));
    assertThat(trial.wholeLoss()).isCloseTo(loss, within(1e-5));
    assertThat(trial.peak()).isZero();
    assertThat(trial.verdict()).isEqualTo("true");
  }
}
