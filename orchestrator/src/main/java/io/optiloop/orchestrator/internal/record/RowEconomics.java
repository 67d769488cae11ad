package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.plant.Actuation;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.models.internal.language.Formulas;
import io.optiloop.models.internal.language.Relation;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The objective and the constraints of one row at a time, from outputs and their own inputs. */
final class RowEconomics {
  private final ControlProblem problem;
  private final Economics economics;
  private final Formulas sides;

  /** The names that each channel's formula uses. */
  private final List<Set<String>> used = new ArrayList<>();

  /** For each constraint, the index of the side that is its limit. */
  private final int[] limits;

  private final boolean[] exact;
  private final double[] channels;
  private final double[] noises;
  private final double[] sideValues;

  RowEconomics(Setup setup) {
    problem = setup.problem();
    economics = problem.economics();
    sides = setup.sides().copy();
    channels = new double[economics.channels()];
    noises = new double[channels.length];
    sideValues = new double[2 * (channels.length - 1)];
    limits = new int[channels.length - 1];
    exact = new boolean[limits.length];
    Experiment.Objective objective = setup.filled().objective();
    used.add(
        Set.copyOf(
            Objects.requireNonNull(
                    economics.maximize() ? objective.maximize() : objective.minimize())
                .names()));
    for (int c = 0; c < limits.length; c++) {
      Relation relation = economics.constraints().get(c);
      used.add(Set.copyOf(relation.excess().names()));
      limits[c] = 2 * c + (limitIsLeft(problem, relation) ? 0 : 1);
      exact[c] = Collections.disjoint(used.get(c + 1), problem.outputNames());
    }
  }

  static boolean limitIsLeft(ControlProblem problem, Relation relation) {
    return Collections.disjoint(relation.left().names(), problem.outputNames())
        && Collections.disjoint(relation.left().names(), problem.inputNames());
  }

  /** Turns to a row. A formula with a stale output takes the inputs that this belongs to. */
  void evaluate(Row row) {
    Actuation plant = row.plant();
    evaluate(plant.positions(), plant.outputs(), row.conditions(), c -> true);
    if (!plant.stale().isEmpty()) {
      evaluate(
          plant.held(),
          plant.outputs(),
          row.before(),
          c -> !Collections.disjoint(used.get(c), plant.stale()));
    }
  }

  private void evaluate(Inputs inputs, Outputs outputs, Conditions conditions, IntPredicate taken) {
    double[] values = new double[channels.length];
    double[] both = new double[sideValues.length];
    double[] arguments = new double[inputs.size() + outputs.size() + conditions.size()];
    DoubleBuffer.wrap(arguments)
        .put(inputs.toArray())
        .put(outputs.toArray())
        .put(conditions.toArray());
    economics.evaluate(inputs, outputs.toArray(), conditions, values);
    sides.evaluate(arguments, both);
    channels[0] = taken.test(0) ? values[0] : channels[0];
    for (int c = 1; c < channels.length; c++) {
      if (taken.test(c)) {
        channels[c] = values[c];
        System.arraycopy(both, 2 * c - 2, sideValues, 2 * c - 2, 2);
        double variance = 0;
        for (int o = 0; o < outputs.size(); o++) {
          variance += Math.pow(economics.byOutput(c, o) * problem.outputs().get(o).noise(), 2);
        }
        noises[c] = Double.isFinite(variance) ? Math.sqrt(variance) : 0;
      }
    }
  }

  double objective() {
    return economics.objective(channels[0]);
  }

  /** The left and the right side of each constraint in turn. */
  double side(int index) {
    return sideValues[index];
  }

  /** In percent of the limit, or of the constraint's span if the limit is zero. */
  double[] violations() {
    return Points.of(
        limits.length, c -> 100 * economics.violation(c + 1, channels[c + 1]) / size(c));
  }

  List<Excess> excesses() {
    return IntStream.range(0, limits.length)
        .mapToObj(
            c ->
                new Excess(
                    channels[c + 1],
                    noises[c + 1],
                    Math.min(size(c), problem.scales().channels()[c + 1]),
                    exact[c]))
        .toList();
  }

  private double size(int constraint) {
    double limit = Math.abs(sideValues[limits[constraint]]);
    return limit > 0 ? limit : problem.scales().channels()[constraint + 1];
  }
}
