package io.optiloop.control.internal.dmc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.internal.Loops;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Setpoints;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.hipparchus.optim.linear.LinearConstraint;
import org.hipparchus.optim.linear.LinearConstraintSet;
import org.hipparchus.optim.linear.LinearObjectiveFunction;
import org.hipparchus.optim.linear.NonNegativeConstraint;
import org.hipparchus.optim.linear.Relationship;
import org.hipparchus.optim.linear.SimplexSolver;
import org.junit.jupiter.api.Test;

class DmcTest {
  private static final String LAG =
      "model M input Real u; output Real y(start = 0.2); equation der(y) = (u - y)/4; end M;";

  private static DmcSettings settings(ControlProblem problem) {
    return new DmcSettings(
            60,
            null,
            List.of(0, 2),
            30,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            new ByName(0.5, Map.of()),
            new ByName(3.0, Map.of()))
        .complete(problem);
  }

  private static double rise(int samples) {
    return samples <= 0 ? 0 : 1 - Math.exp(-samples / 4.0);
  }

  @Test
  void theFirstOfTwoMovesHasItsClosedForm() {
    ControlProblem problem = Loops.problem(LAG, List.of("u"), List.of(Loops.measured("y")), "y");
    Move move =
        new Dmc(settings(problem), problem)
            .control(
                Loops.seen(0, new double[] {0.2}, 0.2),
                new Guidance(new double[] {0.5}, Setpoints.NONE));
    // With moves a and 0.3 - a, the second suppressed twice as much, the cost is a parabola in a.
    double pull = 36 * 0.3;
    double curvature = 9 + 36;
    for (int k = 1; k <= 30; k++) {
      pull += 4 * (rise(k) - rise(k - 2)) * 0.3 * (1 - rise(k - 2));
      curvature += 4 * Math.pow(rise(k) - rise(k - 2), 2);
    }
    assertThat(move.inputs().get(0)).isCloseTo(0.2 + pull / curvature, within(1e-4));
    assertThat(move.intended().get(0)).isCloseTo(0.5, within(1e-6));
  }

  @Test
  void aShiftedLimitComesBeforeAnExternalTarget() {
    ControlProblem problem =
        Loops.problem(LAG, List.of("u"), List.of(Loops.measured("y")), "y", "y <= 0.7");
    Move move =
        new Dmc(settings(problem), problem)
            .control(
                Loops.seen(0, new double[] {0.2}, 0.25),
                new Guidance(
                    new double[] {0.9}, new Setpoints(new double[] {0, 0.1}, new boolean[0])));
    assertThat(move.intended().get(0)).isCloseTo(0.7 - 0.1 - 0.05, within(1e-4));
  }

  @Test
  void theFiltersFollowTheirDefinitionsAndPassOverGaps() {
    double[] expected = {4, 4 - 4 * Math.exp(-1), 4};
    double[] afterOne = {4, 4 - 4 * Math.exp(-0.5), 2};
    for (DmcSettings.Filter kind : DmcSettings.Filter.values()) {
      BiasFilter filter = new BiasFilter(kind, 2);
      DoubleStream.of(0, Double.NaN, 4).forEach(filter::add);
      assertThat(filter.bias()).isCloseTo(afterOne[kind.ordinal()], within(1e-12));
      filter.add(4);
      assertThat(filter.bias()).isCloseTo(expected[kind.ordinal()], within(1e-12));
    }
  }

  @Test
  void theEconomicLpAgreesWithTheSimplexMethod() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      double[] costs = random.doubles(3, -1, 1).toArray();
      List<Region.Demand> limits =
          Stream.generate(
                  () ->
                      new Region.Demand(
                          random.doubles(3, -1, 1).toArray(),
                          Double.NEGATIVE_INFINITY,
                          random.nextDouble(),
                          1))
              .limit(3)
              .toList();
      Region region =
          new Region(random.doubles(3).toArray(), new double[3], new double[] {1, 1, 1});
      assertThat(region.meet(limits, false)).isTrue();
      region.minimize(costs, new double[] {1, 1, 1});
      List<LinearConstraint> rows = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        double[] unit = new double[3];
        unit[i] = 1;
        rows.add(new LinearConstraint(unit, Relationship.LEQ, 1));
        rows.add(
            new LinearConstraint(limits.get(i).slopes(), Relationship.LEQ, limits.get(i).upper()));
      }
      LinearObjectiveFunction cost = new LinearObjectiveFunction(costs, 0);
      double best =
          new SimplexSolver()
              .optimize(cost, new LinearConstraintSet(rows), new NonNegativeConstraint(true))
              .getValue();
      assertThat(region.solved()).isTrue();
      assertThat(cost.value(region.point())).isCloseTo(best, within(1e-5));
    }
  }
}
