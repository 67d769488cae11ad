package io.optiloop.models.internal.plants.splitter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EquilibriumStageTest {
  private static EquilibriumStage boiling(double pressure, double... x) {
    EquilibriumStage stage = new EquilibriumStage();
    stage.fill(x, 0, pressure, new Phase(), EquilibriumStage.EXACT);
    return stage;
  }

  @ParameterizedTest
  @CsvSource({
    "1, 300, 12.088, 14043, 12.280", "1, 320, 19.252, 12056, 11.020",
    "0, 300, 9.976, 14757, 11.533", "0, 320, 16.034, 12890, 10.451"
  })
  void pureFluidsBoilAsTheReferenceSays(
      double propylene, double kelvin, double bar, double latent, double density) {
    assertThat(kelvin)
        .isBetween(
            boiling(bar - 0.002, 0, propylene, 1 - propylene, 0).temperature,
            boiling(bar + 0.002, 0, propylene, 1 - propylene, 0).temperature);
    EquilibriumStage stage = boiling(bar, 0, propylene, 1 - propylene, 0);
    assertThat(stage.vapourEnthalpy - stage.liquidEnthalpy).isCloseTo(latent, within(3.0));
    assertThat(1 / stage.liquidVolume).isCloseTo(density, within(0.003));
  }

  @ParameterizedTest
  @CsvSource({
    "0.05, 1.1616, 324.686",
    "0.5, 1.1288, 320.303",
    "0.8, 1.1031, 318.117",
    "0.95, 1.0892, 317.224"
  })
  void theBinaryHasTheReferenceVolatility(double x, double volatility, double kelvin) {
    EquilibriumStage stage = boiling(18, 0, x, 1 - x, 0);
    assertThat(stage.y[1] / x / (stage.y[2] / (1 - x))).isCloseTo(volatility, within(1e-4));
    assertThat(stage.temperature).isCloseTo(kelvin, within(0.005));
  }

  @Test
  void fourComponentsHaveTheReferenceBubblePoint() {
    EquilibriumStage stage = boiling(18, 0.0005, 0.79, 0.2045, 0.005);
    assertThat(stage.temperature).isCloseTo(318.2949, within(0.005));
    assertThat(IntStream.range(0, 4).mapToDouble(j -> stage.y[j] / stage.x[j]).toArray())
        .containsExactly(new double[] {2.18110, 1.02182, 0.92581, 0.46861}, within(5e-5));
    assertThat(stage.liquidCompressibility).isCloseTo(0.062, within(5e-5));
    assertThat(stage.vapourCompressibility).isCloseTo(0.7241, within(5e-5));
    assertThat(stage.liquidEnthalpy).isCloseTo(-13117.3, within(1.0));
    assertThat(stage.vapourEnthalpy).isCloseTo(-758.0, within(1.0));
    assertThat(
            new Phase()
                .evaluate(new double[] {0.0005, 0.7904, 0.2041, 0.005}, 308.15, 22, 0)
                .enthalpy)
        .isCloseTo(-14470.1, within(1.0));
  }
}
