package io.optiloop.models.internal.ode;

/** Watches an integration, at its start and after each step that is taken. */
public interface StepObserver {
  StepObserver NONE = (elapsed, state) -> Double.POSITIVE_INFINITY;

  /**
   * Sees the state, which it must not change or keep.
   *
   * @return the seconds that the next step may take at most; zero ends the integration here
   */
  double observe(double elapsed, double[] state);
}
