package io.optiloop.models.internal.loops;

import io.optiloop.models.Variable;
import io.optiloop.models.internal.ode.Ode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Equations under a continuous loop. The hold between executions may be taken as a lag of half a
 * period. The states gain that lag, the integral and the derivative's filter, where there are such.
 */
public final class LoopedOde implements Ode {
  /**
   * Where the closed loop's signals are in the open one. A negative index stands for none.
   *
   * @param inputs for each input, its place among the open ones
   * @param setPoint its place among the inputs
   * @param valve its place among the open inputs
   * @param measure its place among the open outputs
   * @param outputs for each output, its place among the open ones; the valve has none
   * @param lagged must be true if the measure jumps with the valve
   */
  public record Wiring(
      int[] inputs, int setPoint, int valve, int measure, int[] outputs, boolean lagged) {}

  private final Ode open;
  private final Pid pid;
  private final Wiring wiring;
  private final List<Variable> states;
  private final int n;
  private final int size;
  private final int reset;
  private final int filter;
  private final double[] x;
  private final double[] u;
  private final double[] f;
  private final double[] y;
  private final double[] fx;
  private final double[] fu;
  private final double[] yx;
  private final double[] yu;

  /** Gradients by the states and then the inputs. */
  private final double[] ofMeasure;

  private final double[] ofDemand;
  private final double[] ofValve;
  private final double[] row;
  private final double[] openInputs;
  private double target;

  /** The open inputs are those of the start, where the filter begins at the measure. */
  public LoopedOde(Ode open, Pid pid, Wiring wiring, double[] openInputs) {
    this.open = open;
    this.pid = pid;
    this.wiring = wiring;
    n = open.states().size();
    u = openInputs.clone();
    x = open.states().stream().mapToDouble(s -> Double.isNaN(s.start()) ? 0 : s.start()).toArray();
    f = new double[n];
    y = new double[open.outputCount()];
    fx = new double[n * n];
    fu = new double[n * u.length];
    yx = new double[y.length * n];
    yu = new double[y.length * u.length];
    List<Variable> all = new ArrayList<>(open.states());
    double range = pid.max() - pid.min();
    if (wiring.lagged) {
      all.add(state("position", pid.start(), range));
    }
    reset = pid.tuning().integral() > 0 ? all.size() : -1;
    if (reset >= 0) {
      all.add(state("integral", 0, range));
    }
    filter = pid.tuning().derivative() > 0 ? all.size() : -1;
    if (filter >= 0) {
      open.hold(u);
      open.outputs(x, y);
      all.add(state("filter", y[wiring.measure], Double.NaN));
    }
    states = List.copyOf(all);
    size = all.size();
    ofMeasure = new double[size + inputCount()];
    ofDemand = new double[ofMeasure.length];
    ofValve = new double[ofMeasure.length];
    row = new double[ofMeasure.length];
    this.openInputs = openInputs;
  }

  private Variable state(String name, double start, double nominal) {
    return new Variable(
        pid.valve() + "." + name,
        Variable.Role.STATE,
        "",
        "",
        start,
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        nominal);
  }

  @Override
  public List<Variable> states() {
    return states;
  }

  @Override
  public int inputCount() {
    return wiring.inputs.length;
  }

  @Override
  public int outputCount() {
    return wiring.outputs.length;
  }

  @Override
  public void hold(double[] inputs) {
    for (int j = 0; j < wiring.inputs.length; j++) {
      if (wiring.inputs[j] >= 0) {
        u[wiring.inputs[j]] = inputs[j];
      }
    }
    target = wiring.setPoint < 0 ? pid.firstSetPoint() : inputs[wiring.setPoint];
    open.hold(u);
  }

  /** Takes the measure, and puts the valve in its place. */
  private void enter(double[] state) {
    System.arraycopy(state, 0, x, 0, n);
    if (wiring.lagged) {
      position(state[n]);
    }
    open.outputs(x, y);
    if (!wiring.lagged) {
      position(pid.limited(demand(state)));
    }
  }

  private void position(double valve) {
    // A valve that has no value would spoil the next measure.
    u[wiring.valve] = Double.isFinite(valve) ? valve : pid.start();
    open.hold(u);
  }

  private double demand(double[] state) {
    double measured = y[wiring.measure];
    return pid.proportional(target, measured)
        + (reset < 0 ? 0 : state[reset])
        - (filter < 0 ? 0 : derivativeGain() * (measured - state[filter]));
  }

  private double derivativeGain() {
    return filter < 0
        ? 0
        : pid.tuning().gain() * pid.tuning().derivative() / pid.tuning().filterTime();
  }

  @Override
  public void rates(double[] state, double[] rates) {
    enter(state);
    open.rates(x, f);
    fillRates(state, rates);
  }

  private void fillRates(double[] state, double[] rates) {
    System.arraycopy(f, 0, rates, 0, n);
    double demand = demand(state);
    double output = pid.limited(demand);
    if (wiring.lagged) {
      rates[n] = (output - state[n]) * 2 / pid.every();
    }
    if (reset >= 0) {
      rates[reset] =
          (pid.tuning().gain() * (target - y[wiring.measure]) + output - demand)
              / pid.tuning().integral();
    }
    if (filter >= 0) {
      rates[filter] = (y[wiring.measure] - state[filter]) / pid.tuning().filterTime();
    }
  }

