package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.description.VariableValues;
import java.util.List;

/**
 * An initialized FMU, whatever its kind and wherever it runs. Used by one thread at a time, but
 * {@link #close} may come from any. Numbers are addressed by their place in {@link
 * ModelDescription#elements()}. Failures are {@link SimulationException}s that name the FMU.
 */
public interface Instance extends AutoCloseable {
  /** Ends the Initialization Mode of an instance that was started as one of a system. */
  default void exitInitialization() {}

  /**
   * Sets inputs. The outputs of Co-Simulation follow with its next step, unless it has Event Mode.
   */
  void set(int[] elements, double[] values);

  void get(int[] elements, double[] values);

  /** Sets inputs of any type. */
  void setText(List<VariableValues> assignments);

  /** Reads all the elements of variables of any type. */
  List<List<String>> getText(List<String> variables);

  /** Returns NaN after the whole step, or else the time at which the FMU ended the simulation. */
  double step(double from, double to);

  /** As {@link Plant#settle}. */
  default boolean settle() {
    return false;
  }

  /** Keeps the state in a numbered slot of this instance. For Co-Simulation. */
  default void save(int slot) {
    throw new UnsupportedOperationException();
  }

  default void restore(int slot) {
    throw new UnsupportedOperationException();
  }

  /**
   * Gives the start state, for use as bare equations. For Model Exchange.
   *
   * @param span seconds over which the equations are checked not to change with time
   * @throws BadInputException if they do
   */
  default double[] equations(double span) {
    throw new UnsupportedOperationException();
  }

  /** Fills in the results of a request; false if they cannot be computed. */
  default boolean evaluate(DerivativeRequest request) {
    throw new UnsupportedOperationException();
  }

  @Override
  void close();
}
