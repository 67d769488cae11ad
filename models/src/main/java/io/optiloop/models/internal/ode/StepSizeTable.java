package io.optiloop.models.internal.ode;

import io.optiloop.models.internal.prediction.Binding;
import java.util.ArrayList;
import java.util.List;

/**
 * The longest step that each method may take, by the age of the inputs: the seconds since they last
 * changed. It is the same for every plan, which makes predictions smooth in the plan.
 */
record StepSizeTable(List<Row> rows) {
  /** The estimate that a step may have. The result that is kept is of one order more. */
  static final double TOLERANCE = 4e-6;

  private static final double MAX_AGE_SAMPLES = 4096;
  private static final int MAX_ROWS = 100;
  private static final int MAX_ATTEMPTS = 1000;
  private static final double[] NO_DRIFT = {};

  /**
   * The steps from an age until that of the next row.
   *
   * @param stable the longest explicit step that is stable, however inaccurate
   */
  record Row(double age, double explicit, double stable, double stiff) {
    Row atMost(Row other) {
      return new Row(
          age,
          Math.min(explicit, other.explicit),
          Math.min(stable, other.stable),
          Math.min(stiff, other.stiff));
    }
  }

  /** Follows the envelope's trials, and at ever greater ages finds the steps that suit them all. */
  static StepSizeTable of(Ode ode, OperatingEnvelope envelope, Binding binding) {
    double sample = binding.sample();
    List<Transient> transients = new ArrayList<>();
    for (OperatingEnvelope.Trial trial : envelope.trials()) {
      transients.add(new Transient(ode, envelope, trial, binding.manipulated()));
    }
    List<Row> found = new ArrayList<>();
    double age = 0;
    double explicit = 8 * sample;
    double stiff = 8 * sample;
    while (!transients.isEmpty() && age < MAX_AGE_SAMPLES * sample && found.size() < MAX_ROWS) {
      double fastest = 0;
      for (Transient each : transients) {
        fastest = Math.max(fastest, each.fastestRate());
      }
      double stable = DormandPrince.STABLE / fastest;
      explicit = Math.min(explicit, stable);
      for (Transient each : transients) {
        explicit = each.shorten(each.steps.explicit, explicit);
        stiff = each.shorten(each.steps.stiff, stiff);
      }
      found.add(new Row(age, explicit, stable, stiff));
      double stretch = Math.max(explicit, age / 2);
      transients.removeIf(each -> !each.advance(stretch));
      age += stretch;
      explicit = Math.min(2 * explicit, 8 * sample + age);
      stiff = Math.min(3 * stiff, 8 * sample + age);
    }
    List<Row> rows = new ArrayList<>();
    for (int k = 0; k < found.size(); k++) {
      rows.add(found.get(k).atMost(found.get(Math.min(k + 1, found.size() - 1))));
    }
    return new StepSizeTable(rows);
  }

  /** One trial under way, with sensitivities like those that predictions and estimates carry. */
  private static final class Transient {

    private final SensitivityState system;
    private final AdaptiveSteps steps;
    private final double[] inputs;
    private final SpectralRadius radius;

    Transient(Ode ode, OperatingEnvelope envelope, OperatingEnvelope.Trial trial, int manipulated) {
      system = new SensitivityState(ode, envelope.scales());
      steps = new AdaptiveSteps(system, TOLERANCE);
      inputs = trial.inputs();
      radius = new SpectralRadius(system);
      system.start(trial.state(), NO_DRIFT);
      for (int j = 0; j < manipulated; j++) {
        system.addColumn(j, envelope.ranges()[j]);
      }
      int at = system.addColumn(SensitivityState.UNFORCED, 1);
      System.arraycopy(radius.scattered, 0, system.now, at, system.n);
    }

    boolean advance(double seconds) {
      system.hold(inputs);
      return steps.advance(seconds, MAX_ATTEMPTS);
    }

    /** Shortens a step until its error is small. A trial that no step suits is left to recovery. */
    double shorten(OneStepMethod method, double longest) {
      system.hold(inputs);
      for (double h = longest; h > 1e-12 * longest; ) {
        double excess = method.attempt(h) / TOLERANCE;
        if (excess <= 1) {
          return h;
        }
        h *= Math.max(0.5, 0.95 * Math.pow(excess, -1.0 / method.order()));
      }
      return longest;
    }

    double fastestRate() {
      system.hold(inputs);
      return radius.estimate();
    }
  }
}
