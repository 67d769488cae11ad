package io.optiloop.control.internal.dmc;

import java.util.ArrayDeque;
import java.util.Deque;

/** Turns one output's mismatches between measurement and uncorrected model into its bias. */
final class BiasFilter {
  private final DmcSettings.Filter kind;
  private final int length;
  private final Deque<Double> window = new ArrayDeque<>();
  private double bias;
  private boolean begun;

  BiasFilter(DmcSettings.Filter kind, int length) {
    this.kind = kind;
    this.length = length;
  }

  /** Passes over a missing value. The first one is taken whole, whatever the filter. */
  void add(double mismatch) {
    if (!Double.isFinite(mismatch)) {
      return;
    }
    bias =
        switch (kind) {
          case FULL -> mismatch;
          case FIRST_ORDER ->
              begun ? bias - Math.expm1(-1.0 / length) * (mismatch - bias) : mismatch;
          case MOVING_AVERAGE -> average(mismatch);
        };
    begun = true;
  }

  private double average(double mismatch) {
    window.addLast(mismatch);
    double leaving = window.size() > length ? window.removeFirst() : bias;
    return bias + (mismatch - leaving) / window.size();
  }

  double bias() {
    return bias;
  }
}
