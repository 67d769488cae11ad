package io.optiloop.models.internal.loops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.language.Equations;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoopsTest {
  private static final String LAG =
      "model M input Real v; Real y(start = 0); equation der(y) = (2*v - y)/10; end M;";
  private static final String CURVED =
      "model M input Real v, d; Real y(start = 1), z; equation der(y) = v*d - y^2; z = v*y + d; end"
          + " M;";

  private static Pid pid(String measure, Pid.Tuning tuning, double max, double every) {
    return new Pid("v", measure, "sp", Double.NaN, tuning, -10, max, 0, every, true);
  }

  /** The measure after each second, with the set point stepping from zero to these. */
  private static double[] course(Pid pid, double... setPoints) {
    PlantSource source = LoopedPlant.source(Equations.parse(LAG, "m.mo", 1).plant(), pid, false);
    double[] course = new double[setPoints.length];
    double[] value = new double[1];
    try (Plant plant = source.start(StartValues.NONE.with("sp", 0))) {
      for (int k = 0; k < course.length; k++) {
        plant.set(new int[] {Pid.index(source.variables(), "sp")}, new double[] {setPoints[k]});
        plant.step(k, k + 1);
        plant.get(new int[] {Pid.index(source.variables(), "y")}, value);
        course[k] = value[0];
      }
    }
    return course;
  }

  private static double[] filled(int length, IntToDoubleFunction entry) {
    return IntStream.range(0, length).mapToDouble(entry).toArray();
  }

  private static Model model(String text, Pid pid, List<String> inputs, List<String> outputs) {
    double[] ones = filled(inputs.size(), j -> 1);
    return new LoopedModel(Equations.parse(text, "m.mo", 1).model(), pid)
        .bind(
            new Binding(
                inputs,
                1,
                filled(ones.length, j -> j),
                new double[ones.length],
                ones,
                outputs,
                StartValues.NONE,
                1));
  }

  /** An integral time that cancels the lag leaves one of 10 / (2 * gain) seconds. */
  @Test
  void plantAndModelFollowTheClosedForm() {
    Pid pid = pid("y", new Pid.Tuning(2.5, 10, 0, 1), 10, 0.002);
    double[] expected = filled(6, k -> 1 - Math.exp(-(k + 1) / 2.0));
    assertThat(course(pid, filled(6, k -> 1))).containsExactly(expected, within(5e-4));

    Predictor model = model(LAG, pid, List.of("sp"), List.of("y")).predictor();
    double[] output = new double[1];
    for (double each : expected) {
      model.advance(new double[] {1});
      model.outputs(new double[] {1}, output);
      assertThat(output[0]).isCloseTo(each, within(1e-5));
    }
  }

  @Test
  void aSlowLoopHoldsItsOutputBetweenExecutions() {
    double[] course = course(pid("y", new Pid.Tuning(1, 0, 0, 1), 10, 3), 1, 5, 5);
    assertThat(course)
        .containsExactly(filled(3, k -> -2 * Math.expm1(-(k + 1) / 10.0)), within(1e-8));
  }

  /** The valve can give no more than y = 1. Wound up, it would stay open for minutes. */
  @Test
  void aSaturatedLoopLetsGoAtOnce() {
    double[] course =
        course(
            pid("y", new Pid.Tuning(2.5, 10, 0, 1), 0.5, 0.01),
            filled(206, k -> k < 200 ? 3 : 0.5));
    assertThat(course[199]).isCloseTo(1, within(1e-6));
    assertThat(course[205]).isCloseTo(0.5 + 0.5 * Math.exp(-3), within(2e-3));
  }

  /** The measure z jumps with the valve, and a period of 0.5 brings in the hold's lag. */
  @ParameterizedTest
  @CsvSource({"y, 10, 0.01", "y, 10, 0.5", "z, 10, 0.01", "y, 0.1, 0.01", "z, 0.1, 0.5"})
  void theJacobiansAreThoseOfDifferences(String measure, double max, double every) {
    Ode ode =
        ((OdeModel)
                model(
                    CURVED,
                    pid(measure, new Pid.Tuning(0.7, 3, 0.4, 0.6), max, every),
                    List.of("sp", "d"),
                    List.of("z", "v", "y")))
            .ode();
    int n = ode.states().size();
    double[] point = filled(n + 2, k -> 0.9 + 0.3 * k);
    for (boolean rates : new boolean[] {true, false}) {
      int rows = rates ? n : 3;
      double[] byState = new double[rows * n];
      double[] byInput = new double[rows * 2];
      ode.hold(Arrays.copyOfRange(point, n, n + 2));
      if (rates) {
        ode.rates(point, new double[rows], byState, byInput);
      } else {
        ode.outputs(point, new double[rows], byState, byInput);
      }
      for (int c = 0; c < n + 2; c++) {
        double[] above = values(ode, rates, point, c, 1e-6);
        double[] below = values(ode, rates, point, c, -1e-6);
        for (int r = 0; r < rows; r++) {
          assertThat(c < n ? byState[r * n + c] : byInput[r * 2 + c - n])
              .isCloseTo((above[r] - below[r]) / 2e-6, within(1e-5));
        }
      }
    }
  }

  private static double[] values(
      Ode ode, boolean rates, double[] point, int varied, double change) {
    double[] moved = filled(point.length, k -> point[k] + (k == varied ? change : 0));
    double[] values = new double[point.length];
    ode.hold(Arrays.copyOfRange(moved, point.length - 2, point.length));
    if (rates) {
      ode.rates(moved, values);
    } else {
      ode.outputs(moved, values);
    }
    return values;
  }
}
