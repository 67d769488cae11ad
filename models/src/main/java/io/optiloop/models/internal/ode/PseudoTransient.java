package io.optiloop.models.internal.ode;

/**
 * Brings a state near to rest by implicit Euler steps that are as long as the linearization allows
 * (Kelley and Keyes, 1998). Following a front accurately through thousands of states takes
 * thousands of steps; this takes tens, but may come to rest where the true motion would oscillate.
 */
final class PseudoTransient {
  private static final int MAX_STEPS = 500;
  private static final double LONGEST = 1e12;
  private static final double NONLINEARITY = 0.1;
  private static final double NEGLIGIBLE = 1e-7;

  private PseudoTransient() {}

  /** Returns false, with the state anywhere on the way, if the steps do not grow long. */
  static boolean approach(SensitivityState system) {
    int n = system.n;
    double[] change = new double[n];
    double[] defect = new double[n];
    double h = 1e-3;
    for (int k = 0; k < MAX_STEPS; k++) {
      system.linearize(system.now, change);
      if (!system.shifted.factor(system.jacobian.entries(), h) || system.shifted.unstable()) {
        h /= 4;
        continue;
      }
      system.shifted.solve(change, 0);
      for (int i = 0; i < n; i++) {
        system.next[i] = system.now[i] + change[i];
      }
      system.evaluate(h, system.next, system.nextSlope);
      for (int i = 0; i < n; i++) {
        defect[i] = system.nextSlope[i] - change[i] / h;
      }
      system.shifted.solve(defect, 0);
      double size = system.errorNorm(change);
      double excess = system.errorNorm(defect) / (NONLINEARITY * Math.min(1, size) + NEGLIGIBLE);
      if (excess <= 1) {
        system.accept();
        if (h >= LONGEST) {
          return size <= NONLINEARITY;
        }
      }
      h *= excess <= 0.1 ? 10 : excess <= 0.5 ? 2 : excess <= 1 ? 1 : 0.25;
    }
    return false;
  }
}
