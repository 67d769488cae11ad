package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.models.Variable;
import java.util.List;

/** A plant as a server offers it. Its methods are called from any thread. */
public interface ServedPlant {
  List<Variable> variables();

  /**
   * The least and the greatest value that a variable normally has; infinite where that is not
   * known.
   */
  default double[] range(int variable) {
    return new double[] {variables().get(variable).min(), variables().get(variable).max()};
  }

  /** NaN if there is no good value. */
  double read(int variable);

  void write(int variable, double value);

  /** In seconds. */
  double time();

  /** Does nothing if the plant is there already. */
  void advanceTo(double time);
}
