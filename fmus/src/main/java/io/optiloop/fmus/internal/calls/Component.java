package io.optiloop.fmus.internal.calls;

import io.optiloop.fmus.internal.description.FmuVariable;
import java.util.List;
import java.util.Optional;

/**
 * An instantiated FMU, at the level of single FMI calls and whatever its version. Numbers are
 * addressed by their place in {@link ModelDescription#elements()}.
 */
public interface Component extends AutoCloseable {
  /**
   * How a step of Co-Simulation ended.
   *
   * @param time that it reached; NaN after the whole step
   * @param event whether it asks for Event Mode
   * @param terminate whether it ends the simulation
   */
  record StepEnd(double time, boolean event, boolean terminate) {
    static final StepEnd WHOLE = new StepEnd(Double.NaN, false, false);
  }

  void write(int[] elements, double[] values);

  void read(int[] elements, double[] values);

  void writeText(FmuVariable variable, List<String> values);

  List<String> readText(FmuVariable variable);

  /** Enters or leaves the mode in which structural parameters are set. */
  default void configure(boolean enter) {}

  /**
   * The stop time is NaN to declare none, and the tolerance to leave it to the FMU.
   *
   * @param parameters sets the start values. It is run as late as the standard allows, since 20-sim
   *     puts back its own in fmi2SetupExperiment
   */
  void enterInitialization(double time, double stop, double tolerance, Runnable parameters);

  void exitInitialization();

  StepEnd doStep(double time, double size);

  /** Empty for Co-Simulation that handles its own events. */
  default Optional<EventCalls> events() {
    return Optional.empty();
  }

  void save(int slot);

  void restore(int slot);

  @Override
  void close();
}
