package io.optiloop.models.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EquationPlantTest {
  private static Plant start(String body) {
    return Samples.parse(body).plant().start(StartValues.NONE);
  }

  private static double[] read(Plant plant, int count) {
    double[] values = new double[count];
    plant.get(IntStream.range(0, count).toArray(), values);
    return values;
  }

  private static double after(String body, double seconds) {
    Plant plant = start(body);
    plant.step(0, seconds);
    return read(plant, 1)[0];
  }

  @Test
  void followsAnOscillator() {
    assertThat(after("Real x(start = 1), v; equation v = der(x); der(v) = -x;", 50))
        .isCloseTo(Math.cos(50), within(1e-7));
  }

  @Test
  void followsAStiffEquationInTime() {
    assertThat(after("Real x; equation der(x) = -1e7*(x - sin(time)) + cos(time);", 10))
        .isCloseTo(Math.sin(10), within(1e-8));
  }

  @Test
  void solvesRobertsonsKineticsAndKeepsTheirMass() {
    Plant plant =
        start(
            """
            Real a(start = 1), b, c;
            equation
              der(a) = -0.04*a + 1e4*b*c;
              der(b) = 0.04*a - 1e4*b*c - 3e7*b^2;
              der(c) = 3e7*b^2;\
            """);
    plant.step(0, 40);
    // From SciPy's Radau at a relative tolerance of 1e-12.
    assertThat(read(plant, 3))
        .containsExactly(new double[] {0.7158270687, 9.1855348e-6, 0.2841637457}, within(3e-9));
    plant.step(40, 4e9);
    assertThat(Arrays.stream(read(plant, 3)).sum()).isCloseTo(1, within(1e-8));
  }

  @Test
  void crossesAJumpAndSlidesAlongOne() {
    assertThat(after("Real x; equation der(x) = if x < 1 then 1 else 3;", 2))
        .isCloseTo(4, within(1e-6));
    assertThat(after("Real x(start = 1); equation der(x) = if x > 0 then -1 else 1;", 10))
        .isCloseTo(0, within(3e-3));
  }

  @ParameterizedTest
  @CsvSource({
    "if x > 300 then -0.1 else 2, 290, 300",
    "if x > time then 0.9 else 1.1, 0, 120",
    "sign(1 - x) - 0.3*x, 0, 1"
  })
  void slidesAlongAnyKindOfJump(String rate, double from, double to) {
    assertThat(after("Real x(start = " + from + "); equation der(x) = " + rate + ";", 120))
        .isCloseTo(to, within(0.06));
  }

  @Test
  void aStiffOscillatorWithAnIfIsNotTakenForChatter() {
    String body =
        "Real x(start = 2), v; equation der(x) = v; der(v) = 1000*(1 - x^2)*v - x + (if x > 9 then"
            + " 1 else 0);";
    // From SciPy's Radau at a relative tolerance of 1e-12.
    assertThat(after(body, 3000)).isCloseTo(-1.5106069, within(1e-5));
  }

  @Test
  void missesNoPulseInTime() {
    assertThat(after("Real x; equation der(x) = if time > 41 and time < 41.5 then 2 else 0;", 100))
        .isCloseTo(1, within(1e-6));
    assertThat(after("Real x; equation der(x) = if mod(time + 5, 10) < 0.1 then 1 else 0;", 100))
        .isCloseTo(1, within(1e-5));
  }

  @Test
  void fillsAnEmptyTankAlthoughTheRootHasNoSlopeThere() {
    Plant plant = start("Real h; equation der(h) = 2 - sqrt(max(h, 0));");
    assertThat(plant.settle()).isTrue();
    assertThat(read(plant, 1)[0]).isCloseTo(4, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({"0.001, 1", "-0.3, -1", "0.000001, 1", "5, 1"})
  void settlesWhereItWouldGoAndNotAtTheNearestRoot(double from, double to) {
    Plant plant = start("Real x(start = " + from + "); equation der(x) = x - x^3;");
    assertThat(plant.settle()).isTrue();
    assertThat(read(plant, 1)[0]).isCloseTo(to, within(1e-10));
  }

  @Test
  void settlesWithWhatIsConservedAndWithSlowModes() {
    Plant plant =
        start(
            "Real a(start = 3), b, c; equation der(a) = b - 2*a; der(b) = 2*a - b; der(c) = 1e-8*(a"
                + " - c);");
    assertThat(plant.settle()).isTrue();
    assertThat(read(plant, 3)).containsExactly(new double[] {1, 2, 1}, within(1e-6));
  }

  @Test
  void aLongChainSettlesWithWhatItConserves() {
    // Each tank passes on the square of its level, and the pair a and b keeps its sum.
    Trial chain =
        Trial.of(
            "Real x[1001](each start = 1), a(start = 3), b; equation der(x) = cat(1, {9},"
                + " x[1:1000].^2) - x.^2; der(a) = b - 2*a; der(b) = 2*a - b;");
    assertThat(chain.plant.settle()).isTrue();
    chain.has("x[1001]", 3, 1e-9).has("b", 2, 1e-6);
  }

  @Test
  void settlesWithTheClockStopped() {
    Plant plant = start("Real x, t = time; equation der(x) = time - x;");
    plant.step(0, 7);
    assertThat(plant.settle()).isTrue();
    assertThat(read(plant, 2)).containsExactly(new double[] {7, 7}, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "der(x) = 1; v = 0;",
        "der(x) = v; der(v) = (1 - x^2)*v - x;",
        "der(x) = x; v = 0;"
      })
  void staysWhereItIsIfItNeverComesToRest(String equations) {
    Plant plant = start("Real x(start = 0.5), v; equation " + equations);
    assertThat(plant.settle()).isFalse();
    assertThat(read(plant, 1)[0]).isEqualTo(0.5);
  }

  @Test
  void aRestoredInstanceRepeatsTheNumbersExactly() {
    PlantSource source =
        Samples.parse("input Real u; Real x; equation der(x) = u*cos(time) - x^3;").plant();
    Plant first = source.start(StartValues.NONE);
    first.set(new int[] {0}, new double[] {2});
    first.step(0, 3);
    Plant second = source.start(StartValues.NONE);
    second.restore(first.save().orElseThrow());
    first.step(3, 5);
    second.step(3, 5);
    assertThat(read(second, 2)).isEqualTo(read(first, 2)).startsWith(2);
  }

  @Test
  void aPlantWithoutStatesAnswersAtOnce() {
    Plant plant = start("input Real u; output Real y = u^2;");
    plant.set(new int[] {0}, new double[] {3});
    plant.step(0, 1);
    assertThat(plant.settle()).isTrue();
    assertThat(read(plant, 2)).containsExactly(3, 9);
  }

  @Test
  void aFailureNamesTheEquationAndItsValues() {
    assertThatThrownBy(
            () -> after("Real h(start = 1), q;\nequation\nder(h) = -1 + 0*h - q;\nq = sqrt(h);", 5))
        .isInstanceOf(SimulationException.class)
        .hasMessageContaining("failed at 0.6137")
        .hasMessageContaining("m.mo:5:1: the equation for 'q' gives NaN with h = -");
    assertThatThrownBy(() -> after("Real x(start = 1); equation der(x) = x^2;", 5))
        .hasMessageContaining("failed at 1 s: 'x' changes too fast");
    assertThatThrownBy(() -> after("Real y = 1/x, x = 0;", 1))
        .hasMessageContaining("'y' gives Infinity with x = 0.");
  }
}
