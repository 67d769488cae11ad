package io.optiloop.control.internal.loop;

import io.optiloop.models.Variable;
import java.util.List;
import java.util.Optional;

/**
 * Turns the samples of one plant into moves. It takes every sample once, in order, from one thread
 * at a time. After an exception it must not be used again.
 */
public interface Loop {
  /** Learns from a sample, and decides the inputs to apply until the next. */
  Decision step(Sample sample);

  /** Learns from a recorded sample, whose move was already made. */
  Decision observe(Sample sample, Move recorded);

  /** Learns from a row of the past, of which no decision is wanted. */
  default void recall(PastRow row) {
    observe(row.sample(), row.move());
  }

  /** The model's states that its estimates hold; empty if it estimates neither them nor outputs. */
  Optional<List<Variable>> states();
}
