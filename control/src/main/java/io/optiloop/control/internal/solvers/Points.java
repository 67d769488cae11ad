package io.optiloop.control.internal.solvers;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Arithmetic on short vectors. Every result is a new array. */
public final class Points {
  private Points() {}

  public static double[] of(int size, IntToDoubleFunction entry) {
    double[] point = new double[size];
    Arrays.setAll(point, entry);
    return point;
  }

  public static double[] along(double[] from, double length, double[] direction) {
    return of(from.length, i -> from[i] + length * direction[i]);
  }

  public static double[] minus(double[] a, double[] b) {
    return along(a, -1, b);
  }

  /** The point this share of the way from a to b. */
  public static double[] between(double[] a, double share, double[] b) {
    return along(a, share, minus(b, a));
  }

  /** Moved along one axis. */
  public static double[] moved(double[] from, int axis, double length) {
    return of(from.length, i -> i == axis ? from[i] + length : from[i]);
  }

  /** The nearest point within the bounds 0 and 1. */
  public static double[] inside(double[] point) {
    return of(point.length, i -> Math.max(0, Math.min(1, point[i])));
  }

  public static double length(double[] a) {
    return Math.sqrt(Vectors.dot(a, a));
  }

  public static double distance(double[] a, double[] b) {
    return length(minus(a, b));
  }

  /** A step, shortened to a length if it is longer. */
  public static double[] within(double[] step, double most) {
    double share = most / Math.max(most, length(step));
    return of(step.length, i -> share * step[i]);
  }
}
