package io.optiloop.models.internal.ode;

/**
 * Integrates with error control, explicitly until the stiff method proves cheaper. Nothing is
 * remembered between calls, so a result depends only on the state, the inputs and the interval.
 */
final class AdaptiveSteps {
  private static final int WINDOW = 256;
  private static final double CHATTERING_STEPS = 1e5;
  private static final int SLIDING_STEPS = 4096;

  final OneStepMethod explicit;
  final OneStepMethod stiff;
  private final SensitivityState system;
  private final OneStepMethod euler;
  private final JumpDetector detector;
  private final double tolerance;
  private final boolean jumps;

  private OneStepMethod method;
  private StepObserver observer = StepObserver.NONE;
  private double time;
  private double longest;
  private double step;
  private double leastStiffStep;
  private int trialInterval;
  private int untilTrial;

  AdaptiveSteps(SensitivityState system, double tolerance) {
    this.system = system;
    this.tolerance = tolerance;
    explicit = new DormandPrince(system);
    stiff = new Extrapolation(system, tolerance < 1e-7 ? 7 : 5);
    euler = new Extrapolation(system, 1);
    detector = new JumpDetector(system, tolerance);
    jumps = system.ode.jumps();
    method = explicit;
  }

  /** Returns false, with the state where it stopped, if it cannot go on or runs out of attempts. */
  boolean advance(double seconds, int maxAttempts) {
    return advance(seconds, maxAttempts, StepObserver.NONE);
  }

  /** Likewise, with steps that an observer may shorten or end. */
  boolean advance(double seconds, int maxAttempts, StepObserver observer) {
    this.observer = observer;
    method = explicit;
    time = 0;
    step = seconds;
    trialInterval = 8;
    untilTrial = trialInterval;
    if (!Ode.finite(system.slope, system.length())) {
      return false;
    }
    longest = observer.observe(0, system.now);
    double mark = 0;
    boolean wasStuck = false;
    for (int attempts = 1; time < seconds && longest > 0; attempts++) {
      tryStep(seconds);
      double least = Math.max(4 * Math.ulp(time), 1e-30 * seconds);
      if (time < seconds && step < least && !(jumps && force(16 * least, 1, seconds))) {
        return false;
      }
      if (attempts % WINDOW == 0) {
        // Rates that push the state back and forth across a jump allow no accurate step at all.
        boolean stuck =
            jumps && time - mark < WINDOW * seconds / CHATTERING_STEPS && detector.jumpAhead(step);
        boolean chatters = stuck && wasStuck;
        if (attempts > maxAttempts
            || (chatters && !force(seconds / SLIDING_STEPS, WINDOW, seconds))) {
          return false;
        }
        mark = time;
        wasStuck = stuck;
      }
    }
    return true;
  }

  /** The seconds that the last call covered. */
  double reached() {
    return time;
  }

  private void tryStep(double end) {
    double left = end - time;
    step = Math.min(step, longest);
    if (method == explicit
        && untilTrial <= 0
        && Math.min(left, longest) > 2 * stiff.cost() * step) {
      tryStiff();
      return;
    }
    boolean last = 1.01 * step >= left;
    double h = last ? left : step;
    double excess = method.attempt(h) / tolerance;
    if (excess <= 1) {
      accept(last ? end : time + h);
      untilTrial--;
    }
    step = h * OneStepMethod.growth(excess, method.order());
    if (method == stiff && step < leastStiffStep) {
      method = explicit;
      untilTrial = trialInterval;
    }
  }

  private void accept(double reached) {
    system.accept();
    time = reached;
    longest = observer.observe(time, system.now);
  }

  private void tryStiff() {
    double h = stiff.cost() * step;
    if (stiff.attempt(h) <= tolerance) {
      accept(time + h);
      step = h;
      leastStiffStep = h / 4;
      method = stiff;
    } else {
      trialInterval = Math.min(2 * trialInterval, WINDOW);
      untilTrial = trialInterval;
    }
  }

  /** Takes first-order steps whatever their error; they average the two sides of a jump. */
  private boolean force(double h, int count, double end) {
    for (int k = 0; k < count && time < end && longest > 0; k++) {
      double left = end - time;
      double taken = Math.min(h, longest);
      if (!Double.isFinite(euler.attempt(Math.min(taken, left)))) {
        return false;
      }
      accept(taken >= left ? end : time + taken);
    }
    step = h;
    return true;
  }
}
