package io.optiloop.control.internal.solvers;

/** The kernel of both Gaussian processes: k(a, b) = exp(-|a - b|^2 / (2 length^2)). */
public record SquaredExponential(double length) {

  public double at(double[] a, double[] b) {
    return faded(a, b, 0);
  }

  /** The kernel times a factor, which is given by its logarithm. */
  public double faded(double[] a, double[] b, double logFactor) {
    double exponent = -squaredDistance(a, b) / (2 * length * length) + logFactor;
    // Products of still smaller numbers are subnormal, and processors are very slow on those.
    return exponent < -200 ? 0 : Math.exp(exponent);
  }

  /** The prior variance of each component of the gradient. */
  public double slopeVariance() {
    return 1 / (length * length);
  }

  public static double squaredDistance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
  }
}
