package io.optiloop.control.internal.adaptation.gp;

import java.util.Arrays;

/** Page's (1954) two-sided cumulative sum of one output's standardized prediction errors. */
final class ChangeDetector {
  /**
   * By Siegmund's formula, white noise raises an alarm once in some 10^8 readings. The room is for
   * errors that are not white, as after a long move.
   */
  private static final double SLACK = 0.75;

  private static final double THRESHOLD = 12;

  /** No single reading raises the alarm. */
  private static final double LARGEST = THRESHOLD * 2 / 3;

  private final double[] sums = new double[2];
  private final long[] onsets = new long[2];

  /** Returns the sample at which the errors began to add up; the largest long without an alarm. */
  long take(double error, long step, int every) {
    long onset = Long.MAX_VALUE;
    for (int side = 0; side < 2; side++) {
      double signed = Math.min(LARGEST, side == 0 ? error : -error);
      // An error that outweighs all before it dates the change better than they do.
      onsets[side] = signed - SLACK > 2 * sums[side] ? step - every / 2 : onsets[side];
      sums[side] = Math.max(0, sums[side] + signed - SLACK);
      onset = sums[side] > THRESHOLD ? onsets[side] : onset;
    }
    return onset;
  }

  void reset() {
    Arrays.fill(sums, 0);
  }
}
