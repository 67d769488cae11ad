package io.optiloop.models.internal.language.simulation;

import io.optiloop.models.internal.language.code.Evaluator;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.structure.SortedModel;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Carries out an event: the equations are solved again until no discrete variable changes. */
final class EventIteration {
  private static final int MAX_PASSES = 1000;

  private final PlantState plant;
  private final PlantCode code;
  private final List<Symbol> remembered;
  private final Evaluator monitor;
  private final Evaluator event;
  private final double[] seen;
  private final double[] results;
  private final int[] reinitStates;

  EventIteration(PlantState plant) {
    this.plant = plant;
    code = plant.code;
    SortedModel sorted = code.model.sorted;
    remembered = sorted.remembered;
    monitor = plant.evaluator(code.monitor, sorted.continuous);
    event = plant.evaluator(code.event, sorted.event);
    seen = new double[code.monitorCount];
    results = new double[code.eventCount];
    reinitStates =
        code.model.flat.reinits.stream()
            .mapToInt(each -> sorted.states.indexOf(each.state()))
            .toArray();
  }

  /** The results of {@link PlantCode#monitor}, in an array that the next call overwrites. */
  double[] monitor(double[] states) {
    plant.evaluate(monitor, states, seen);
    return seen;
  }

  /** Whether the present states and inputs would change a discrete variable. */
  boolean isDue() {
    monitor(plant.states);
    for (int k = 0; k < remembered.size(); k++) {
      if (differs(k, seen[code.present.from() + k])) {
        return true;
      }
    }
    return false;
  }

  private boolean differs(int k, double value) {
    double previous = plant.held[code.inputCount + k];
    return remembered.get(k).base.isDiscrete()
        && value != previous
        && !(Double.isNaN(value) && Double.isNaN(previous));
  }

  /** Does whatever is due at the present time, and checks the assertions. */
  void run() {
    int passes = 0;
    while (isDue()) {
      for (int k = 0; k < remembered.size(); k++) {
        if (!remembered.get(k).base.isDiscrete()) {
          plant.held[code.inputCount + k] = seen[code.present.from() + k];
        }
      }
      for (Symbol changed = pass(); changed != null; changed = pass()) {
        if (++passes > MAX_PASSES) {
          throw plant.failure(
              plant.now(),
              changed.origin.say(
                  "'"
                      + changed.name
                      + "' keeps changing at one instant. Give its condition a hysteresis."));
        }
      }
      if (++passes > MAX_PASSES) {
        throw plant.failure(plant.now(), "its events do not come to an end.");
      }
    }
    check(code.checks, seen);
  }

  /** Gives a variable that has changed, if one has. */
  private @Nullable Symbol pass() {
    plant.evaluate(event, plant.states, results);
    check(code.eventChecks, results);
    Symbol changed = null;
    for (int k = remembered.size() - 1; k >= 0; k--) {
      double value = results[code.updated.from() + k];
      changed = differs(k, value) ? remembered.get(k).base : changed;
      plant.held[code.inputCount + k] = value;
    }
    for (int k = 0; k < reinitStates.length; k++) {
      if (results[code.reinits.from() + 2 * k] == 1) {
        FlatModel.Reinit reinit = code.model.flat.reinits.get(k);
        double value = results[code.reinits.from() + 2 * k + 1];
        if (!Double.isFinite(value)) {
          throw plant.failure(plant.now(), reinit.origin().say("reinit() gives " + value + "."));
        }
        plant.states[reinitStates[k]] = value;
        changed = reinit.state();
      }
    }
    return changed;
  }

  private void check(List<PlantCode.Check> checks, double[] values) {
    for (PlantCode.Check check : checks) {
      PlantCode.Span span = check.results();
      if (values[span.from()] == 0) {
        throw plant.failure(
            plant.now(),
            check.assertion().failure(Arrays.copyOfRange(values, span.from() + 1, span.to())));
      }
    }
  }
}