  @Override
  public void rates(double[] state, double[] rates, double[] byState, double[] byInput) {
    double free = linearize(state);
    open.rates(x, f, fx, fu);
    fillRates(state, rates);
    for (int i = 0; i < n; i++) {
      gradient(fx, fu, i, row);
      store(i, byState, byInput);
    }
    if (wiring.lagged) {
      combine(0, free * 2 / pid.every());
      row[n] -= 2 / pid.every();
      store(n, byState, byInput);
    }
    if (reset >= 0) {
      double rate = pid.tuning().integralRate();
      combine(-pid.tuning().gain() * rate, (free - 1) * rate);
      if (wiring.setPoint >= 0) {
        row[size + wiring.setPoint] += pid.tuning().gain() * rate;
      }
      store(reset, byState, byInput);
    }
    if (filter >= 0) {
      combine(1 / pid.tuning().filterTime(), 0);
      row[filter] -= 1 / pid.tuning().filterTime();
      store(filter, byState, byInput);
    }
  }

  /** Takes the outputs and the gradients. Returns 1 while the output follows its demand, else 0. */
  private double linearize(double[] state) {
    System.arraycopy(state, 0, x, 0, n);
    Arrays.fill(ofValve, 0);
    if (wiring.lagged) {
      position(state[n]);
      ofValve[n] = 1;
    }
    open.outputs(x, y, yx, yu);
    gradient(yx, yu, wiring.measure, ofMeasure);
    for (int k = 0; k < ofDemand.length; k++) {
      ofDemand[k] = -(pid.tuning().gain() + derivativeGain()) * ofMeasure[k];
    }
    if (reset >= 0) {
      ofDemand[reset] += 1;
    }
    if (filter >= 0) {
      ofDemand[filter] += derivativeGain();
    }
    if (wiring.setPoint >= 0) {
      ofDemand[size + wiring.setPoint] += pid.tuning().gain() * pid.tuning().weight();
    }
    double demand = demand(state);
    double free = pid.limited(demand) == demand ? 1 : 0;
    if (!wiring.lagged) {
      position(pid.limited(demand));
      for (int k = 0; k < ofValve.length; k++) {
        ofValve[k] = free * ofDemand[k];
      }
    }
    return free;
  }

  /** One row of an open Jacobian, by the closed loop's states and inputs. */
  private void gradient(double[] byState, double[] byInput, int index, double[] into) {
    System.arraycopy(byState, index * n, into, 0, n);
    Arrays.fill(into, n, size, 0);

    for (int j = 0; j < wiring.inputs.length; j++) {
      into[size + j] = wiring.inputs[j] < 0 ? 0 : byInput[index * u.length + wiring.inputs[j]];
    }
    double byValve = byInput[index * u.length + wiring.valve];
    for (int k = 0; k < into.length && byValve != 0; k++) {
      into[k] += byValve * ofValve[k];
    }
  }

  private void combine(double measure, double demand) {
    for (int k = 0; k < row.length; k++) {
      row[k] = measure * ofMeasure[k] + demand * ofDemand[k];
    }
  }

  private void store(int index, double[] byState, double[] byInput) {
    System.arraycopy(row, 0, byState, index * size, size);
    System.arraycopy(row, size, byInput, index * inputCount(), inputCount());
  }

  @Override
  public void outputs(double[] state, double[] outputs) {
    enter(state);
    open.outputs(x, y);
    fillOutputs(state, outputs);
  }

  /** Beyond a bound the valve reads as its demand, so that a limit on it keeps its slope. */
  private void fillOutputs(double[] state, double[] outputs) {
    double demand = demand(state);
    for (int o = 0; o < wiring.outputs.length; o++) {
      outputs[o] =
          wiring.outputs[o] < 0
              ? u[wiring.valve] + demand - pid.limited(demand)
              : y[wiring.outputs[o]];
    }
  }

  @Override
  public void outputs(double[] state, double[] outputs, double[] byState, double[] byInput) {
    double free = linearize(state);
    open.outputs(x, y, yx, yu);
    fillOutputs(state, outputs);
    for (int o = 0; o < wiring.outputs.length; o++) {
      if (wiring.outputs[o] < 0) {
        Arrays.setAll(row, k -> ofValve[k] + (1 - free) * ofDemand[k]);
      } else {
        gradient(yx, yu, wiring.outputs[o], row);
      }
      store(o, byState, byInput);
    }
  }

  @Override
  public Ode copy() {
    return new LoopedOde(open.copy(), pid, wiring, openInputs);
  }

  @Override
  public boolean jumps() {
    return open.jumps();
  }

  @Override
  public Optional<String> explain(double[] state) {
    enter(state);
    return open.explain(x);
  }

  @Override
  public Optional<String> explainOutputs(double[] state) {
    enter(state);
    return open.explainOutputs(x);
  }
}
