package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/**
 * A quadratic program over a horizon, in z = (x, u) at each stage, with the first x at zero. The
 * caller fills the arrays; matrices are row-major. It must be convex where the dynamics hold.
 */
public final class StagewiseQp {
  /** Its cost is z'Hz/2 + g'z, the next x is Fz + c, and its rows are Gz + h &le; 0. */
  public static final class Stage {
    public final double[] hessian;
    public final double[] gradient;
    public final double[] dynamics;
    public final double[] drift;
    public final double[] rows;
    public final double[] excesses;

    Stage(int states, int size, int count) {
      hessian = new double[size * size];
      gradient = new double[size];
      dynamics = new double[states * size];
      drift = new double[states];
      rows = new double[count * size];
      excesses = new double[count];
    }
  }

  public final int states;
  public final int inputs;
  public final Stage[] stages;

  /** For each row, the cost of a unit of excess; infinite for one that must hold. */
  public final double[] penalties;

  /** The cost of the last x, whose Hessian is diagonal. */
  public final double[] endCurvature;

  public final double[] endGradient;

  public StagewiseQp(int horizon, int states, int inputs, int rows) {
    this.states = states;
    this.inputs = inputs;
    stages = new Stage[horizon];
    Arrays.setAll(stages, k -> new Stage(states, states + inputs, rows));
    penalties = new double[rows];
    Arrays.fill(penalties, Double.POSITIVE_INFINITY);
    endCurvature = new double[states];
    endGradient = new double[states];
  }
}
