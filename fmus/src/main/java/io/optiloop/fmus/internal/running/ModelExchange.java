package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.calls.CallFailure;
import io.optiloop.fmus.internal.calls.EventCalls;
import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.calls.ModelExchangeCalls;
import io.optiloop.fmus.internal.calls.NativeComponent;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.StepwiseIntegrator;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Integrates an FMU that gives its equations, with time, state and step events. */
final class ModelExchange extends LocalInstance {
  private static final double TOLERANCE = 1e-7;
  private static final int MAX_CLOSE_STEPS = 20_000;

  private static final int MAX_STEP_EVENTS = 10;

  /** No run is 30 years long, and exporters write a time such as 1e30 s for "never". */
  private static final double NEVER = 1e9;

  private final ModelDescription description;
  private final ModelExchangeCalls calls;
  private final EventCalls events;
  private final double tolerance;
  private final double[] state;
  private final double[] next;
  private final double[] signs; // the indicators since the last event
  private final double[] indicators;
  private double[] nominals = {};
  private StepwiseIntegrator integrator;
  private @Nullable Linearizer linearizer;
  private int[] lastSet = {};
  private double[] lastValues = {};
  private double time;
  private double size = Double.POSITIVE_INFINITY;
  private double nextEvent;
  private boolean afterEvent;
  private boolean jumped;
  private boolean ended;

  ModelExchange(
      NativeComponent component, ModelDescription description, InstanceSpec spec, InstanceLog log) {
    super(component, description, spec, log);
    this.description = description;
    calls = component.continuous();
    events = component.events().orElseThrow();
    state = new double[description.structure().stateCount()];
    next = new double[state.length];
    signs = new double[description.structure().indicators()];
    indicators = new double[signs.length];
    time = spec.start().time();
    tolerance = Math.max(spec.tolerance() < TOLERANCE ? spec.tolerance() : TOLERANCE, 1e-12);
    integrator = new StepwiseIntegrator(this::rates, nominals, tolerance);
  }

  @Override
  void begin() {
    finishEvent();
  }

  /** A jump of an input is an event: it may switch the equations. */
  @Override
  void change(int[] elements, double[] values) {
    int count = elements.length;
    if (!(Arrays.equals(elements, lastSet)
        && Arrays.equals(values, 0, count, lastValues, 0, count))) {
      event(() -> component.write(elements, values));
      lastSet = elements.clone();
      lastValues = values.clone();
    }
  }

  @Override
  void change(List<VariableValues> assignments) {
    event(() -> write(assignments));
  }

  private void event(Runnable change) {
    if (ended) {
      return;
    }
    lastSet = new int[0];
    events.enter();
    try {
      change.run();
    } catch (CallFailure e) {
      if (e.isDiscard()) {
        finishEvent();
      }
      throw e;
    }
    finishEvent();
  }

  @Override
  double advance(double from, double to) {
    double mark = time;
    int closeSteps = 0;
    // Without a cap, an indicator could cross zero and return within one step.
    double longest = signs.length > 0 ? (to - from) / 8 : to - from;
    while (time < to && !ended) {
      boolean due = nextEvent <= to + 4 * Math.ulp(to);
      double end = due ? nextEvent : to;
      boolean crossed = end - time > 4 * Math.ulp(end) ? integrate(end, longest) : arrive(end);
      log.reached(time);
      ModelExchangeCalls.Request request = complete();
      ended = request == ModelExchangeCalls.Request.TERMINATE;
      if (!ended && (crossed || request == ModelExchangeCalls.Request.EVENT || time >= nextEvent)) {
        events.enter();
        finishEvent();
      }
      if (time - mark > 1e-4 * (to - from)) {
        mark = time;
        closeSteps = 0;
      } else if (++closeSteps > MAX_CLOSE_STEPS) {
        throw log.failure("time hardly advances: its events chatter, or its rates jump.");
      }
    }
    return ended ? time : Double.NaN;
  }

  private boolean arrive(double end) {
    time = Math.max(time, end);
    return false;
  }

  /** Takes one good step towards the end; true if it stops at a state event. */
  private boolean integrate(double end, double longest) {
    size = Math.min(size, longest);
    if (afterEvent) {
      afterEvent = false;
      size = Math.max(firstStep(size), Math.min(size, 64 * Math.ulp(time)));
    }
    if (!integrator.begin(time, state, size)) {
      throw log.failure("its derivatives cannot be computed, or are not finite.");
    }
    while (true) {
      boolean last = time + 1.01 * size >= end;
      double step = last ? end - time : size;
      double error = integrator.attempt(step, next);
      if (error <= 1 && !readIndicators(time + step, next)) {
        error = Double.POSITIVE_INFINITY;
      }
      double proposed = step * integrator.growth(error);
      size = last && error <= 1 ? Math.max(size, proposed) : proposed;
      if (error <= 1) {
        boolean crossed = hasCrossed();
        double taken = crossed ? locate(step) : step;
        time = last && taken == step ? end : time + taken;
        System.arraycopy(next, 0, state, 0, state.length);
        return crossed;
      }
      if (size < 4 * Math.ulp(Math.max(Math.abs(time), 1e-6 * longest))) {
        throw log.failure("no step is short enough: its states diverge, or it discards them.");
      }
    }
  }

