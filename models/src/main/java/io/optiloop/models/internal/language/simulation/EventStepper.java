package io.optiloop.models.internal.language.simulation;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.language.code.DelayLine;
import io.optiloop.models.internal.ode.StepObserver;
import java.util.Arrays;

/**
 * Steps a plant and looks at it after each step of the integrator. It finds where a relation
 * switches, keeps the past of delays, and renews the guesses of algebraic loops.
 */
final class EventStepper implements StepObserver {
  // Steps begin at this share of the interval and grow, so that nothing is stepped over unseen.
  private static final double FIRST_STEP = 1e-5;
  private static final double GROWTH = 3;
  private static final double CAUTION = 0.25;
  private static final double LEAST_STEP = 1e-7;
  private static final double LOCATED = 1e-12;
  private static final double NEGLIGIBLE_GAP = 1e-12;

  private final PlantState plant;
  private final PlantCode code;
  private final EventIteration events;
  private final double unit;
  private final long mostEvents = Limit.EVENTS.value();

  /** The relations, and then the last break out of each delay, as they were at the run's start. */
  private final double[] signature;

  private final double[] probe;
  private final double[] unswitched;
  private final double[] gaps;
  private final double[] slopes;
  private double unswitchedTime;
  private double switchedTime;
  private double lastStep;
  private double from;
  private double to;
  private double interval;

  /** The lowest derivative of a state that may jump where the run begins. */
  private int order;

  EventStepper(PlantState plant, EventIteration events) {
    this.plant = plant;
    this.events = events;
    code = plant.code;
    unit = code.model.timeUnit;
    signature = new double[code.relations.count() + plant.delays.size()];
    probe = new double[plant.states.length];
    unswitched = new double[probe.length];
    gaps = new double[code.curvedGaps.count()];
    slopes = new double[gaps.length];
  }

  void step(double start, double end) {
    interval = end - start;
    double margin = PlantState.margin(start, end);
    long count = 0;
    order = 1;
    for (double now = start; now < end; ) {
      from = now;
      to = Math.min(end, Math.min(plant.nextSwitch(now), nextBreak()) + margin);
      switchedTime = Double.NaN;
      plant.advance(plant.states, from, to, this);
      boolean switched = !Double.isNaN(switchedTime);
      now = switched ? locate(margin) : to;
      plant.setClock(plant.states, now);
      order = switched ? orderAt(now) : 1;
      events.run();
      if (switched && ++count > mostEvents) {
        throw plant.failure(
            now,
            "it has had over "
                + mostEvents
                + " events in one step. If a condition switches back and forth, give it a"
                + " hysteresis; otherwise raise OPTILOOP_MAX_EVENTS.");
      }
    }
  }

  /** When a break next comes out of a delay, if the delays stay as long as they are. */
  private double nextBreak() {
    double next = Double.POSITIVE_INFINITY;
    double[] seen = plant.delays.isEmpty() ? gaps : events.monitor(plant.states);
    for (int k = 0; k < plant.delays.size(); k++) {
      double duration = seen[code.delays.from() + 3 * k + 1];
      double time = plant.delays.get(k).nextBreak(from / unit - duration);
      // The run that is about to begin may itself begin with a break.
      time = order <= DelayLine.MAX_ORDER ? Math.min(time, from / unit) : time;
      next = Math.min(next, Math.max(from, (time + duration) * unit));
    }
    return next;
  }

  /** Each pass through a delay and a state makes a break one order smoother. */
  private int orderAt(double time) {
    double[] seen = events.monitor(plant.states);
    int lowest = Integer.MAX_VALUE;
    for (int k = 0; k < signature.length; k++) {
      double now = mark(seen, time, k);
      int delay = k - code.relations.count();
      if (now != signature[k]) {
        lowest = Math.min(lowest, delay < 0 ? 1 : plant.delays.get(delay).order(now) + 1);
      }
    }
    return lowest;
  }

