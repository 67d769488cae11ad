package io.optiloop.models;

import java.util.Optional;

/**
 * A running plant, used by one thread at a time: set inputs, step, read, in any order.
 *
 * <p>Variables are indexes into {@link PlantSource#variables()}. Arrays belong to the caller and
 * are not kept. Any method may throw {@link SimulationException}; after that only {@link #close()}
 * is allowed, and {@link #restore} where the plant can save.
 */
public interface Plant extends AutoCloseable {
  /** Sets inputs, which hold until they are set again. */
  void set(int[] variables, double[] values);

  /** Reads variables at the present time, with the present inputs. */
  void get(int[] variables, double[] values);

  /** Moves from the present time {@code from} to the later time {@code to}, both in seconds. */
  void step(double from, double to);

  /**
   * Jumps to the steady state of the present inputs, without moving the clock.
   *
   * @return false, with nothing changed, if the plant has no way there but to be stepped
   */
  default boolean settle() {
    return false;
  }

  /** Everything that {@link #restore} needs, inputs included; empty if the plant cannot do that. */
  default Optional<double[]> save() {
    return Optional.empty();
  }

  /** Returns to what {@link #save()} gave on an instance of the same source and parameters. */
  default void restore(double[] saved) {
    throw new UnsupportedOperationException("this plant cannot restore a state");
  }

  /** Frees the instance. May be called twice, and from another thread to end a call that hangs. */
  @Override
  default void close() {}
}
