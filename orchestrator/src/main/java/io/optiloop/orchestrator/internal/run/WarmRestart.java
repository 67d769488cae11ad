package io.optiloop.orchestrator.internal.run;

import io.optiloop.actors.internal.RunContext;
import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.InputMode;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.PastRow;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.loop.RowSelection;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.link.Anchor;
import io.optiloop.experiments.internal.link.LoopState;
import io.optiloop.experiments.internal.plant.Actuation;
import io.optiloop.experiments.internal.plant.LivePlant;
import io.optiloop.experiments.internal.plant.LoopPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.Recorder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes up a real plant's run. Every stored row goes into the history, and the loop relearns from a
 * bounded choice of them.
 */
final class WarmRestart implements Resumption {
  private final Setup setup;
  private final ControlProblem problem;
  private final LivePlant plant;
  private final Loop loop;
  private final Recorder recorder;
  private final Columns columns;
  private final List<Anchor> anchors;
  private final BooleanSupplier cancelled;
  private final RowSelection selection;
  private double @Nullable [] last;
  private long step = -1;

  WarmRestart(
      Setup setup,
      LivePlant plant,
      Loop loop,
      Recorder recorder,
      List<Anchor> anchors,
      BooleanSupplier cancelled) {
    this.setup = setup;
    this.plant = plant;
    this.loop = loop;
    this.recorder = recorder;
    this.anchors = anchors;
    this.cancelled = cancelled;
    problem = setup.problem();
    columns = recorder.columns();
    selection = new RowSelection(problem);
  }

  @Override
  public void read(double[] row, Place place) {
    Resumption.stopIf(cancelled);
    long at = Resumption.step(setup, row[0], step, place);
    if (!setup.methods().evaluates()) {
      take(row, Objects.requireNonNullElse(last, row), at, 0);
    } else if (last != null) {
      // An evaluation's row has the time at which it began, so the next row says when it ended.
      take(last, last, at, at - step);
    }
    last = row;
    step = at;
  }

  private void take(double[] row, double[] before, long at, long span) {
    double[] inputs = inputs(row);
    Inputs readBack =
        new Inputs(
            span > 0
                ? inputs
                : columns.names().contains(Columns.STATE) && !Double.isNaN(cell(row, Columns.STATE))
                    ? columns.cells(row, problem.inputNames(), Columns::readBack)
                    : inputs(before));
    Conditions conditions = conditions(row, at);
    Outputs measured = new Outputs(columns.cells(row, problem.outputNames(), name -> name));
    boolean known =
        Stream.of(inputs, readBack.toArray(), conditions.toArray())
            .flatMapToDouble(Arrays::stream)
            .allMatch(Double::isFinite);
    double state = cell(row, Columns.STATE);
    boolean controlled =
        span > 0
            || ((Double.isNaN(state) || state == LoopState.CONTROLLING.ordinal())
                && cell(row, Columns.CONTROLLER_STATUS) != Outcome.HELD.ordinal());
    Sample sample =
        new Sample(at, measured, readBack, conditions, conditions)
            .under(authority(row, controlled), List.of());
    Move move =
        state == LoopState.ADVISING.ordinal()
            ? Move.idle(new Inputs(inputs), new Inputs(inputs))
            : columns.move(row, inputs);
    if (known) {
      selection.add(new PastRow(sample, move, span > 0));
    }
    Outputs outputs = outputs(row, known);
    Observation seen =
        new Observation(
            at, readBack, span > 0 ? move.intended() : readBack, conditions, conditions, outputs);
    recorder.restore(
        new LoopPlant.Applied(
            new PlantReading(sample, outputs, conditions, conditions),
            Decision.none(seen).applying(move),
            new Actuation(readBack, move.inputs(), outputs, Set.of())),
        span,
        row);
  }

  private double cell(double[] row, String column) {
    return columns.cells(row, List.of(column), name -> name)[0];
  }

  /**
   * As the plant had them from the row on. Earlier releases did not store that where a run only
   * advised.
   */
  private double[] inputs(double[] row) {
    boolean advises = columns.names().contains(Columns.position(problem.inputNames().get(0)));
    double[] own = columns.cells(row, problem.inputNames(), name -> name);
    double[] real = columns.cells(row, problem.inputNames(), Columns::position);
    return Points.of(own.length, i -> advises ? real[i] : own[i]);
  }

  /** As the loop knew them. */
  private Conditions conditions(double[] row, long at) {
    double[] stored = columns.cells(row, problem.conditionNames(), name -> name);
    return new Conditions(
        Points.of(
            stored.length,
            c -> {
              ExogenousSignal signal = problem.conditions().get(c);
              return signal.kind() == ExogenousSignal.Kind.UNMEASURED
                  ? signal.start()
                  : columns.names().contains(signal.name())
                      ? stored[c]
                      : setup.timelines().get(c).at(at * setup.sample());
            }));
  }

  /** As {@link LivePlant} scored them. */
  private Outputs outputs(double[] row, boolean known) {
    double[] read = columns.cells(row, problem.outputNames(), name -> name);
    double[] valid = columns.cells(row, problem.outputNames(), Columns::valid);
    double[] estimates = columns.cells(row, problem.outputNames(), Columns::estimate);
    return new Outputs(
        Points.of(
            read.length,
            o ->
                !known
                    ? Double.NaN
                    : Double.isNaN(read[o]) || valid[o] == 0 ? estimates[o] : read[o]));
  }

  private Authority authority(double[] row, boolean controlled) {
    double[] modes = columns.cells(row, problem.inputNames(), Columns::mode);
    return new Authority(
        controlled ? Authority.Action.RECALL : Authority.Action.HOLD,
        IntStream.range(0, modes.length)
            .mapToObj(
                i ->
                    Authority.Access.of(
                        Double.isNaN(modes[i])
                            ? InputMode.AUTO
                            : InputMode.values()[(int) modes[i]],
                        problem.inputs().get(i)))
            .toList());
  }

  @Override
  public Optional<RunContext.Advance> next() {
    if (last != null && setup.methods().evaluates()) {
      take(last, last, ++step, 1);
    }
    if (recorder.history().count() >= setup.samples()) {
      return Optional.empty();
    }
    List<PastRow> rows = selection.rows();
    for (PastRow row : rows) {
      Resumption.stopIf(cancelled);
      loop.recall(row);
    }
    if (last != null) {
      plant.resume(step, anchors);
      recorder.notice(
          step + 1,
          new Event(
              "loop",
              Event.Kind.RESUMED,
              "The run is resumed, and has learnt again from %s of its %s rows."
                  .formatted(rows.size(), recorder.history().rows()),
              step + 1));
    }
    return Optional.of(new RunContext.Advance(step + 1, Move.start(problem).inputs()));
  }
}
