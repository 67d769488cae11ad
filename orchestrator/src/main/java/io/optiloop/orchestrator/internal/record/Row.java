package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.experiments.internal.plant.Actuation;
import java.util.Set;

/**
 * All that is recorded of a sample, or of a steady-state evaluation.
 *
 * @param step at which its inputs were applied
 * @param span the samples that an evaluation took; zero for a sample
 * @param conditions as they really are
 * @param before the real conditions up to this instant
 * @param plant its real inputs, and its outputs free of noise
 * @param measured a sample's readings as they arrived, or the mean of an evaluation's good ones
 */
record Row(
    long step,
    long span,
    Conditions conditions,
    Conditions before,
    Actuation plant,
    Outputs measured,
    Estimate estimate,
    Modifiers modifiers,
    Move asked,
    Move applied,
    Supervision supervision) {

  Outputs outputs() {
    return plant.outputs();
  }

  static Row ofSample(PlantReading reading, Decision made, Actuation plant) {
    return new Row(
        made.seen().step(),
        0,
        reading.conditions(),
        reading.before(),
        plant,
        reading.sample().measurements(),
        made.estimate(),
        made.modifiers(),
        made.asked(),
        made.move(),
        Supervision.of(reading, made));
  }

  /** The evaluation that ends at this sample, with the solve that it led to. */
  static Row ofEvaluation(long begun, PlantReading reading, Decision made, Inputs held) {
    Observation seen = made.seen();
    Move tried =
        new Move(seen.inputs(), seen.intended(), made.asked().outcome(), made.asked().iterations());
    return new Row(
        begun,
        seen.step() - begun,
        reading.before(),
        reading.before(),
        new Actuation(held, held, reading.outputs(), Set.of()),
        made.estimate().outputs(),
        made.estimate(),
        made.modifiers(),
        tried,
        tried,
        Supervision.of(reading, made));
  }
}
