package io.optiloop.control.internal.adaptation;

import io.optiloop.control.Adaptation;
import java.util.Arrays;

/**
 * Square waves on all inputs, with the signs of mutually orthogonal Walsh functions.
 *
 * @param amplitude scaled, at the start
 * @param hold samples between changes of sign
 * @param fade the factor on the amplitude at each sample
 */
record SquareProbe(double amplitude, int hold, double fade) {
  /** A hold of most of a time constant lets the steady part of the response show. */
  static int hold(Adaptation.Loop loop) {
    return (int) Math.max(1, Math.round(0.7 * loop.timeConstant() / loop.sample()));
  }

  double[] at(long step, int inputs) {
    long phase = step / hold;
    double size = amplitude * Math.pow(fade, (double) step);
    double[] probe = new double[inputs];
    long cycle = 2L * Integer.highestOneBit(inputs);
    long code = inputs == 1 ? phase : (phase % cycle) ^ ((phase % cycle) >> 1);
    Arrays.setAll(probe, i -> Long.bitCount(code & (i + 1)) % 2 == 0 ? size : -size);
    return probe;
  }
}
