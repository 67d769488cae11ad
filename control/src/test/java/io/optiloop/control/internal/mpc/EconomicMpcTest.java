package io.optiloop.control.internal.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.internal.Loops;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Exploration;
import io.optiloop.control.internal.loop.Learning;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.ScaledInputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.Predictor;
import io.optiloop.models.internal.prediction.stepresponse.StepResponse;
import io.optiloop.models.internal.prediction.stepresponse.StepResponseModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EconomicMpcTest {
  private static final String LAG =
      "model M input Real u; output Real y(start = 0.2); equation der(y) = (u - y)/2; end M;";

  /** Overshoots: a fast lag of gain 3 less a slow one of gain 2. */
  private static final String PEAK =
      "model M input Real u; Real a(start = 0.2), b(start = 0.2); output Real y = 3*a - 2*b;"
          + " equation der(a) = (u - a)/0.5; der(b) = (u - b)/4; end M;";

  private static ControlProblem problem(
      String model, double maxMove, String objective, String... constraints) {
    return Loops.problem(
        model,
        List.of(new Input("u", "", 0, 1, 0.2, maxMove)),
        List.of(Loops.measured("y")),
        objective,
        List.of(constraints));
  }

  private static EconomicMpc mpc(
      ControlProblem problem, int moves, int horizon, double weight, boolean path) {
    return new EconomicMpc(
        new MpcSettings(
                moves, horizon, new ByName(weight, Map.of()), path, null, null, null, null, null)
            .complete(problem),
        problem);
  }

  /** The inputs and outputs of a loop in which the model is the plant. */
  private static List<double[]> play(
      ControlProblem problem, EconomicMpc mpc, Modifiers modifiers, int samples) {
    Predictor plant = problem.predictor();
    List<double[]> rows = new ArrayList<>();
    double[] inputs = problem.startInputs();
    double[] outputs = new double[1];
    for (int step = 0; step < samples; step++) {
      Move move =
          mpc.control(
              Loops.seen(step, inputs, 0),
              Estimate.ofOutputs(new double[1], outputs, Outcome.SOLVED),
              modifiers);
      inputs = move.inputs().toArray();
      plant.advance(inputs);
      plant.outputs(inputs, outputs);

      rows.add(new double[] {inputs[0], outputs[0], move.outcome().ordinal()});
    }
    return rows;
  }

  private static Modifiers zero(ControlProblem problem) {
    return Modifiers.zero(Modifiers.Form.OUTPUTS, problem);
  }

  @Test
  void oneMoveBalancesTheObjectiveAgainstItsPenalty() {
    ControlProblem problem = problem(LAG, Double.POSITIVE_INFINITY, "-(y - 0.8)^2");
    double gain = 1 - Math.exp(-4 / 2.0);
    double move = gain * 0.6 / (gain * gain + 0.5);
    assertThat(play(problem, mpc(problem, 1, 4, 0.5, false), zero(problem), 1).get(0)[0])
        .isCloseTo(0.2 + move, within(1e-5));
  }

  @Test
  void bothFormsOfModifiersShiftTheOptimumAlike() {
    ControlProblem problem = problem(LAG, Double.POSITIVE_INFINITY, "y - u^2");
    for (Modifiers.Form form : Modifiers.Form.values()) {
      double slope = form == Modifiers.Form.OUTPUTS ? 0.4 : -0.4;
      Modifiers modifiers =
          new Modifiers(
              form,
              new ValueVector(0),
              new ValueVector(slope),
              ValueVector.NONE,
              ValueVector.NONE,
              Exploration.of(new double[1], Double.POSITIVE_INFINITY),
              Learning.NONE);
      assertThat(play(problem, mpc(problem, 3, 40, 0.1, false), modifiers, 60).get(59)[0])
          .isCloseTo(0.7, within(1e-4));
    }
  }

  @Test
  void movesKeepToTheirLimitAndEndOnTheConstraint() {
    ControlProblem problem = problem(LAG, 0.05, "y", "y <= 0.6");
    List<double[]> rows = play(problem, mpc(problem, 3, 40, 0.01, false), zero(problem), 50);
    assertThat(rows.get(0)[0]).isCloseTo(0.25, within(1e-6));
    assertThat(IntStream.range(1, 50))
        .allMatch(k -> Math.abs(rows.get(k)[0] - rows.get(k - 1)[0]) <= 0.05 + 1e-12);
    assertThat(rows.get(49)[1]).isCloseTo(0.6, within(1e-4));
  }

  @Test
  void aPathConstraintHoldsOnTheWayAndATerminalOneDoesNot() {
    ControlProblem problem = problem(PEAK, Double.POSITIVE_INFINITY, "y", "y <= 0.6");
    ToDoubleFunction<Boolean> peak =
        path ->
            play(problem, mpc(problem, 1, 30, 0.01, path), zero(problem), 40).stream()
                .mapToDouble(row -> row[1])
                .max()
                .orElseThrow();
    assertThat(peak.applyAsDouble(true)).isCloseTo(0.6, within(1e-4));
    assertThat(peak.applyAsDouble(false)).isGreaterThan(0.65);
  }

  @Test
  void aPathThatHoldsNothingBackLeavesThePlanAsItIsUntilItDoes() {
    ControlProblem problem = problem(PEAK, 0.05, "y", "y <= 0.6");
    List<double[]> free = play(problem, mpc(problem, 4, 30, 2, false), zero(problem), 60);
    List<double[]> kept = play(problem, mpc(problem, 4, 30, 2, true), zero(problem), 90);
    assertThat(kept.get(0)[0]).isCloseTo(free.get(0)[0], within(1e-6));
    assertThat(free).anySatisfy(row -> assertThat(row[1]).isGreaterThan(0.62));
    assertThat(kept).allSatisfy(row -> assertThat(row[1]).isLessThan(0.6 + 1e-4));
    assertThat(kept.get(89)[0]).isCloseTo(0.6, within(1e-3));
  }

  @Test
  void theGovernorKeepsALimitThatThePlanChecksOnlyAtItsEnd() {
    ControlProblem problem = problem(PEAK, Double.POSITIVE_INFINITY, "y", "y <= 0.6");
    List<double[]> rows = play(problem, withDefaults(problem, false), zero(problem), 60);
    assertThat(rows).allSatisfy(row -> assertThat(row[1]).isLessThan(0.6 + 1e-4));
    assertThat(rows.get(59)[0]).isCloseTo(0.6, within(1e-3));
  }

  /** Raising the fast input alone breaks the limit, and raising the slow one alone loses money. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSlowInputGoesFirstToMakeRoomForAFastOne(boolean path) {
    ControlProblem problem =
        Loops.problem(
            "model M input Real u, v; Real a(start = 0.2), b(start = 0.2); output Real y = a - b;"
                + " equation der(a) = (u - a)/0.5; der(b) = (v - b)/4; end M;",
            List.of(
                new Input("u", "", 0, 1, 0.2, Double.POSITIVE_INFINITY),
                new Input("v", "", 0, 1, 0.2, Double.POSITIVE_INFINITY)),
            List.of(Loops.measured("y")),
            "u - 0.8*v",
            List.of("y <= 0"));
    List<double[]> rows = play(problem, withDefaults(problem, path), zero(problem), 120);
    assertThat(rows).allSatisfy(row -> assertThat(row[1]).isLessThan(1e-3));
    assertThat(rows.get(119)[0]).isCloseTo(1, within(0.01));
  }

  @Test
  void aRetreatTakesTheWayBackInPlaceOfThePlan() {
    ControlProblem problem = problem(LAG, Double.POSITIVE_INFINITY, "y");
    Exploration back =
        new Exploration(
            new ScaledInputs(new double[1]), 0.05, new ScaledInputs(new double[] {-0.1}), 0, true);
    assertThat(play(problem, withDefaults(problem, false), zero(problem).with(back), 1).get(0)[0])
        .isCloseTo(0.1, within(1e-12));
  }

  private static EconomicMpc withDefaults(ControlProblem problem, boolean path) {
    return new EconomicMpc(
        new MpcSettings(null, null, null, path, null, null, null, true, null).complete(problem),
        problem);
  }

  @Test
  void aPlanOfSeveralMovesDoesNotDrainATankToEarnLater() {
    String tank =
        "model M input Real u; output Real y(start = 0); equation der(y) = (u - 0.2)/10; end M;";
    ControlProblem problem = problem(tank, Double.POSITIVE_INFINITY, "u", "y <= 1");
    for (boolean path : List.of(false, true)) {
      List<double[]> rows = play(problem, mpc(problem, 3, 30, 0.01, path), zero(problem), 300);
      assertThat(rows).allSatisfy(row -> assertThat(row[1]).isBetween(0.0, 1.001));
      // The outflow of 0.2, and the 10 that the tank has room for.
      assertThat(rows.stream().mapToDouble(row -> row[0]).sum()).isCloseTo(70, within(0.1));
    }
  }

  @Test
  void aProbeGivesWayToALimitAlongItsWholeTransient() {
    ControlProblem problem = problem(PEAK, Double.POSITIVE_INFINITY, "-(u - 0.2)^2", "y <= 0.3");
    Modifiers probing =
        zero(problem).with(Exploration.of(new double[] {0.09}, Double.POSITIVE_INFINITY));
    List<double[]> rows = play(problem, mpc(problem, 1, 30, 0.01, true), probing, 40);
    assertThat(rows.stream().mapToDouble(row -> row[1]).max().orElseThrow())
        .isCloseTo(0.3, within(1e-4));
    // A tolerance of 1e-6 on a quadratic cost leaves 1e-3 in its input.
    assertThat(rows.get(39)[0]).isCloseTo(0.29, within(1e-3));
  }

  @Test
  void aConstraintThatCannotBeMetIsBrokenLeast() {
    ControlProblem problem = problem(LAG, Double.POSITIVE_INFINITY, "-y", "y >= 2");
    double[] last = play(problem, mpc(problem, 3, 40, 0.1, false), zero(problem), 30).get(29);
    assertThat(last[0]).isCloseTo(1, within(1e-3));
    assertThat(last[2]).isEqualTo(Outcome.SOFTENED.ordinal());
  }

  @Test
  void aFailedSolveAppliesTheLastPlanShifted() {
    ControlProblem problem = problem(LAG, 0.1, "y");
    EconomicMpc mpc = mpc(problem, 3, 40, 0.01, false);
    play(problem, mpc, zero(problem), 1);
    Move move =
        mpc.control(
            Loops.seen(1, new double[] {0.3}, 0),
            Estimate.ofOutputs(new double[] {Double.NaN}, new double[1], Outcome.SOLVED),
            zero(problem));
    assertThat(move.outcome()).isEqualTo(Outcome.FAILED);
    assertThat(move.inputs().get(0)).isCloseTo(0.4, within(1e-6));
  }

  @Test
  void aPlansDerivativesAreThoseOfItsValuesAfterHoldingToo() {
    ControlProblem equations = problem(PEAK, 0.1, "y - u^2", "y <= 0.6");
    double[] curve = Points.of(40, k -> 3 * -Math.expm1(-k / 0.5) + 2 * Math.expm1(-k / 4.0));
    Binding binding =
        new Binding(
            List.of("u"),
            1,
            new double[] {0.2},
            new double[1],
            new double[] {1},
            List.of("y"),
            StartValues.NONE,
            1);
    Model steps =
        new StepResponseModel(
            new StepResponse(new double[] {0.2}, new double[] {0.2}, new double[][][] {{curve}}),
            binding);
    Modifiers modifiers =
        new Modifiers(
            Modifiers.Form.OUTPUTS,
            new ValueVector(0.1),
            new ValueVector(0.3),
            new ValueVector(-0.5),
            new ValueVector(0, 0, 0, 0, 1e-4, 1e-5, 1e-5, 1e-2),
            Exploration.of(new double[1], 1),
            Learning.NONE);
    for (Model model : List.of(equations.model(), steps)) {
      PlanProblem program =
          new PlanProblem(
              PlanTimes.of(5, 1, 1, 12, true, equations),
              equations,
              model.predictor(),
              new PlanCost.Economic(new double[] {0.1}));
      program.pose(
          Loops.seen(0, new double[] {0.2}, 0),
          Estimate.ofOutputs(new double[1], new double[1], Outcome.SOLVED),
          modifiers);
      double[] held = program.held(new double[] {0.4});
      double[] values = new double[held.length];
      double[] jacobian = new double[5 * held.length];
      program.evaluate(Points.of(5, k -> 0.4), values, jacobian);
      assertThat(values).containsExactly(held, within(1e-5));
      double[] x = {0.3, 0.5, 0.45, 0.7, 0.6};
      program.evaluate(x, values, jacobian);
      for (int k = 0; k < x.length; k++) {
        double[] moved = new double[values.length];
        program.evaluate(Points.moved(x, k, 1e-7), moved, new double[jacobian.length]);
        for (int row = 0; row < values.length; row++) {
          assertThat(jacobian[5 * row + k])
              .isCloseTo((moved[row] - values[row]) / 1e-7, within(1e-5));
        }
      }
    }
  }
}
