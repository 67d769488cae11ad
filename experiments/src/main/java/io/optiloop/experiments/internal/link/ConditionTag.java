package io.optiloop.experiments.internal.link;

import java.util.DoubleSummaryStatistics;
import java.util.Map;

/**
 * A measured disturbance, a price or a limit on a server. No model can check it, so a wild value
 * must last.
 */
final class ConditionTag {
  /** The readings in a row that make a wild value believed. */
  private static final int LASTING = 3;

  final NumberTag tag;
  private final double min;
  private final double max;
  private final DoubleSummaryStatistics believed = new DoubleSummaryStatistics();
  private int run;

  /** Values outside min and max are never believed. */
  ConditionTag(NumberTag tag, double min, double max) {
    this.tag = tag;
    this.min = min;
    this.max = max;
  }

  /** NaN if it is not known. */
  double read(Map<String, TagClient.Reading> readings) {
    double value = tag.peek(readings);
    run = isWild(value) ? run + 1 : 0;
    String fault =
        Double.isNaN(value)
            ? tag.fault(readings)
            : value < min || value > max
                ? "reads " + (float) value + ", outside its min and max"
                : run > 0 && run < LASTING
                    ? "has jumped to " + (float) value + ", which is believed only if it lasts"
                    : null;
    tag.judge(readings, fault == null ? null : fault + ", so the inputs are held");
    if (fault != null) {
      return Double.NaN;
    }
    believed.accept(value);
    return value;
  }

  /** Beyond the values so far by more than their spread, and by more than half their size. */
  private boolean isWild(double value) {
    double room =
        Math.max(
            believed.getMax() - believed.getMin(),
            Math.max(-believed.getMin(), believed.getMax()) / 2);
    return room > 0 && (value < believed.getMin() - room || value > believed.getMax() + room);
  }
}
