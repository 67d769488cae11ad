package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.calls.Component;
import io.optiloop.fmus.internal.calls.EventCalls;
import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.description.Capabilities;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Steps an FMU that has a solver of its own, in steps of a size that it can take. */
final class CoSimulation extends LocalInstance {
  private static final int MAX_SUB_STEPS = 1000;
  private static final double GRID_TOLERANCE = 1e-6;

  private static final int MAX_STALLS = 20_000;

  /** What goes with a state that the FMU has saved. */
  private record Saved(PendingInputs pending, double time, double nextEvent, double ended) {}

  private final @Nullable EventCalls events;
  private final Map<Integer, Saved> saved = new HashMap<>();
  private final boolean fixed;
  private final double origin;
  private double size; // NaN until it is known, or if any size will do
  private PendingInputs pending;
  private double nextEvent = Double.POSITIVE_INFINITY;
  private double ended = Double.NaN; // when the FMU ended the simulation

  CoSimulation(
      Component component, ModelDescription description, InstanceSpec spec, InstanceLog log) {
    super(component, description, spec, log);
    Capabilities offered = description.capabilities(false);
    fixed = !offered.variableStep();
    origin = spec.start().time();
    events = component.events().orElse(null);
    pending = new PendingInputs(description.elements());
    size = Double.NaN;
    if (fixed || spec.use() != Use.SIMULATION) {
      size = description.experiment().step().orElse(Double.NaN);
    }
    if (fixed) {
      size = offered.internalStep().orElse(size);
    }
  }

  @Override
  void begin() {
    if (events != null) {
      finishEvent(events);
    }
  }

  @Override
  void change(int[] elements, double[] values) {
    if (events == null) {
      pending.put(elements, values);
    } else {
      event(() -> component.write(elements, values));
    }
  }

  @Override
  void change(List<VariableValues> assignments) {
    if (events == null) {
      assignments.forEach(given -> pending.put(variable(given.variable()), given.values()));
    } else {
      event(() -> write(assignments));
    }
  }

  private void event(Runnable change) {
    if (events != null && Double.isNaN(ended)) {
      events.enter();
      change.run();
      finishEvent(events);
    }
  }

  private void finishEvent(EventCalls calls) {
    EventCalls.Event event = calls.finish();
    nextEvent = event.nextTime() > log.time() ? event.nextTime() : Double.POSITIVE_INFINITY;
    ended = event.terminate() ? log.time() : ended;
  }

  @Override
  public void get(int[] elements, double[] values) {
    super.get(elements, values);
    pending.show(elements, values);
  }

  @Override
  public List<List<String>> getText(List<String> names) {
    return names.stream()
        .map(this::variable)
        .map(each -> pending.show(each, component.readText(each)))
        .toList();
  }

  @Override
  double advance(double from, double to) {
    if (fixed) {
      stepOnGrid(from, to);
    } else {
      stepFreely(from, to);
    }
    return ended;
  }

  private void stepFreely(double from, double to) {
    double wanted = (to - from) / size;
    if (!(wanted > 1 + GRID_TOLERANCE)) {
      doStep(from, to - from);
      return;
    }
    double length = size * Math.ceil(wanted / MAX_SUB_STEPS - GRID_TOLERANCE / MAX_SUB_STEPS);
    int count = (int) Math.ceil((to - from) / length - GRID_TOLERANCE);
    for (int i = 0; i < count && Double.isNaN(ended); i++) {
      double time = from + i * length;
      doStep(time, (i == count - 1 ? to : from + (i + 1) * length) - time);
    }
  }

  private void stepOnGrid(double from, double to) {
    if (Double.isNaN(size)) {
      size = to - from;
    }
    long last = (long) ((to - origin) / size + GRID_TOLERANCE);
    if (Math.abs((to - origin) / size - (double) last) > GRID_TOLERANCE + 1e-15 * (double) last) {
      log.warn(
          "it takes only steps of "
              + Values.seconds(size)
              + ", so between them its values are those of the step before.");
    }
    for (long k = (long) ((from - origin) / size + GRID_TOLERANCE);
        k < last && Double.isNaN(ended);
        k++) {
      doStep(origin + (double) k * size, size);
    }
  }

  /** Makes one communication step, in pieces if the FMU returns early or has time events. */
  private void doStep(double from, double length) {
    double end = from + length;
    double margin = 1e-9 * length + 4 * Math.ulp(end);
    double time = from;
    for (int stalls = 0; Double.isNaN(ended) && (time == from || end - time > margin); ) {
      log.reached(time);
      pending.sendTo(component);
      boolean due = !fixed && nextEvent < end - margin;
      double piece = due ? nextEvent - time : time == from ? length : end - time;
      Component.StepEnd result = component.doStep(time, beforeStop(time, piece));
      boolean whole = Double.isNaN(result.time());
      double reached = whole ? (due ? nextEvent : end) : result.time();
      log.reached(reached);
      if (result.terminate()) {
        ended = reached;
      } else if (result.event() || reached >= nextEvent - margin) {
        event(() -> {});
      }
      if (whole && !due) {
        return;
      }
      stalls = reached - time > margin ? 0 : stalls + 1;
      if (stalls > MAX_STALLS) {
        throw log.failure(
            "time does not advance: its events chatter, or it keeps returning early.");
      }
      time = reached;
    }
  }

  /** The sum of a time and a step may be rounded to just past the stop. */
  private double beforeStop(double time, double length) {
    double step = length;
    while (time + step > stop) {
      step = Math.min(Math.nextDown(step), stop - time);
    }
    return step;
  }

  @Override
  public void save(int slot) {
    component.save(slot);
    saved.put(slot, new Saved(pending.copy(), log.time(), nextEvent, ended));
  }

  @Override
  public void restore(int slot) {
    Saved then = Objects.requireNonNull(saved.get(slot));
    component.restore(slot);
    pending = then.pending.copy();
    nextEvent = then.nextEvent;
    ended = then.ended;
    log.reached(then.time);
  }
}
