package io.optiloop.control.internal.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.internal.Loops;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.PredictiveController;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.language.Equations;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.language.Formulas;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.models.internal.prediction.Binding;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hipparchus.optim.PointValuePair;
import org.hipparchus.optim.linear.LinearConstraint;
import org.hipparchus.optim.linear.LinearConstraintSet;
import org.hipparchus.optim.linear.LinearObjectiveFunction;
import org.hipparchus.optim.linear.Relationship;
import org.hipparchus.optim.linear.SimplexSolver;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plans over time on true linear models, against closed forms and an independent solver. */
class TransientMpcTest {
  private static final int HORIZON = 24;

  private static double price(long hour) {
    return 2 + Math.sin(0.7 * (double) hour) + 0.3 * Math.cos(1.9 * (double) hour);
  }

  /** With one input from -limit to limit, the output x, and a previewed price. */
  private static ControlProblem problem(
      String rate, double limit, double maxMove, String cost, String... limits) {
    List<Relation> relations =
        Stream.of(limits).flatMap(text -> Formula.relations(text, Loops.HERE).stream()).toList();
    Formulas formulas =
        Formulas.compile(
            Stream.concat(
                    Stream.of(new Formula(cost, Loops.HERE)),
                    relations.stream().map(Relation::excess))
                .toList(),
            List.of("u", "x", "price"),
            Map.of());
    Binding binding =
        new Binding(
            List.of("u"),
            1,
            new double[1],
            new double[] {-limit},
            new double[] {limit},
            List.of("x"),
            StartValues.NONE,
            1);
    String model =
        "model M input Real u; Real x(start = 2); equation der(x) = " + rate + "; end M;";
    return ControlProblem.of(
        1,
        1,
        List.of(new Input("u", "", -limit, limit, 0, maxMove)),
        List.of(Loops.measured("x")),
        List.of(
            new ExogenousSignal(
                "price",
                "",
                ExogenousSignal.Kind.CONSTANT,
                price(0),
                false,
                TransientMpcTest::price)),
        new Economics(formulas, false, relations, 1, 1, 1),
        Equations.parse(model, "m.mo", 1).model().bind(binding),
        false,
        List.of());
  }

  private static PredictiveController controller(ControlProblem problem, int horizon) {
    return new MpcSettings(
            null,
            horizon,
            new ByName(0.0, Map.of()),
            null,
            null,
            null,
            null,
            null,
            MpcSettings.Economy.TRANSIENT)
        .complete(problem)
        .create(problem);
  }

  private static Move control(
      PredictiveController controller,
      ControlProblem problem,
      long step,
      double input,
      double state) {
    Conditions now = new Conditions(price(step));
    Observation seen =
        new Observation(step, new Inputs(input), new Inputs(input), now, now, new Outputs(state));
    return controller.control(
        seen,
        new Estimate(
            new ValueVector(state),
            new ValueVector(0),
            ValueVector.NONE,
            new Outputs(0),
            new Outputs(state),
            Outcome.SOLVED),
        Modifiers.zero(Modifiers.Form.OUTPUTS, problem));
  }

  private static double[] plannedInputs(Move move) {
    return move.outlook().stream().mapToDouble(expected -> expected.inputs().get(0)).toArray();
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.POSITIVE_INFINITY, 0.6})
  void thePlanOfALeakingStoreIsTheOptimumOfItsLinearProgram(double maxMove) {
    ControlProblem problem = problem("u - x/10", 1, maxMove, "price*u", "0.5 <= x <= 3");
    double[] plan = plannedInputs(control(controller(problem, HORIZON), problem, 0, 0, 2));

    double a = Math.exp(-0.1);
    double b = 10 * (1 - a);
    List<LinearConstraint> rows = new ArrayList<>();
    double[] effect = new double[HORIZON];
    double free = 2;
    for (int k = 0; k < HORIZON; k++) {
      double[] unit = Points.moved(new double[HORIZON], k, 1);
      effect = Points.along(Points.along(new double[HORIZON], a, effect), b, unit);
      free *= a;
      between(rows, effect, 0.5 - free, 3 - free);
      between(rows, unit, -1, 1);
      between(
          rows,
          k == 0 ? unit : Points.moved(unit, k - 1, -1),
          -Math.min(2, maxMove),
          Math.min(2, maxMove));
    }
    // The end cost chooses where the plan ends, and the way there is the program's.
    rows.add(new LinearConstraint(effect, Relationship.EQ, Vectors.dot(effect, plan)));
    PointValuePair best =
        new SimplexSolver()
            .optimize(
                new LinearObjectiveFunction(Points.of(HORIZON, TransientMpcTest::price), 0),
                new LinearConstraintSet(rows),
                GoalType.MINIMIZE);

    assertThat(plan).containsExactly(best.getPoint(), within(1e-4));
  }

  private static void between(
      List<LinearConstraint> rows, double[] row, double least, double most) {
    rows.add(new LinearConstraint(row, Relationship.GEQ, least));
    rows.add(new LinearConstraint(row, Relationship.LEQ, most));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.2, 0.05})
  void anUnconstrainedQuadraticPlanIsTheRiccatiSolution(double pole) {
    ControlProblem problem = problem(pole + "*x + u", 50, Double.POSITIVE_INFINITY, "x^2 + 3*u^2");
    double[] plan = plannedInputs(control(controller(problem, 40), problem, 0, 0, 2));

    double a = Math.exp(pole);
    double b = (a - 1) / pole;
    double p = 0;
    for (int k = 0; k < 200; k++) {
      p = 1 + a * a * p - Math.pow(a * b * p, 2) / (3 + b * b * p);
    }
    double gain = a * b * p / (3 + b * b * p);
    assertThat(Arrays.copyOf(plan, 10))
        .containsExactly(Points.of(10, k -> -gain * 2 * Math.pow(a - b * gain, k)), within(1e-5));
  }

  /** Without its end cost, a plan of three samples would live on what is in the tank. */
  @Test
  void aShortPlanRestsAtTheSteadyOptimum() {
    ControlProblem problem = problem("(u - x)/20", 4, Double.POSITIVE_INFINITY, "u^2 - 4*x");
    PredictiveController controller = controller(problem, 3);
    assertThat(control(controller, problem, 0, 2, 2).inputs().get(0)).isCloseTo(2, within(1e-4));
  }

  @Test
  void aStoreIsNotEmptiedUnderAConstantPrice() {
    ControlProblem problem =
        problem("u - 1", 3, Double.POSITIVE_INFINITY, "u + u^2/10", "0 <= x <= 10");
    assertThat(plannedInputs(control(controller(problem, 10), problem, 0, 1, 2)))
        .containsExactly(Points.of(10, k -> 1), within(1e-4));
  }

  @Test
  void limitsThatCannotBeMetAreBrokenLeastAndSaidToBe() {
    ControlProblem problem = problem("u", 1, Double.POSITIVE_INFINITY, "price*u", "x >= 4.5");
    Move move = control(controller(problem, 8), problem, 0, 0, 2);
    assertThat(move.outcome()).isEqualTo(Outcome.SOFTENED);
    assertThat(Arrays.copyOf(plannedInputs(move), 2))
        .containsExactly(new double[] {1, 1}, within(1e-5));
  }

  @Test
  void theDefaultHorizonIsWholeCyclesOfThePrice() {
    // The price's stronger wave has a period of 2 pi / 0.7, or nine samples.
    assertThat(TransientHorizon.of(problem("u", 1, 1, "price*u")) % 9).isZero();
  }
}
