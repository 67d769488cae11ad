package io.optiloop.orchestrator.internal.run;

import io.optiloop.actors.internal.RunContext;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.plant.InstrumentedPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.EvaluationHistory;
import io.optiloop.orchestrator.internal.record.Recorder;
import io.optiloop.orchestrator.internal.record.Trajectory;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Brings plant, loop and history to where a stored run ended, by the stored inputs. */
final class Replay implements Trajectory.RowReader {
  private final Setup setup;
  private final InstrumentedPlant plant;
  private final Loop loop;
  private final Recorder recorder;
  private final BooleanSupplier cancelled;
  private long step;
  private Move last;
  private boolean needed = true;

  Replay(
      Setup setup,
      InstrumentedPlant plant,
      Loop loop,
      Recorder recorder,
      BooleanSupplier cancelled) {
    this.setup = setup;
    this.plant = plant;
    this.loop = loop;
    this.recorder = recorder;
    this.cancelled = cancelled;
    last = Move.start(setup.problem());
  }

  /** The sample with which the run goes on; empty if it is over. */
  Optional<RunContext.Advance> next() {
    return needed ? Optional.of(new RunContext.Advance(step, last.inputs())) : Optional.empty();
  }

  @Override
  public void read(double[] row, Place place) {
    if (cancelled.getAsBoolean()) {
      throw new SimulationException(
          "the run was interrupted before its last stored row, and is unchanged.");
    }
    // An evaluation's row stands for all the samples up to the next, and holds their mean.
    boolean sparse = recorder.history() instanceof EvaluationHistory && step > 0;
    long at = Math.round(row[0] * 1e9 / setup.sample());
    if (row[0] != at * setup.sample() / 1e9
        || at < step
        || (at > step && !sparse)
        || at >= setup.samples()) {
      throw Trajectory.damaged(place, "this is not the time of the next row");
    }
    List<String> names = setup.problem().inputNames();
    double[] inputs = cells(row, names, name -> name);
    if (!Arrays.stream(inputs).allMatch(Double::isFinite)) {
      throw Trajectory.damaged(place, "this row lacks an input");
    }
    double[] probes = cells(row, names, Columns::probe);
    double[] targets = cells(row, names, Columns::target);
    while (step < at) {
      show(last, null);
    }
    recorder.keep(at, row);
    Inputs intended =
        new Inputs(
            Points.of(
                inputs.length,
                i ->
                    Double.isFinite(targets[i])
                        ? targets[i]
                        : inputs[i] - (Double.isFinite(probes[i]) ? probes[i] : 0)));
    show(
        Move.idle(new Inputs(inputs), intended),
        recorder.history() instanceof EvaluationHistory
            ? null
            : new Outputs(cells(row, setup.problem().outputNames(), name -> name)));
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
    needed =
        recorder.record(
            reading, decision, plant.actuate(reading, decision.seen().inputs(), last.inputs()));
  }

  private double[] cells(double[] row, List<String> names, UnaryOperator<String> column) {
    return names.stream()
        .map(column)
        .mapToInt(recorder.columns().names()::indexOf)
        .mapToDouble(k -> k < 0 ? Double.NaN : row[k])
        .toArray();
  }
}
