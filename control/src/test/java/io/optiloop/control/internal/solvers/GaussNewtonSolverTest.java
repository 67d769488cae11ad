package io.optiloop.control.internal.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.util.Pair;
import org.junit.jupiter.api.Test;

class GaussNewtonSolverTest {
  private static final double[] LOWER = {-100, -100, -100};
  private static final double[] UPPER = {100, 100, 100};

  @Property(tries = 100, seed = "4")
  void fitsADecayAsHipparchusDoes(@ForAll long seed) {
    Random random = new Random(seed);
    double[] data = new double[20];
    Arrays.setAll(data, i -> 2 * Math.exp(-0.3 * i) + 0.5 + 0.02 * random.nextGaussian());
    double[] last = new double[3];
    LeastSquaresProblem decay =
        (x, residuals, jacobian) -> {
          System.arraycopy(x, 0, last, 0, 3);
          for (int i = 0; i < data.length; i++) {
            jacobian[3 * i] = Math.exp(-x[1] * i);
            jacobian[3 * i + 1] = -i * x[0] * jacobian[3 * i];
            jacobian[3 * i + 2] = 1;
            residuals[i] = x[0] * jacobian[3 * i] + x[2] - data[i];
          }
          return true;
        };
    double[] x = {1, 0.1 + random.nextDouble(), 0};
    double[] expected = hipparchus(decay, x, data.length);
    assertThat(new GaussNewtonSolver(3, 20, 1e-9, 100).solve(decay, x, LOWER, UPPER))
        .isEqualTo(Status.SOLVED);
    assertThat(x).containsExactly(expected, within(1e-5)).containsExactly(last);
  }

  @Property(tries = 500, seed = "5")
  void boundedLinearFitsMatchTheQuadraticProgram(@ForAll long seed) {
    Random random = new Random(seed);
    int n = 1 + random.nextInt(10);
    int m = n + 3;
    double[] a = random.doubles((long) m * n, -1, 1).toArray();
    double[] b = random.doubles(m, -2, 2).toArray();
    QuadraticProgram p = new QuadraticProgram(n, 0);
    for (int i = 0; i < m; i++) {
      Vectors.add(b[i], a, i * n, p.gradient, 0, n);
      for (int j = 0; j < n; j++) {
        Vectors.add(a[i * n + j], a, i * n, p.hessian, j * n, n);
      }
    }
    Arrays.setAll(p.lower, i -> -0.5 * random.nextInt(3));
    Arrays.setAll(p.upper, i -> 0.5 * random.nextInt(3));
    ActiveSetSolver expected = new ActiveSetSolver(n, 0);
    expected.solve(p);
    LeastSquaresProblem linear =
        (x, residuals, jacobian) -> {
          System.arraycopy(a, 0, jacobian, 0, a.length);
          Arrays.setAll(residuals, i -> b[i] + Vectors.dot(a, i * n, x, 0, n));
          return true;
        };
    double[] x = new double[n];
    GaussNewtonSolver solver = new GaussNewtonSolver(n, m, 1e-9, 1);
    assertThat(solver.solve(linear, x, p.lower, p.upper)).isEqualTo(Status.SOLVED);
    assertThat(x).containsExactly(expected.solution(), within(1e-8));
  }

  @Test
  void followsAValleyWhoseWeightsSpanEightDecades() {
    LeastSquaresProblem valley =
        (x, residuals, jacobian) -> {
          residuals[0] = 1e4 * (x[1] - x[0] * x[0]);
          jacobian[0] = -2e4 * x[0];
          jacobian[1] = 1e4;
          residuals[1] = 1e-4 * (x[0] - 1);
          jacobian[3] = 1e-4;
          return true;
        };
    double[] x = {-1, 1, 7};
    assertThat(new GaussNewtonSolver(3, 2, 1e-9, 15).solve(valley, x, LOWER, UPPER))
        .isEqualTo(Status.SOLVED);
    assertThat(x).containsExactly(new double[] {1, 1, 7}, within(1e-8));
  }

  @Test
  void dampsStepsThatOvershootOrFail() {
    LeastSquaresProblem flat =
        (x, residuals, jacobian) -> {
          residuals[0] = Math.atan(x[0]);
          jacobian[0] = 1 / (1 + x[0] * x[0]);
          return x[0] > -20;
        };
    double[] x = {10};
    GaussNewtonSolver solver = new GaussNewtonSolver(1, 1, 1e-9, 50);
    assertThat(solver.solve(flat, x, LOWER, UPPER)).isEqualTo(Status.SOLVED);
    assertThat(x[0]).isCloseTo(0, within(1e-8));
    assertThat(solver.solve(flat, new double[] {-30}, LOWER, UPPER)).isEqualTo(Status.NOT_FINITE);
  }

  private static double[] hipparchus(LeastSquaresProblem p, double[] start, int m) {
    int n = start.length;
    var builder = new LeastSquaresBuilder().start(start).target(new double[m]);
    builder.maxEvaluations(1000).maxIterations(1000);
    builder.model(
        point -> {
          double[] residuals = new double[m];
          double[] flat = new double[m * n];
          p.evaluate(point.toArray(), residuals, flat);
          double[][] rows = new double[m][];
          Arrays.setAll(rows, i -> Arrays.copyOfRange(flat, i * n, (i + 1) * n));
          return new Pair<>(
              MatrixUtils.createRealVector(residuals), MatrixUtils.createRealMatrix(rows));
        });
    return new LevenbergMarquardtOptimizer().optimize(builder.build()).getPoint().toArray();
  }
}
