package io.optiloop.control.internal.solvers;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The quadratic program of one step of {@link MultipleShooting}. Its states are the program's and
 * then the last inputs, so that moves belong to one stage. Its rows are the program's, and then for
 * each input its bounds and any limits on its move.
 */
final class ShootingStep {
  final InteriorPointSolver solver;
  private final StagewiseProgram program;
  private final StagewiseQp qp;
  private final int n;
  private final int m;
  private final int size;

  ShootingStep(StagewiseProgram program, int horizon, double penalty) {
    this.program = program;
    n = program.states();
    m = program.inputs();
    size = n + 2 * m;
    int limited = (int) IntStream.range(0, m).filter(j -> program.maxMove(j) < 1).count();
    qp = new StagewiseQp(horizon, n + m, m, program.rows() + 2 * (m + limited));
    Arrays.fill(qp.penalties, 0, program.rows(), penalty);
    solver = new InteriorPointSolver(qp);
  }

  /** Where an entry of the program's z is. */
  private int place(int index) {
    return index < n ? index : index + m;
  }

  void linearize(
      double[][] points,
      double[][] values,
      double[][] jacobians,
      double[] previous,
      MultipleShooting.EndCost end) {
    for (int k = 0; k < qp.stages.length; k++) {
      StagewiseQp.Stage stage = qp.stages[k];
      spread(jacobians[k], 0, 1, stage.gradient);
      spread(jacobians[k], 1, n, stage.dynamics);
      spread(jacobians[k], 1 + n, program.rows(), stage.rows);
      for (int i = 0; i < n; i++) {
        stage.drift[i] = values[k][1 + i] - points[k + 1][i];
      }
      System.arraycopy(values[k], 1 + n, stage.excesses, 0, program.rows());
      for (int j = 0, row = program.rows(); j < m; j++) {
        double input = points[k][n + j];
        double move = input - (k == 0 ? previous[j] : points[k - 1][n + j]);
        stage.dynamics[(n + j) * size + n + m + j] = 1;
        stage.gradient[n + j] = -2 * program.moveWeight(k, j) * move;
        stage.gradient[n + m + j] -= stage.gradient[n + j];
        for (int sign = -1; sign <= 1; sign += 2) {
          stage.rows[row * size + n + m + j] = sign;
          stage.excesses[row++] = sign < 0 ? program.lower(j) - input : input - program.upper(j);
          if (program.maxMove(j) < 1) {
            stage.rows[row * size + n + m + j] = sign;
            stage.rows[row * size + n + j] = -sign;
            stage.excesses[row++] = sign * move - program.maxMove(j);
          }
        }
      }
    }
    for (int i = 0; i < n; i++) {
      qp.endCurvature[i] = end.curvature()[i];
      qp.endGradient[i] =
          end.slope()[i] + end.curvature()[i] * (points[qp.stages.length][i] - end.target()[i]);
    }
  }

  private void spread(double[] jacobian, int first, int count, double[] into) {
    for (int r = 0; r < count; r++) {
      System.arraycopy(jacobian, (first + r) * (n + m), into, r * size, n);
      System.arraycopy(jacobian, (first + r) * (n + m) + n, into, r * size + n + m, m);
    }
  }

  void setCurvatures(StageCurvature[] curvatures, double mended, double damping) {
    for (int k = 0; k < qp.stages.length; k++) {
      double[] hessian = qp.stages[k].hessian;
      Arrays.fill(hessian, 0);
      for (int a = 0, at = 0; a < n + m; a++) {
        for (int b = 0; b < n + m; b++, at++) {
          hessian[place(a) * size + place(b)] =
              curvatures[k].exact()[at]
                  + mended * curvatures[k].mending()[at]
                  + (a == b ? damping : 0);
        }
      }
      for (int j = 0; j < m; j++) {
        double weight = 2 * program.moveWeight(k, j);
        hessian[(n + j) * (size + 1)] += weight;
        hessian[(n + m + j) * (size + 1)] += weight;
        hessian[(n + j) * size + n + m + j] -= weight;
        hessian[(n + m + j) * size + n + j] -= weight;
      }
    }
  }

  /** The step of an entry of z. */
  double change(int stage, int index) {
    return solver.solution(stage)[place(index)];
  }

  /** Of one of a stage's values after its cost. */
  double multiplier(int stage, int value) {
    return value > n ? solver.multiplier(stage, value - 1 - n) : solver.costates(stage)[value - 1];
  }

  /** A row's value after the step, to first order. */
  double predicted(int stage, int value) {
    int row = value - 1 - n;
    return qp.stages[stage].excesses[row]
        + Vectors.dot(qp.stages[stage].rows, row * size, solver.solution(stage), 0, size);
  }

  /** To first order. */
  double costChange() {
    double change = Vectors.dot(qp.endGradient, solver.solution(qp.stages.length));
    for (int k = 0; k < qp.stages.length; k++) {
      change += Vectors.dot(qp.stages[k].gradient, solver.solution(k));
    }
    return change;
  }
}
