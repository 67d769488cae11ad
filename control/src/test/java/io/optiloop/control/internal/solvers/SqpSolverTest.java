package io.optiloop.control.internal.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqpSolverTest {
  private static final double[] LOWER = {-10, -10};
  private static final double[] UPPER = {10, 10};
  private static final TextbookProblem VALLEY =
      new TextbookProblem("1 + 10*(x2-x1^2)^2 + (1-x1)^2");

  @ParameterizedTest(name = "HS{0}")
  @CsvFileSource(resources = "/hock-schittkowski.txt", delimiter = '|')
  void reachesThePublishedOptimum(
      int number, double optimum, String start, String least, String most, String formulas) {
    String[] parts = formulas.split(" *; *");
    TextbookProblem problem =
        new TextbookProblem(parts[0], Arrays.copyOfRange(parts, 1, parts.length));
    double[] x = Stream.of(start.split(" ")).mapToDouble(Double::parseDouble).toArray();
    double[] lower = bounds(least, x.length, Double.NEGATIVE_INFINITY);
    double[] upper = bounds(most, x.length, Double.POSITIVE_INFINITY);
    NonlinearProgram guarded =
        (at, values, jacobian) -> {
          for (int i = 0; i < at.length; i++) {
            assertThat(at[i]).isBetween(lower[i], upper[i]);
          }
          return problem.evaluate(at, values, jacobian);
        };
    SqpSolver solver = problem.solver(x.length);

    assertThat(solver.solve(guarded, x, lower, upper)).as("HS" + number).isEqualTo(Status.SOLVED);
    assertThat(solver.values()[0]).isCloseTo(optimum, within(1e-6 * (1 + Math.abs(optimum))));
    assertThat(solver.violation()).isLessThan(1e-7);
    assertThat(solver.solve(guarded, x, lower, upper)).isEqualTo(Status.SOLVED);
    assertThat(solver.evaluations()).isOne();
  }

  @Test
  void endsAnInfeasibleProblemAtItsLeastViolatingPoint() {
    TextbookProblem problem = new TextbookProblem("x1", "1-x1^2-x2^2 > 0", "x1+x2-3 > 0");
    SqpSolver solver = problem.solver(2);
    double[] x = {3, -1};
    assertThat(solver.solve(problem, x, LOWER, UPPER)).isEqualTo(Status.INFEASIBLE);
    assertThat(x).containsExactly(new double[] {Math.sqrt(0.5), Math.sqrt(0.5)}, within(1e-5));

    TextbookProblem eased = new TextbookProblem("x1", "1-x1^2-x2^2 > 0", "x1+x2+3 > 0");
    assertThat(solver.solve(eased, x, LOWER, UPPER)).isEqualTo(Status.SOLVED);
    assertThat(x).containsExactly(new double[] {-1, 0}, within(1e-6));
    assertThat(solver.multipliers()).containsExactly(new double[] {0.5, 0}, within(1e-6));
  }

  @Property(tries = 200, seed = "3")
  void theNoiseFloorCountsAsSolved(@ForAll long seed) {
    Random random = new Random(seed);
    NonlinearProgram noisy =
        (at, values, jacobian) -> {
          VALLEY.evaluate(at, values, jacobian);
          values[0] += 1e-9 * random.nextGaussian();
          jacobian[0] += 1e-5 * random.nextGaussian();
          jacobian[1] += 1e-5 * random.nextGaussian();
          return true;
        };
    double[] x = {-1, 2};
    assertThat(VALLEY.solver(2).solve(noisy, x, LOWER, UPPER)).isEqualTo(Status.SOLVED);
    assertThat(x).containsExactly(new double[] {1, 1}, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, 1e-12, 1e10})
  void recoversFromABadHessianAndFromPointsThatFail(double diagonal) {
    NonlinearProgram fenced = (at, v, j) -> at[1] < 2.1 && VALLEY.evaluate(at, v, j);
    SqpSolver solver = VALLEY.solver(2);
    solver.setHessian(new double[] {diagonal, 0, 0, diagonal});
    double[] x = {-1, 0};
    assertThat(solver.solve(fenced, x, LOWER, UPPER)).isEqualTo(Status.SOLVED);
    assertThat(x).containsExactly(new double[] {1, 1}, within(1e-5));
    assertThat(solver.solve(fenced, new double[] {0, 3}, LOWER, UPPER))
        .isEqualTo(Status.NOT_FINITE);
  }

  @Test
  void followsAMovingOptimumInFewEvaluationsWithoutAllocating() {
    double[] target = {0};
    NonlinearProgram moving =
        (at, values, jacobian) -> {
          jacobian[0] = 2 * (at[0] - target[0]);
          jacobian[1] = 20 * at[1];
          values[0] = jacobian[0] * jacobian[0] / 4 + 10 * at[1] * at[1];
          values[1] = 1 - at[0] - at[1];
          jacobian[2] = -1;
          jacobian[3] = -1;
          return true;
        };
    SqpSolver solver = new SqpSolver(2, 0, 1, new SqpSolver.Settings(1e-7, 50, 1e6));
    double[] x = {3, 3};
    solver.solve(moving, x, LOWER, UPPER);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    int evaluations = 0;
    for (int i = 0; i < 1000; i++) {
      target[0] = 2 * Math.sin(0.1 * i);
      solver.solve(moving, x, LOWER, UPPER);
      evaluations += solver.evaluations();
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(4000);
    assertThat(evaluations).isLessThan(3000);
  }

  private static double[] bounds(@Nullable String text, int n, double none) {
    String[] words = (text == null ? "*" : text).split(" ");
    return IntStream.range(0, n)
        .mapToObj(i -> words[Math.min(i, words.length - 1)])
        .mapToDouble(word -> word.equals("*") ? none : Double.parseDouble(word))
        .toArray();
  }
}
