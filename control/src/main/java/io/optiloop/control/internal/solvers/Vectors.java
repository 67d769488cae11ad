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
    // Java keeps the order of a sum, so one sum would wait for each addition in turn.
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = 0;
    for (; i < length - 3; i += 4) {
      first += a[fromA + i] * b[fromB + i];
      second += a[fromA + i + 1] * b[fromB + i + 1];
      third += a[fromA + i + 2] * b[fromB + i + 2];
      fourth += a[fromA + i + 3] * b[fromB + i + 3];
    }
    for (; i < length; i++) {
      first += a[fromA + i] * b[fromB + i];
    }
    return (first + second) + (third + fourth);
  }

  /**
   * Adds a multiple of a to b. With one index for both, the compiler can take several entries at
   * once.
   */
  public static void add(double factor, double[] a, double[] b, int length) {
    for (int i = 0; i < length; i++) {
      b[i] += factor * a[i];
    }
  }

  /** Likewise, for stretches that begin anywhere. */
  public static void add(double factor, double[] a, int fromA, double[] b, int fromB, int length) {
    if (factor != 0) {
      for (int i = 0; i < length; i++) {
        b[fromB + i] += factor * a[fromA + i];
      }
    }
  }

  /**
   * Adds multiples of the vectors from {@code first} to before {@code end} to a stretch of a sum.
   * Four share each pass over it.
   */
  public static void combine(
      double[] factors, double[][] vectors, int first, int end, double[] sum, int from, int to) {
    int k = first;
    for (; k < end - 3; k += 4) {
      double[] a = vectors[k];
      double[] b = vectors[k + 1];
      double[] c = vectors[k + 2];
      double[] d = vectors[k + 3];
      double timesA = factors[k];
      double timesB = factors[k + 1];
      double timesC = factors[k + 2];
      double timesD = factors[k + 3];
      for (int i = from; i < to; i++) {
        sum[i] += (timesA * a[i] + timesB * b[i]) + (timesC * c[i] + timesD * d[i]);
      }
    }
    for (; k < end; k++) {
      double[] a = vectors[k];
      double timesA = factors[k];
      for (int i = from; i < to; i++) {
        sum[i] += timesA * a[i];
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

  public static boolean finite(double[] a) {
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
