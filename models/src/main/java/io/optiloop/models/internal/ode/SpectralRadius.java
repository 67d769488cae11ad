package io.optiloop.models.internal.ode;

import java.util.Arrays;
import java.util.SplittableRandom;

/** The fastest rate of a Jacobian, from how fast its powers grow. */
final class SpectralRadius {
  private static final int POWERS = 24;

  private final SensitivityState system;

  /** A change of the state that has a share of every mode. */
  final double[] scattered;

  private final double[] direction;
  private final double[] product;

  SpectralRadius(SensitivityState system) {
    this.system = system;
    SplittableRandom random = new SplittableRandom(0);
    scattered =
        Arrays.stream(system.scales).map(scale -> scale * random.nextDouble(-1, 1)).toArray();
    direction = new double[2 * system.n];
    product = new double[2 * system.n];
  }

  /** Of the Jacobian that the system took last. */
  double estimate() {
    int n = system.n;
    System.arraycopy(scattered, 0, direction, n, n);
    double logs = 0;
    for (int k = -POWERS / 2; k < POWERS / 2; k++) {
      system.jacobian.multiply(direction, 1, product);
      double size = 0;
      for (int i = 0; i < n; i++) {
        size = Math.max(size, Math.abs(product[n + i]) / system.scales[i]);
      }
      if (!(size > 0 && Double.isFinite(size))) {
        return 0;
      }
      for (int i = n; i < 2 * n; i++) {
        direction[i] = product[i] / size;
      }
      logs += k < 0 ? 0 : Math.log(size);
    }
    return Math.exp(2 * logs / POWERS);
  }
}
