package io.optiloop.models.internal.language.simulation;

import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.language.code.DelayLine;
import io.optiloop.models.internal.language.code.Evaluator;
import io.optiloop.models.internal.language.code.Program;
import io.optiloop.models.internal.language.flattening.Origin;
import io.optiloop.models.internal.language.structure.SortedEquations;
import io.optiloop.models.internal.ode.Simulator;
import io.optiloop.models.internal.ode.StepObserver;
import java.util.List;

/** The numbers of one running plant, and the compiled code that reads them. */
final class PlantState {
  // A stop lies this fraction of a step beyond its switch, so that it counts as passed.
  private static final double SWITCH_MARGIN = 1e-9;

  final PlantCode code;
  final double[] states;

  /** The values of {@link PlantCode#held}. */
  final double[] held;

  final List<DelayLine> delays;
  final CompiledOde ode;
  final Simulator simulator;

  private final double[] start;
  private final Evaluator switches;
  private final double[] switchTimes;

  PlantState(PlantCode code, double[] start) {
    this.code = code;
    this.start = start;
    states = code.ode.states().stream().mapToDouble(each -> start[each.slot]).toArray();
    held = code.held.stream().mapToDouble(each -> start[each.slot]).toArray();
    delays = code.model.flat.delays.stream().map(each -> new DelayLine()).toList();
    resetDelays();
    ode = new CompiledOde(code.ode, start, delays);
    simulator = new Simulator(ode);
    switches = evaluator(code.switches, code.model.sorted.continuous);
    switchTimes = new double[code.switchCount];
  }

  /** Gives each delay a past in which it has always been where its lag is. */
  void resetDelays() {
    for (int k = 0; k < delays.size(); k++) {
      delays.get(k).reset(states[code.ode.states().indexOf(code.model.flat.delays.get(k).lag())]);
    }
  }

  Evaluator evaluator(Program program, SortedEquations sorted) {
    return new Evaluator(program, start, sorted.subroutines(delays));
  }

  /** Runs one of the plant's programs at these states and the held values. */
  void evaluate(Evaluator evaluator, double[] at, double[] results) {
    evaluator.hold(code.ode.inputSlots(), held);
    evaluator.values(at, results);
  }

  void setClock(double[] at, double seconds) {
    if (code.clocked) {
      at[at.length - 1] = seconds / code.model.timeUnit;
    }
  }

  /** The present time in seconds, if there is a clock. */
  double now() {
    return code.clocked ? states[states.length - 1] * code.model.timeUnit : 0;
  }

  static double margin(double from, double to) {
    return Math.max(SWITCH_MARGIN * (to - from), 8 * Math.ulp(to));
  }

  /** The first time from now on at which a condition on the time switches. */
  double nextSwitch(double now) {
    double next = Double.POSITIVE_INFINITY;
    if (switchTimes.length > 0) {
      evaluate(switches, states, switchTimes);
    }
    for (double time : switchTimes) {
      double seconds = time * code.model.timeUnit;
      next = seconds >= now && seconds < next ? seconds : next;
    }
    return next;
  }

  /** Moves some states from one time towards another, until the observer stops them. */
  void advance(double[] at, double from, double to, StepObserver observer) {
    if (!simulator.advance(at, held, to - from, observer)) {
      throw failure(from + simulator.reached(), simulator.failure());
    }
  }

  SimulationException failure(double seconds, String cause) {
    return new SimulationException(
        "The plant '%s' failed at %s s: %s"
            .formatted(code.model.flat.name, Origin.shown(seconds), cause));
  }
}
