package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.link.LoopState;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What an operator would ask of a sample.
 *
 * @param time when a real plant was read; null for a simulated one
 * @param readBack the inputs as the plant had them up to the sample; NaN where that is not known
 * @param advice the inputs that the controller asks for, without its probe
 * @param believed the readings that passed their checks; NaN for the others
 */
public record Supervision(
    @Nullable Instant time,
    LoopState state,
    Authority authority,
    Inputs readBack,
    Inputs advice,
    Outputs believed) {
  static Supervision of(PlantReading reading, Decision made) {
    Observation seen = made.seen();
    LoopState state = LoopState.of(seen.authority(), made.move());
    Inputs advice =
        state == LoopState.HELD
            ? new Inputs(Points.of(seen.inputs().size(), i -> Double.NaN))
            : made.asked().intended();
    return new Supervision(
        reading.time(),
        state,
        seen.authority(),
        reading.time() == null ? seen.inputs() : reading.sample().readBack(),
        advice,
        seen.measurements());
  }
}
