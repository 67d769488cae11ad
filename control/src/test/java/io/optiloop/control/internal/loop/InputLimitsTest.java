package io.optiloop.control.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.internal.Loops;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InputLimitsTest {
  private static final Inputs START = new Inputs(0.2, 0.2);

  private static InputLimits limits(double maxMove, String... constraints) {
    return new InputLimits(
        Loops.problem(
            "model M input Real u, v; output Real y = u + v; end M;",
            List.of(new Input("u", "", 0, 1, 0.2, maxMove), new Input("v", "", 0, 1, 0.2, 1)),
            List.of(Loops.measured("y")),
            "y",
            List.of(constraints)));
  }

  @ParameterizedTest
  @CsvSource({
    "u + v <= 1, 1, 0.6, 0.4",
    "u + v <= 1, 0.1, 0.3, 0.6",
    "u^2 + v^2 <= 0.25, 1, 0.4, 0.3",
    "u == v, 1, 0.7, 0.7",
    "u == v, 0.1, 0.3, 0.3",
    "u >= 2, 0.1, 0.3, 0.6"
  })
  void givesTheNearestInputsWithinReach(String limit, double maxMove, double u, double v) {
    Inputs wanted = new Inputs(0.8, 0.6);
    Move move = limits(maxMove, limit).project(Move.idle(wanted, wanted), at(START));
    assertThat(move.inputs().toArray()).containsExactly(new double[] {u, v}, within(1e-7));
    assertThat(move.intended()).isEqualTo(move.inputs());
  }

  @Test
  void leavesLimitsOnOutputsToTheController() {
    Move move = Move.idle(new Inputs(0.8, 0.6), new Inputs(0.7, 0.6));
    assertThat(limits(1, "y + u <= 0.5", "u <= 0.9").project(move, at(START))).isSameAs(move);
  }

  @Test
  void keepsLimitsThatAreNotConvexOrNotDefinedEverywhere() {
    InputLimits limits = limits(0.3, "u*v <= 0.1", "sqrt(0.7 - u) >= 0.2");
    InputLimits curve = limits(0.3, "u*v == 0.04");
    Random random = new Random(2);
    Inputs inside = START;
    Inputs along = START;
    for (int k = 0; k < 300; k++) {
      Move wanted = Move.idle(near(inside, random), new Inputs(random.doubles(2).toArray()));
      Move move = limits.project(wanted, at(inside));
      assertThat(move.inputs().get(0)).isCloseTo(inside.get(0), within(0.3 + 1e-12));
      inside = move.inputs();
      for (Inputs each : List.of(inside, move.intended())) {
        assertThat(each.get(0) * each.get(1)).isLessThan(0.1 + 1e-10);
        assertThat(each.get(0)).isBetween(0.0, 0.66 + 1e-10);
      }
      Inputs off = near(along, random);
      along = curve.project(Move.idle(off, off), at(along)).inputs();
      assertThat(along.get(0) * along.get(1)).isCloseTo(0.04, within(1e-10));
    }
  }

  private static Inputs near(Inputs last, Random random) {
    double u = last.get(0) + random.nextDouble(-0.3, 0.3);
    return new Inputs(Math.max(0, Math.min(1, u)), random.nextDouble());
  }

  private static Observation at(Inputs inputs) {
    return new Observation(0, inputs, inputs, new Conditions(), new Conditions(), new Outputs(0));
  }
}
