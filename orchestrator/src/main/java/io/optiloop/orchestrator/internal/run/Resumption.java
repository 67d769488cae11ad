package io.optiloop.orchestrator.internal.run;

import io.optiloop.actors.internal.RunContext;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.record.Trajectory;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Takes the stored rows of a run, and says where it goes on. */
interface Resumption extends Trajectory.RowReader {
  /** Call it after the last row. Empty if the run is over. */
  Optional<RunContext.Advance> next();

  /** The step of a stored row, which must come after another. */
  static long step(Setup setup, double time, long after, Place place) {
    long step = Math.round(time * 1e9 / setup.sample());
    if (time != step * setup.sample() / 1e9 || step <= after || step >= setup.samples()) {
      throw Trajectory.damaged(place, "this is not the time of the next row");
    }
    return step;
  }

  static void stopIf(BooleanSupplier cancelled) {
    if (cancelled.getAsBoolean()) {
      throw new SimulationException(
          "the run was interrupted before its last stored row, and is unchanged.");
    }
  }
}
