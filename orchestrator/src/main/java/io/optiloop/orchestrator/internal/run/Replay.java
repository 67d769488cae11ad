package io.optiloop.orchestrator.internal.run;

import io.optiloop.actors.internal.RunContext;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.experiments.internal.plant.LoopPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.Recorder;
import io.optiloop.orchestrator.internal.record.Trajectory;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Brings a simulated plant, its loop and the history to where a stored run ended, by the stored
 * inputs.
 */
final class Replay implements Resumption {
  private final Setup setup;
  private final LoopPlant plant;
  private final Loop loop;
  private final Recorder recorder;
  private final BooleanSupplier cancelled;
  private long step;
  private Move last;
  private boolean needed = true;

  Replay(Setup setup, LoopPlant plant, Loop loop, Recorder recorder, BooleanSupplier cancelled) {
    this.setup = setup;
    this.plant = plant;
    this.loop = loop;
    this.recorder = recorder;
    this.cancelled = cancelled;
    last = Move.start(setup.problem());
  }

  @Override
  public Optional<RunContext.Advance> next() {
    return needed ? Optional.of(new RunContext.Advance(step, last.inputs())) : Optional.empty();
  }

  @Override
  public void read(double[] row, Place place) {
    Resumption.stopIf(cancelled);
    // An evaluation's row stands for all the samples up to the next, and holds their mean.
    boolean evaluations = setup.methods().evaluates();
    long at = Resumption.step(setup, row[0], step - 1, place);
    if (at > step && !(evaluations && step > 0)) {
      throw Trajectory.damaged(place, "this is not the time of the next row");
    }
    Columns columns = recorder.columns();
    double[] inputs = columns.cells(row, setup.problem().inputNames(), name -> name);
    if (!Arrays.stream(inputs).allMatch(Double::isFinite)) {
      throw Trajectory.damaged(place, "this row lacks an input");
    }
    while (step < at) {
      show(last, null);
    }
    recorder.keep(at, row);
    show(
        columns.move(row, inputs),
        evaluations
            ? null
            : new Outputs(columns.cells(row, setup.problem().outputNames(), name -> name)));
  }

  private void show(Move recorded, @Nullable Outputs stored) {
    PlantReading reading = plant.measure(step++, last.inputs());
    Sample now = reading.sample();
    Sample shown =
        stored == null
            ? now
            : new Sample(now.step(), stored, now.readBack(), now.before(), now.conditions());
    Decision decision = loop.observe(shown, recorded);
    last = decision.move();
    needed = recorder.record(reading, decision, plant.apply(reading, decision).actuation());
  }
}
