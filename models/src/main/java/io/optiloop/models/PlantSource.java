package io.optiloop.models;

import java.util.List;

/**
 * A kind of plant, from which independent instances are started. Making a source and reading its
 * variables runs none of the plant's code. Close it after its instances.
 */
public interface PlantSource extends AutoCloseable {
  /** Names the plant in messages. */
  String name();

  /** Every numeric variable. {@link Plant} addresses them by their index in this list. */
  List<Variable> variables();

  /**
   * Starts an instance at time zero, ready to be read and stepped.
   *
   * @throws BadInputException if a value names no variable, or one that cannot be set
   * @throws SimulationException if the plant fails to start
   */
  Plant start(StartValues values);

  @Override
  default void close() {}
}
