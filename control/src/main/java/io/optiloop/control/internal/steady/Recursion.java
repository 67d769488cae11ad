package io.optiloop.control.internal.steady;

import java.util.Map;
import java.util.stream.IntStream;
import org.hipparchus.linear.RealMatrix;

/** An iteration near its fixed point. Its matrix is {@code fixed + gain*byGain}. */
public record Recursion(RealMatrix fixed, RealMatrix byGain) {
  private static final int GAINS_TRIED = 100;

  private static final int SQUARINGS = 24;

  public RealMatrix matrix(double gain) {
    return fixed.add(byGain.scalarMultiply(gain));
  }

  /**
   * The factor by which the error shrinks in each iteration: the spectral radius. It is read from a
   * high power's norm, since Hipparchus's QR iteration fails on the repeated eigenvalues here.
   */
  public double radius(double gain) {
    RealMatrix power = matrix(gain);
    double radius = 1;
    for (int k = 0; k <= SQUARINGS; k++) {
      double norm = power.getFrobeniusNorm();
      if (norm < 1e-150) {
        return 0;
      }
      radius *= Math.pow(norm, Math.pow(2, -k));
      power = power.scalarMultiply(1 / norm).power(2);
    }
    return radius;
  }

  /** The gain below which the iteration converges, looked for up to 2; zero if there is none. */
  public double gainLimit() {
    double step = 2.0 / GAINS_TRIED;
    double stable = 0;
    for (int k = 1; k < GAINS_TRIED && radius(k * step) < 1; k++) {
      stable = k * step;
    }
    for (int halving = 0; halving < 20; halving++) {
      step /= 2;
      stable += radius(stable + step) < 1 ? step : 0;
    }
    return stable;
  }

  /** The gain up to 1 that converges fastest. */
  public double bestGain() {
    double most = Math.min(1, gainLimit());
    return IntStream.rangeClosed(1, GAINS_TRIED)
        .mapToObj(k -> most * k / GAINS_TRIED)
        .map(gain -> Map.entry(radius(gain), gain))
        .min(Map.Entry.comparingByKey())
        .orElseThrow()
        .getValue();
  }
}
