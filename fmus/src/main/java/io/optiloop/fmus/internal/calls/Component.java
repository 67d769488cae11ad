package io.optiloop.fmus.internal.calls;

import io.optiloop.fmus.internal.description.FmuVariable;
import java.util.List;

/**
 * An instantiated FMU, at the level of single FMI calls and whatever its version. Numbers are
 * addressed by their place in {@link ModelDescription#elements()}.
 */
public interface Component extends AutoCloseable {
  void write(int[] elements, double[] values);

  void read(int[] elements, double[] values);

  void writeText(FmuVariable variable, List<String> values);

  List<String> readText(FmuVariable variable);

  /** Enters or leaves the mode in which structural parameters are set. */
  default void configure(boolean enter) {}

  /** Declares no stop time. The tolerance is NaN to leave it to the FMU. */
  void enterInitialization(double time, double tolerance);

  void exitInitialization();

  /** Returns NaN after a whole step, or else the time at which the FMU ended the simulation. */
  double doStep(double time, double size);

  void save(int slot);

  void restore(int slot);

  @Override
  void close();
}