  /**
   * A step that keeps its trial points near the solution, where an FMU's assertions hold: no state
   * moves by more than a tenth of its size, and the step is no longer than the time in which the
   * rates change. After Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I,
   * II.4.
   */
  private double firstStep(double longest) {
    double[] slope = new double[state.length];
    double[] later = new double[state.length];
    double speed = rates(time, state, slope) ? norm(slope) : 0;
    if (speed == 0) {
      return longest;
    }
    double step = Math.min(longest, 0.1 / speed);
    double probe = step / 1000;
    Arrays.setAll(next, i -> state[i] + probe * slope[i]);
    if (!rates(time, next, later)) {
      return probe;
    }
    Arrays.setAll(later, i -> later[i] - slope[i]);
    return Math.min(step, probe * speed / norm(later));
  }

  private double norm(double[] change) {
    double largest = 0;
    for (int i = 0; i < change.length; i++) {
      largest = Math.max(largest, Math.abs(change[i]) / (Math.abs(state[i]) + 0.01 * nominals[i]));
    }
    return largest;
  }

  /** Bisects for the shortest step that crosses, and leaves its state in {@link #next}. */
  private double locate(double step) {
    double before = 0;
    double after = step;
    while (after - before > Math.max(1e-10 * step, 4 * Math.ulp(time + step))) {
      double middle = (before + after) / 2;
      if (Double.isFinite(integrator.attempt(middle, next))
          && readIndicators(time + middle, next)
          && hasCrossed()) {
        after = middle;
      } else {
        before = middle;
      }
    }
    integrator.attempt(after, next);
    return after;
  }

  private boolean rates(double at, double[] point, double[] rates) {
    return calls.moveTo(at, point) && calls.rates(rates) && Ode.finite(rates, rates.length);
  }

  private boolean readIndicators(double at, double[] point) {
    return calls.moveTo(at, point) && calls.indicators(indicators);
  }

  private boolean hasCrossed() {
    for (int i = 0; i < signs.length; i++) {
      if ((signs[i] > 0) != (indicators[i] > 0)) {
        return true;
      }
    }
    return false;
  }

  /** OpenModelica's outputs are stale unless they are read after exactly these calls. */
  private ModelExchangeCalls.Request complete() {
    calls.moveTo(time, state);
    return calls.completeStep();
  }

  /** The step that is completed after an event may itself ask for one. */
  private void finishEvent() {
    jumped = false;
    afterEvent = true;
    for (int round = 1; ; round++) {
      EventCalls.Event event = events.finish();
      ended = event.terminate();
      jumped |= event.statesChanged();
      nextEvent = event.nextTime() > time ? event.nextTime() : Double.POSITIVE_INFINITY;
      if (ended) {
        return;
      }
      if (event.nominalsChanged() || nominals.length != state.length) {
        nominals = calls.nominals();
        integrator = new StepwiseIntegrator(this::rates, nominals, tolerance);
      }
      calls.state(state);
      calls.indicators(signs);
      ModelExchangeCalls.Request request = complete();
      ended = request == ModelExchangeCalls.Request.TERMINATE;
      // Some FMUs ask after every step, and get their next event after a real one.
      if (request != ModelExchangeCalls.Request.EVENT || round == MAX_STEP_EVENTS) {
        return;
      }
      events.enter();
    }
  }

  @Override
  public double[] equations(double span) {
    if (nextEvent < NEVER && !(nextEvent > stop)) {
      throw unfit("it has time events, the first at " + Values.seconds(nextEvent));
    }
    double[] now = new double[state.length];
    boolean known = rates(time, state, now);
    for (double share : new double[] {0.0137, 0.37, 1}) {
      if (known && rates(time + share * (time + span > stop ? stop - time : span), state, next)) {
        for (int i = 0; i < now.length; i++) {
          if (Math.abs(next[i] - now[i]) > 1e-6 * Math.abs(now[i]) + 1e-12) {
            throw unfit("its equations change with time");
          }
        }
      }
    }
    // The next event comes at the FMU's time, and there is no way back before an event.
    calls.moveTo(time, state);
    linearizer = new Linearizer(component, calls, events, description, time);
    return state.clone();
  }

  private BadInputException unfit(String reason) {
    return log.refusal(
        "cannot serve as a Model Exchange model, since "
            + reason
            + ". Make that signal an input, or use a Co-Simulation FMU that can restore its"
            + " state.");
  }

  @Override
  public boolean evaluate(DerivativeRequest request) {
    try {
      set(request.inputs(), request.held());
      return isOnBranch(request.state()) && Objects.requireNonNull(linearizer).evaluate(request);
    } catch (CallFailure e) {
      if (!e.isDiscard()) {
        throw e;
      }
      return false;
    }
  }

  /** Lets the equations switch to those that hold at a state; false if the FMU cannot be there. */
  private boolean isOnBranch(double[] point) {
    if (ended
        || !Ode.finite(point, state.length)
        || (signs.length > 0 && !readIndicators(time, point))) {
      return false;
    }
    if (!hasCrossed()) {
      return true;
    }
    System.arraycopy(point, 0, state, 0, state.length);
    complete();
    events.enter();
    finishEvent();
    return !ended && !(jumped && !Arrays.equals(state, point));
  }

  /** Whether the FMU has ended the simulation. */
  boolean hasEnded() {
    return ended;
  }
}
