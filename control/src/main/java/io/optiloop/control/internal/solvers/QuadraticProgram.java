package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/**
 * Minimize x'Hx/2 + g'x subject to lower &le; x &le; upper and rowLower &le; Ax &le; rowUpper.
 *
 * <p>The caller fills the arrays; matrices are row-major. H is positive definite, and only its
 * lower triangle is read. Bounds start infinite, and equal bounds are equalities.
 */
public final class QuadraticProgram {
  public final double[] hessian;
  public final double[] gradient;
  public final double[] lower;
  public final double[] upper;
  public final double[] rows;
  public final double[] rowLower;
  public final double[] rowUpper;

  public QuadraticProgram(int variables, int constraints) {
    hessian = new double[variables * variables];
    gradient = new double[variables];
    lower = filled(variables, Double.NEGATIVE_INFINITY);
    upper = filled(variables, Double.POSITIVE_INFINITY);
    rows = new double[constraints * variables];
    rowLower = filled(constraints, Double.NEGATIVE_INFINITY);
    rowUpper = filled(constraints, Double.POSITIVE_INFINITY);
  }

  private static double[] filled(int length, double value) {
    double[] array = new double[length];
    Arrays.fill(array, value);
    return array;
  }
}
