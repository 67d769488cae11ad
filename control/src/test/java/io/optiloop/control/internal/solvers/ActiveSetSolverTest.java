package io.optiloop.control.internal.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ActiveSetSolverTest {
  @Property(tries = 1500, seed = "1")
  void answersMeetTheKktConditionsColdAndWarm(@ForAll long seed) {
    Random random = new Random(seed);
    int n = 1 + random.nextInt(12);
    int m = random.nextInt(25);
    ActiveSetSolver solver = new ActiveSetSolver(n, m);
    for (int round = 0; round < 3; round++) {
      QuadraticProgram p = degenerate(random, n, m);
      assertThat(solver.solve(p)).isEqualTo(Status.SOLVED);
      assertOptimal(p, solver, Double.POSITIVE_INFINITY);
    }
  }

  @Property(tries = 1500, seed = "2")
  void elasticAnswersMeetTheKktConditions(@ForAll long seed) {
    Random random = new Random(seed);
    int n = 1 + random.nextInt(8);
    int m = random.nextInt(16);
    ActiveSetSolver solver = new ActiveSetSolver(n, m);
    for (int round = 0; round < 3; round++) {
      QuadraticProgram p = degenerate(random, n, m);
      for (int i = 0; i < m; i++) {
        double shift = random.nextInt(3) - 1;
        p.rowLower[i] += shift;
        p.rowUpper[i] += shift;
      }
      double weight = Math.pow(10, random.nextInt(5) - 1);
      assertThat(solver.solve(p, weight)).isEqualTo(Status.SOLVED);
      assertOptimal(p, solver, weight);
    }
  }

  @Test
  void solvesHundredsOfVariables() {
    QuadraticProgram p = degenerate(new Random(3), 200, 300);
    ActiveSetSolver solver = new ActiveSetSolver(200, 300);
    assertThat(solver.solve(p)).isEqualTo(Status.SOLVED);
    assertOptimal(p, solver, Double.POSITIVE_INFINITY);
    int cold = solver.iterations();
    assertThat(solver.solve(p)).isEqualTo(Status.SOLVED);
    assertThat(solver.iterations()).isLessThan(cold / 4);
  }

  @Test
  void namesWhatIsWrongWithAProgram() {
    QuadraticProgram p = new QuadraticProgram(2, 1);
    ActiveSetSolver solver = new ActiveSetSolver(2, 1);
    assertThat(solver.solve(p)).isEqualTo(Status.STALLED);
    p.hessian[0] = 1;
    p.hessian[3] = 1;
    Arrays.fill(p.rows, 1);
    Arrays.fill(p.upper, 1);
    p.rowLower[0] = 2.001;
    assertThat(solver.solve(p)).isEqualTo(Status.INFEASIBLE);
    p.gradient[0] = Double.NaN;
    assertThat(solver.solve(p)).isEqualTo(Status.NOT_FINITE);
  }

  /** A feasible program with repeated rows and many limits that meet in one point. */
  private static QuadraticProgram degenerate(Random random, int n, int m) {
    QuadraticProgram p = new QuadraticProgram(n, m);
    double[] root = random.doubles((long) n * n, -1, 1).toArray();
    double[] point = random.ints(n, -2, 3).asDoubleStream().map(v -> v * 0.3).toArray();
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        p.hessian[i * n + j] = Vectors.dot(root, i * n, root, j * n, n) + (i == j ? 1e-3 : 0);
      }
      p.gradient[i] = 5 * random.nextGaussian();
      p.lower[i] = point[i] - gap(random);
      p.upper[i] = point[i] + gap(random);
    }
    for (int i = 0; i < m; i++) {
      if (i > 1 && random.nextInt(3) == 0) {
        Vectors.add(0.7, p.rows, random.nextInt(i) * n, p.rows, i * n, n);
        Vectors.add(random.nextInt(2), p.rows, random.nextInt(i) * n, p.rows, i * n, n);
      } else {
        System.arraycopy(random.ints(n, -2, 3).asDoubleStream().toArray(), 0, p.rows, i * n, n);
      }
      double value = Vectors.dot(p.rows, i * n, point, 0, n);
      p.rowLower[i] = value - gap(random);
      p.rowUpper[i] = value + gap(random);
    }
    return p;
  }

  private static double gap(Random random) {
    return new double[] {0, random.nextDouble(), 3, Double.POSITIVE_INFINITY}[random.nextInt(4)];
  }

  private static void assertOptimal(QuadraticProgram p, ActiveSetSolver solver, double weight) {
    double[] x = solver.solution();
    int n = x.length;
    double[] slope = p.gradient.clone();
    for (int i = 0; i < p.rowLower.length; i++) {
      double multiplier = solver.multipliers()[i];
      Vectors.add(multiplier, p.rows, i * n, slope, 0, n);
      double value = Vectors.dot(p.rows, i * n, x, 0, n);
      assertComplementary(value, p.rowLower[i], p.rowUpper[i], multiplier, weight);
    }
    for (int i = 0; i < n; i++) {
      double multiplier = solver.boundMultipliers()[i];
      assertComplementary(x[i], p.lower[i], p.upper[i], multiplier, Double.POSITIVE_INFINITY);
      assertThat(slope[i] + multiplier + Vectors.dot(p.hessian, i * n, x, 0, n))
          .isCloseTo(0, within(1e-6));
    }
  }

  private static void assertComplementary(
      double value, double lower, double upper, double multiplier, double weight) {
    double least = value > upper + 1e-7 ? weight : value > lower + 1e-7 ? 0 : -weight;
    double most = value < lower - 1e-7 ? -weight : value < upper - 1e-7 ? 0 : weight;
    assertThat(multiplier).isBetween(least - 1e-9, most + 1e-9);
  }
}
