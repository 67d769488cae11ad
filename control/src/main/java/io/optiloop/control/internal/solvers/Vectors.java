package io.optiloop.control.internal.solvers;

/** Loops over stretches of arrays. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    return dot(a, b, a.length);
  }

  public static double dot(double[] a, double[] b, int length) {
    return dot(a, 0, b, 0, length);
  }

  static double dot(double[] a, int fromA, double[] b, int fromB, int length) {
    double sum = 0;
    for (int i = 0; i < length; i++) {
      sum += a[fromA + i] * b[fromB + i];
    }
    return sum;
  }

  /** Adds a multiple of a to b. */
  public static void add(double factor, double[] a, int fromA, double[] b, int fromB, int length) {
    if (factor != 0) {
      for (int i = 0; i < length; i++) {
        b[fromB + i] += factor * a[fromA + i];
      }
    }
  }

  /** Applies a Givens rotation to the pair (a, b). */
  static void rotate(
      double cos, double sin, double[] a, int fromA, double[] b, int fromB, int length) {
    for (int i = 0; i < length; i++) {
      double first = a[fromA + i];
      double second = b[fromB + i];
      a[fromA + i] = cos * first + sin * second;
      b[fromB + i] = cos * second - sin * first;
    }
  }

  /** Like {@link Math#hypot}, which is many times slower. */
  static double hypot(double a, double b) {
    double square = a * a + b * b;
    return square > 1e-280 && square < 1e280 ? Math.sqrt(square) : Math.hypot(a, b);
  }

  public static double largest(double[] a, int length) {
    double largest = 0;
    for (int i = 0; i < length; i++) {
      double size = Math.abs(a[i]);
      if (size > largest) {
        largest = size;
      }
    }
    return largest;
  }

  static boolean finite(double[] a) {
    for (double value : a) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  public static double clamp(double value, double lower, double upper) {
    return value < lower ? lower : value > upper ? upper : value;
  }
}
