package io.optiloop.models.internal.language.terms;

/** What generated code calls besides {@link Math}. A comparison with NaN is NaN, not false. */
public final class Operations {
  private Operations() {}

  public static double less(double a, double b) {
    return a < b ? 1 : a >= b ? 0 : Double.NaN;
  }

  public static double equal(double a, double b) {
    return a == b ? 1 : a < b || a > b ? 0 : Double.NaN;
  }

  public static double select(double condition, double then, double otherwise) {
    return condition == 0 ? otherwise : Double.isNaN(condition) ? condition : then;
  }

  /** Stands for a slope that may not exist, such as the square root's at zero. */
  public static double finite(double slope) {
    return Double.isFinite(slope) ? slope : 0;
  }

  /** The value of the table that {@code Table.packed()} laid out from {@code at}. */
  public static double lookup(double x, double[] held, int at) {
    int last = at + 1 + 4 * ((int) held[at] - 1);
    double inside = Math.max(held[at + 1], Math.min(held[last], x));
    int k = piece(inside, held, at);
    double d = inside - held[k];
    return held[k + 1] + d * (held[k + 2] + d * (held[k + 3] + d * cubic(held, k, last)));
  }

  public static double slope(double x, double[] held, int at) {
    int last = at + 1 + 4 * ((int) held[at] - 1);
    if (x < held[at + 1] || x > held[last]) {
      return 0;
    }
    int k = piece(x, held, at);
    double d = x - held[k];
    return held[k + 2] + d * (2 * held[k + 3] + 3 * d * cubic(held, k, last));
  }

  /** The cubic coefficient, which makes the slope meet that of the next knot. */
  private static double cubic(double[] held, int k, int last) {
    if (k == last) {
      return 0;
    }
    double width = held[k + 4] - held[k];
    return (held[k + 6] - held[k + 2] - 2 * width * held[k + 3]) / (3 * width * width);
  }

  private static int piece(double x, double[] held, int at) {
    int low = 0;
    int high = (int) held[at] - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (held[at + 1 + 4 * middle] <= x) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return at + 1 + 4 * low;
  }
}
