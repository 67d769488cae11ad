package io.optiloop.models.internal.ode;

import io.optiloop.models.Variable;
import java.util.Locale;
import java.util.Optional;

/** Integrates equations as a plant needs it: accurately, and without sensitivities. One thread. */
public final class Simulator {
  private static final double TOLERANCE = 1e-9;
  private static final int MAX_ATTEMPTS = 10_000_000;
  private static final int MANY_STATES = 1000;
  private static final double[] NO_DRIFT = {};

  private final SensitivityState system;
  private final AdaptiveSteps steps;
  private final SteadySolver steady;

  public Simulator(Ode ode) {
    system =
        new SensitivityState(
            ode, ode.states().stream().mapToDouble(Simulator::leastSize).toArray());
    steps = new AdaptiveSteps(system, TOLERANCE);
    steady = new SteadySolver(system);
  }

  /** The size below which a state's error counts as absolute. */
  private static double leastSize(Variable state) {
    if (state.nominal() > 0) {
      return state.nominal();
    }
    return 1e-3 * (Math.abs(state.start()) > 0 ? Math.min(1, Math.abs(state.start())) : 1);
  }

  /** Moves the state on; if that fails, leaves it as it was and returns false. */
  public boolean advance(double[] state, double[] inputs, double seconds) {
    return advance(state, inputs, seconds, MAX_ATTEMPTS);
  }

  /** Likewise, but only as far as the observer lets it. */
  public boolean advance(double[] state, double[] inputs, double seconds, StepObserver observer) {
    begin(state, inputs);
    return finish(steps.advance(seconds, MAX_ATTEMPTS, observer), state);
  }

  boolean advance(double[] state, double[] inputs, double seconds, int maxAttempts) {
    begin(state, inputs);
    return finish(steps.advance(seconds, maxAttempts), state);
  }

  /** Moves the state to where it would come to rest; returns false, leaving it, if nowhere. */
  public boolean settle(double[] state, double[] inputs) {
    begin(state, inputs);
    if (system.n > MANY_STATES && !PseudoTransient.approach(system)) {
      begin(state, inputs);
    }
    return finish(steady.follow(1), state);
  }

  /** The seconds that the last {@link #advance} covered before it failed. */
  public double reached() {
    return steps.reached();
  }

  /** Why the last {@link #advance} failed. */
  public String failure() {
    return undefined().orElseGet(this::fastestState);
  }

  /** The equation without a value that stopped the last {@link #advance}, if one did. */
  Optional<String> undefined() {
    return system.explain();
  }

  private String fastestState() {
    int fastest = 0;
    for (int i = 1; i < system.n; i++) {
      fastest = speed(i) > speed(fastest) ? i : fastest;
    }
    return String.format(
        Locale.ROOT,
        "'%s' changes too fast to follow: it is %.6g and moves by %.6g a second. Check its equation"
            + " for a wrong sign or a division by nearly zero.",
        system.ode.states().get(fastest).name(),
        system.now[fastest],
        system.slope[fastest]);
  }

  private double speed(int i) {
    return Math.abs(system.slope[i]) / system.size(i);
  }

  private void begin(double[] state, double[] inputs) {
    system.start(state, NO_DRIFT);
    system.hold(inputs);
  }

  private boolean finish(boolean done, double[] state) {
    if (done) {
      System.arraycopy(system.now, 0, state, 0, system.n);
    }
    return done;
  }
}
