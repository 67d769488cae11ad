package io.optiloop.control.internal.loop;

import io.optiloop.models.Variable;
import java.util.List;

/** Estimates the model's state. Called once at every sample, in order, by one thread at a time. */
public interface Estimator {
  Estimate estimate(Observation seen);

  /** The states that each estimate holds. */
  List<Variable> states();
}
