package io.optiloop.control.internal.loop;

/** Estimates the modifiers. Called once at every sample, in order, by one thread at a time. */
public interface ModifierEstimator {
  Modifiers adapt(Observation seen, Estimate estimate);

  /** The estimate that the controller plans from, once {@link #adapt} has had this one. */
  default Estimate basis(Estimate estimate) {
    return estimate;
  }
}
