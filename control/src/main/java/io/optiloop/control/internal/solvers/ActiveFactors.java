package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/**
 * The factors J and R of Goldfarb and Idnani (1983), section 4: J J' is the inverse Hessian, and
 * J'N is R above zeros, where N holds the normals of the active constraints.
 */
final class ActiveFactors {
  private static final double DEPENDENT = 1e-11;

  private final int n;
  private final double[] basis; // J', so that rotations run along rows
  private final double[] triangle; // R
  private final double[] lengths;
  private final double[] image; // J' times the normal in hand
  private final double[] work;
  private double length;
  private double freeSquare;
  private int size;

  ActiveFactors(int n) {
    this.n = n;
    basis = new double[n * n];
    triangle = new double[n * n];
    lengths = new double[n];
    image = new double[n];
    work = new double[n];
  }

  /** Starts with nothing active; false if the Hessian is not positive definite. */
  boolean start(double[] hessian) {
    size = 0;
    System.arraycopy(hessian, 0, triangle, 0, n * n);
    if (!Cholesky.factor(triangle, n)) {
      return false;
    }
    Cholesky.invert(triangle, n, basis);
    return true;
  }

  int size() {
    return size;
  }

  /**
   * Takes in hand the normal of a bound (numbers below n) or of a row.
   *
   * @return whether it is independent of the active normals
   */
  boolean take(int constraint, int side, double[] rows) {
    double square = 0;
    freeSquare = 0;
    for (int i = 0; i < n; i++) {
      double value =
          constraint < n
              ? basis[i * n + constraint]
              : Vectors.dot(basis, i * n, rows, (constraint - n) * n, n);
      image[i] = side * value;
      square += value * value;
      freeSquare += i >= size ? value * value : 0;
    }
    length = Math.sqrt(square);
    return freeSquare > DEPENDENT * DEPENDENT * square;
  }

  /** How fast the constraint in hand is approached as its multiplier grows. */
  double approach() {
    return freeSquare;
  }

  /** How fast the active multipliers fall as that of the constraint in hand grows. */
  void dualDirection(double[] direction) {
    System.arraycopy(image, 0, direction, 0, size);
    backSubstitute(direction);
    for (int i = 0; i < size; i++) {
      if (Math.abs(direction[i]) * lengths[i] <= 1e-3 * DEPENDENT * length) {
        direction[i] = 0;
      }
    }
  }

  /** Makes the normal in hand the last active one. */
  void add() {
    for (int i = n - 1; i > size; i--) {
      if (image[i] != 0) {
        double both = Vectors.hypot(image[i - 1], image[i]);
        Vectors.rotate(image[i - 1] / both, image[i] / both, basis, (i - 1) * n, basis, i * n, n);
        image[i - 1] = both;
      }
    }
    for (int i = 0; i <= size; i++) {
      triangle[i * n + size] = image[i];
    }
    lengths[size++] = length;
  }

  void remove(int position) {
    size--;
    System.arraycopy(lengths, position + 1, lengths, position, size - position);
    for (int i = 0; i <= size; i++) {
      System.arraycopy(triangle, i * n + position + 1, triangle, i * n + position, size - position);
    }
    for (int i = position; i < size; i++) {
      int diagonal = i * n + i;
      double both = Vectors.hypot(triangle[diagonal], triangle[diagonal + n]);
      double cos = triangle[diagonal] / both;
      double sin = triangle[diagonal + n] / both;
      Vectors.rotate(cos, sin, triangle, diagonal, triangle, diagonal + n, size - i);
      Vectors.rotate(cos, sin, basis, i * n, basis, (i + 1) * n, n);
    }
  }

  /** The minimizer, and its multipliers, with the active constraints held at their targets. */
  void minimize(double[] gradient, double[] targets, double[] x, double[] multipliers) {
    Arrays.fill(x, 0);
    shift(targets, x);
    for (int i = 0; i < n; i++) {
      double slope = Vectors.dot(basis, i * n, gradient, 0, n);
      if (i < size) {
        multipliers[i] = work[i] + slope;
      } else {
        Vectors.add(-slope, basis, i * n, x, 0, n);
      }
    }
    backSubstitute(multipliers);
  }

  /** Adds to x the least step that changes the active constraints by these amounts. */
  void shift(double[] amounts, double[] x) {
    System.arraycopy(amounts, 0, work, 0, size);
    for (int i = 0; i < size; i++) {
      work[i] /= triangle[i * n + i];
      Vectors.add(-work[i], triangle, i * n + i + 1, work, i + 1, size - i - 1);
      Vectors.add(work[i], basis, i * n, x, 0, n);
    }
  }

  private void backSubstitute(double[] b) {
    for (int i = size - 1; i >= 0; i--) {
      double known = Vectors.dot(triangle, i * n + i + 1, b, i + 1, size - i - 1);
      b[i] = (b[i] - known) / triangle[i * n + i];
    }
  }
}
