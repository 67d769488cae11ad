package io.optiloop.models.internal.loops;

/** Executes a loop at its own rate. Used by one thread. */
public final class DiscretePid {
  static final int MEMORY = 2;

  private final Pid pid;
  private double reset;
  private double filtered = Double.NaN;

  public DiscretePid(Pid pid) {
    this.pid = pid;
  }

  /** The output until the next execution. */
  public double execute(double target, double measured) {
    Pid.Tuning tuning = pid.tuning();
    filtered = Double.isNaN(filtered) ? measured : filtered;
    double slope = (measured - filtered) / (tuning.filterTime() + pid.every());
    filtered += slope * pid.every();
    double demand =
        pid.proportional(target, measured) + reset - tuning.gain() * tuning.derivative() * slope;
    double output = pid.limited(demand);
    // Back-calculation: at a bound the demand stays one proportional term beyond it.
    double share = pid.every() * tuning.integralRate();
    reset += share * tuning.gain() * (target - measured) + Math.min(1, share) * (output - demand);
    return output;
  }

  void save(double[] into, int at) {
    into[at] = reset;
    into[at + 1] = filtered;
  }

  void restore(double[] from, int at) {
    reset = from[at];
    filtered = from[at + 1];
  }
}
