package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.ValueVector.Inputs;

/** The plant as a loop meets it. It starts at its first use. */
public interface LoopPlant extends AutoCloseable {
  /** A sample as it is recorded, with what really became of its move. */
  record Applied(PlantReading reading, Decision decision, Actuation actuation) {}

  /**
   * Runs up to a sample with these inputs, and measures there. A real plant may be at a later
   * sample already.
   */
  PlantReading measure(long step, Inputs inputs);

  /** Lets the decision on the last reading act. */
  Applied apply(PlantReading reading, Decision decision);

  @Override
  void close();
}