  @Override
  public double observe(double elapsed, double[] state) {
    double time = elapsed == to - from ? to : from + elapsed;
    System.arraycopy(state, 0, probe, 0, probe.length);
    double[] seen = look(time);
    if (elapsed == 0) {
      begin(seen);
    } else if (hasSwitched(seen, time)) {
      switchedTime = time;
      return 0;
    }
    double longest = Math.max(LEAST_STEP * interval, longestStep(seen, time - unswitchedTime));
    keep(seen, time);
    for (int k = 0; k < plant.delays.size(); k++) {
      double duration = seen[code.delays.from() + 3 * k + 1] * unit;
      longest = Math.min(longest, 0.9 * duration);
      longest =
          Math.min(longest, Math.max(1e-4 * duration, plant.delays.get(k).longestStep() * unit));
    }
    return Math.max(longest, LOCATED * interval);
  }

  private double[] look(double time) {
    plant.setClock(probe, time);
    return events.monitor(probe);
  }

  private void begin(double[] seen) {
    unswitchedTime = from;
    lastStep = 0;
    for (int k = 0; k < plant.delays.size(); k++) {
      int at = code.delays.from() + 3 * k;
      plant.delays.get(k).begin(from / unit, seen[at], order, seen[at + 2]);
    }
    Arrays.setAll(signature, k -> mark(seen, from, k));
  }

  private double mark(double[] seen, double time, int k) {
    int delay = k - code.relations.count();
    return delay < 0
        ? seen[code.relations.from() + k]
        : plant.delays.get(delay).lastBreak(time / unit - seen[code.delays.from() + 3 * delay + 1]);
  }

  private boolean hasSwitched(double[] seen, double time) {
    for (int k = 0; k < signature.length; k++) {
      double now = mark(seen, time, k);
      if (now != signature[k] && !(Double.isNaN(now) && Double.isNaN(signature[k]))) {
        return true;
      }
    }
    return false;
  }

  /** Takes the probe as the latest point at which nothing has switched. */
  private void keep(double[] seen, double time) {
    System.arraycopy(probe, 0, unswitched, 0, probe.length);
    unswitchedTime = time;
    for (int k = 0; k < plant.delays.size(); k++) {
      plant.delays.get(k).add(time / unit, seen[code.delays.from() + 3 * k]);
    }
    int first = code.inputCount + code.present.count();
    for (int k = 0; k < code.guesses.count(); k++) {
      double value = seen[code.guesses.from() + k];
      plant.held[first + k] = Double.isFinite(value) ? value : plant.held[first + k];
    }
    plant.ode.hold(plant.held);
  }

  /** A step in which no gap, as curved as it now is, could go through zero and come back. */
  private double longestStep(double[] seen, double step) {
    if (gaps.length == 0 && plant.delays.isEmpty()) {
      return Double.POSITIVE_INFINITY;
    }
    double longest = step == 0 ? FIRST_STEP * interval : GROWTH * step;
    for (int k = 0; k < gaps.length; k++) {
      double gap = seen[code.curvedGaps.from() + k];
      double slope = (gap - gaps[k]) / step;
      if (lastStep > 0) {
        double curvature = 2 * (slope - slopes[k]) / (step + lastStep);
        double toZero = Math.sqrt((Math.abs(gap) + NEGLIGIBLE_GAP) / Math.abs(curvature));
        double toTurn = Math.abs(slope / curvature + step / 2);
        double safe = CAUTION * Math.max(toZero, toTurn);
        longest = safe < longest ? safe : longest;
      }
      gaps[k] = gap;
      slopes[k] = slope;
    }
    lastStep = step;
    return longest;
  }

  /** Halves the step in which something switched, and leaves the states just after the switch. */
  private double locate(double margin) {
    double width = Math.max(LOCATED * interval, 4 * Math.ulp(switchedTime));
    // A condition on the time switches just before the stop that was made for it.
    double time = switchedTime - 2 * margin;
    boolean timed = switchedTime == to && time > unswitchedTime;
    while (switchedTime - unswitchedTime > width) {
      time = timed ? time : (unswitchedTime + switchedTime) / 2;
      System.arraycopy(unswitched, 0, probe, 0, probe.length);
      plant.advance(probe, unswitchedTime, time, StepObserver.NONE);
      double[] seen = look(time);
      if (hasSwitched(seen, time)) {
        switchedTime = time;
        System.arraycopy(probe, 0, plant.states, 0, probe.length);
      } else {
        keep(seen, time);
        if (timed) {
          break;
        }
      }
      timed = false;
    }
    return switchedTime;
  }
}
