package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.SimulationException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs the model beside the plant under the learnt parameters, and writes it into the rows. */
final class ModelRun {
  private final ControlProblem problem;
  private final TrainingSet set;
  private final ParameterPath path;
  private final OpenLoopTrajectory model;

  ModelRun(ControlProblem problem, TrainingSet set, ParameterPath path) {
    this.problem = problem;
    this.set = set;
    this.path = path;
    model = OpenLoopTrajectory.of(problem, path.sources());
  }

  /** The model's state at the latest row, under the present coefficients. */
  double[] state() {
    return point(Objects.requireNonNull(set.last().instant)).state();
  }

  private OpenLoopTrajectory.Point point(TrainingRow.Instant at) {
    return at.model().shifted(Points.minus(path.coefficients(), at.coefficients()));
  }

  /**
   * Adds the row of a sample. If the model cannot be computed, it stands still over that sample.
   */
  void follow(Observation seen, double[] point) {
    model.adaptSteps();
    TrainingRow.Instant before = set.size() == 0 ? null : set.last().instant;
    TrainingRow row =
        new TrainingRow(
            seen.step(), 1, point, problem.outputs().size(), path.coefficients().length);
    OpenLoopTrajectory.Point reached =
        step(before, row.time(), seen.inputs(), seen.heldConditions(), path.base())
            .or(() -> Optional.ofNullable(before).map(this::point))
            .orElseThrow(
                () ->
                    new SimulationException(
                        "the model cannot be computed at the inputs' start values. Check its start"
                            + " values."));
    write(
        row,
        new TrainingRow.Instant(
            seen.inputs(), seen.heldConditions(), path.base(), path.coefficients(), reached),
        before);
    set.add(row);
  }

  private Optional<OpenLoopTrajectory.Point> step(
      TrainingRow.@Nullable Instant before,
      double step,
      Inputs inputs,
      Conditions conditions,
      double[] base) {
    double[] vector = problem.modelInputs(inputs, conditions, path.values(base, step));
    double[] weights = path.weights(base, step);
    return (before == null
            ? model.start(vector, weights, problem.settled())
            : model.advance(point(before), vector, weights))
        .map(point -> path.withRamps(point, step));
  }

  private void write(
      TrainingRow row, TrainingRow.Instant now, TrainingRow.@Nullable Instant before) {
    row.instant = now;
    double[] outputs = now.model().outputs();
    for (int o = 0; o < outputs.length; o++) {
      double span = problem.scales().outputs()[o];
      double[] slopes = now.model().sensitivities()[o];
      row.sensitivities[o] = Points.of(slopes.length, c -> slopes[c] / span);
      row.intercepts[o] = outputs[o] / span - Vectors.dot(row.sensitivities[o], now.coefficients());
      if (before != null) {
        // Both as under this row's coefficients, so that learning is not taken for motion.
        double earlier =
            before.model().outputs()[o]
                + Vectors.dot(
                    before.model().sensitivities()[o],
                    Points.minus(now.coefficients(), before.coefficients()));
        double move = (outputs[o] - earlier) / span;
        double[] last =
            set.rows.get(set.size() - (int) (set.last().first - row.first) - 2).transients[o];
        row.transients[o][0] = set.tau * move;
        row.transients[o][1] = Math.exp(-1 / set.tau) * (last[1] + move);
      }
    }
  }

  /** Simulates the single samples again under the present coefficients; false if that fails. */
  boolean again() {
    int first = set.size() - 1;
    while (first > 0 && set.rows.get(first - 1).instant != null) {
      first--;
    }
    TrainingRow.Instant start =
        set.rows.get(first).first == 0 ? null : set.rows.get(first++).instant;
    List<TrainingRow> rows = model.rewinds() ? set.rows.subList(first, set.size()) : List.of();
    List<TrainingRow.Instant> found = new ArrayList<>();
    TrainingRow.Instant before = start;
    for (TrainingRow row : rows) {
      TrainingRow.Instant old = Objects.requireNonNull(row.instant);
      Optional<OpenLoopTrajectory.Point> reached =
          step(before, row.time(), old.inputs(), old.conditions(), old.base());
      if (reached.isEmpty()) {
        return false;
      }
      before =
          new TrainingRow.Instant(
              old.inputs(), old.conditions(), old.base(), path.coefficients(), reached.get());
      found.add(before);
    }
    for (int k = 0; k < found.size(); k++) {
      write(rows.get(k), found.get(k), k == 0 ? start : found.get(k - 1));
    }
    return true;
  }

  /** Begins a new step and ramp at the sample nearest to this one that can be simulated again. */
  long changeAt(long wanted) {
    long earliest =
        set.rows.stream().filter(row -> row.instant != null).findFirst().orElseThrow().first + 1;
    long step = model.rewinds() ? Math.max(wanted, earliest) : set.last().first + 1;
    int p = path.parameters.size();
    double[] all = path.coefficients();
    double[] folded = Points.of(all.length, c -> c < p ? 0 : all[c]);

    for (TrainingRow row : set.rows) {
      for (int o = 0; o < row.counts.length; o++) {
        row.intercepts[o] += Vectors.dot(row.sensitivities[o], folded);
        Arrays.fill(row.sensitivities[o], p, all.length, 0);
      }
      TrainingRow.Instant at = row.instant;

      if (at != null) {
        OpenLoopTrajectory.Point now = point(at);
        double[][] tangents = now.tangents().clone();
        Arrays.fill(tangents, p, all.length, new double[now.state().length]);
        double[] outputs =
            Points.of(
                row.counts.length,
                o ->
                    problem.scales().outputs()[o]
                        * (row.intercepts[o] + Vectors.dot(row.sensitivities[o], all)));
        double[][] slopes =
            Arrays.stream(now.sensitivities())
                .map(each -> Points.of(all.length, c -> c < p ? each[c] : 0))
                .toArray(double[][]::new);
        row.instant =
            new TrainingRow.Instant(
                at.inputs(),
                at.conditions(),
                Points.minus(path.distances(at.base(), (double) Math.min(row.first, step)), all),
                Points.minus(all, folded),
                new OpenLoopTrajectory.Point(now.state(), tangents, outputs, slopes));
      }
    }
    path.changeAt(step);
    return step;
  }
}
