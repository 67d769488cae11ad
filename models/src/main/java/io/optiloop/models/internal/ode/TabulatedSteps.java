package io.optiloop.models.internal.ode;

import java.util.Arrays;

/**
 * Integrates by a {@link StepSizeTable}, whose steps suit the whole operating envelope, or by
 * longer ones that {@link #adapt} has found to suit the present operating point. A step whose error
 * turns out far too large is done again: by the table, and then with error control.
 */
final class TabulatedSteps {
  private static final double MAX_ERROR = 25 * StepSizeTable.TOLERANCE;

  /** The estimate that adapted steps aim for. The table's is lower, as it rests on few trials. */
  private static final double ADAPTED_ERROR = 5 * StepSizeTable.TOLERANCE;

  private static final double MAX_STEPS = 2000;
  private static final int MAX_ATTEMPTS = 20_000;
  // A step twice as long has 32 times the error, which fades in under four time constants.
  // It gets eight, as the model may be slower elsewhere than at its first inputs.
  private static final double DECAY_MARGIN = 4;

  private final SensitivityState system;
  private final double decayTime;
  private final StepSizeTable.Row[] rows;
  private final AdaptiveSteps adaptive;
  private final SpectralRadius radius;

  /** For each row, the explicit method's and then the stiff one's. */
  private final Limit[] limits;

  private double stable;
  private boolean linearized;

  /**
   * The longest step of one method at one age, and what the steps since the last change say of it.
   */
  private static final class Limit {
    final double tabulated;
    double longest;

    /**
     * The most error that a step has had, over what it might, and over the fifth power of its
     * length.
     */
    private double excess;

    private double constant = -1;

    Limit(double tabulated) {
      this.tabulated = tabulated;
      longest = tabulated;
    }

    void note(double step, double stretch, double error) {
      excess = Math.max(excess, error / (ADAPTED_ERROR * fifth(stretch)));
      constant = Math.max(constant, error / fifth(step));
    }

    /** It shrinks only after too large an error, so that a plant at rest keeps its steps. */
    void adapt() {
      if (constant >= 0) {
        double suited = Math.min(2 * longest, 0.85 * Math.pow(ADAPTED_ERROR / constant, 0.2));
        longest = Math.max(excess > 1 ? tabulated : longest, Math.min(suited, 1e3 * tabulated));
      }
      excess = 0;
      constant = -1;
    }

    private static double fifth(double value) {
      return value * value * value * value * value;
    }
  }

  /** {@code decayTime} is the time constant with which an error fades; infinite if it does not. */
  TabulatedSteps(SensitivityState system, StepSizeTable table, double decayTime) {
    this.decayTime = decayTime;
    this.system = system;
    rows = table.rows().toArray(new StepSizeTable.Row[0]);
    adaptive = new AdaptiveSteps(system, StepSizeTable.TOLERANCE / 4);
    radius = new SpectralRadius(system);
    limits = new Limit[2 * rows.length];
    Arrays.setAll(
        limits, k -> new Limit(k % 2 == 0 ? rows[k / 2].explicit() : rows[k / 2].stiff()));
  }

  /**
   * Fits the steps to the errors that they have had since the last call. Only sensitivities stir
   * every mode, so nothing changes unless some were carried.
   */
  void adapt() {
    if (linearized) {
      stable = DormandPrince.STABLE / radius.estimate();
      for (Limit limit : limits) {
        limit.adapt();
      }
    }
    linearized = false;
  }

  /**
   * Moves from one age of the inputs to a later one; false if the rates are not finite.
   *
   * @param needed the age at which the result is next read; errors that fade before it matter less
   */
  boolean advance(double from, double to, double needed) {
    int k = 0;
    for (double age = from; age < to && system.n > 0; ) {
      while (k + 1 < rows.length && rows[k + 1].age() <= age) {
        k++;
      }
      double left = to - age;
      double stretch = Math.min(2, Math.max(1, (needed - age) / (DECAY_MARGIN * decayTime)));
      Limit limit = limits[2 * k];
      double mostStable =
          limit.longest > limit.tabulated ? Math.max(stable, rows[k].stable()) : rows[k].stable();
      double explicit = Math.ceil(left / Math.min(stretch * limit.longest, mostStable));
      double stiff = Math.ceil(left / (stretch * limits[2 * k + 1].longest));
      boolean implicit = stiff * adaptive.stiff.cost() < explicit;
      limit = implicit ? limits[2 * k + 1] : limit;
      double h = left / Math.max(1, implicit ? stiff : explicit);
      // Steps this short come from one trial's difficulty, which this trajectory need not share.
      boolean tooShort = h * MAX_STEPS < age;
      if (tooShort) {
        h = Math.min(left, age / 2);
      }
      double error =
          tooShort
              ? Double.POSITIVE_INFINITY
              : (implicit ? adaptive.stiff : adaptive.explicit).attempt(h);
      limit.note(h, stretch, error);
      double square = stretch * stretch;
      if (error <= MAX_ERROR * square * square) {
        system.accept();
      } else if (limit.longest > limit.tabulated) {
        limit.longest = limit.tabulated;
        continue;
      } else if (!adaptive.advance(h, MAX_ATTEMPTS)) {
        linearized = false;
        return false;
      }
      linearized |= system.length() > system.n;
      age = h == left ? to : age + h;
    }
    return true;
  }
}
