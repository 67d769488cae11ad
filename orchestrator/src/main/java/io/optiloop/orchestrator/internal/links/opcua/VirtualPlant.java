package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.experiments.internal.plant.AnalyserDelay;
import io.optiloop.experiments.internal.plant.Noise;
import io.optiloop.experiments.internal.plant.RunningPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.SimulationException;
import io.optiloop.models.Variable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An experiment's plant on its own, for a server: with its disturbances, and with the noise, faults
 * and gaps of its measurements drawn anew at each sample time. An analyser shows each result after
 * its delay, until the next. It runs on past the experiment's end.
 */
public final class VirtualPlant implements ServedPlant, AutoCloseable {
  private final Setup setup;
  private final RunningPlant plant;
  private final Noise noise;
  private final List<Variable> variables;
  private final Noise.Distortion[] distortions;
  private final List<AnalyserDelay> delays;

  /** The latest result of each variable that is measured late or seldom. */
  private final Map<Integer, Double> results = new HashMap<>();

  private @Nullable SimulationException failure;
  private long nextSample;

  public VirtualPlant(Setup setup) {
    this.setup = setup;
    variables = setup.plant().source().variables();
    noise = new Noise(setup);
    delays = setup.problem().outputs().stream().map(AnalyserDelay::new).toList();
    distortions = new Noise.Distortion[variables.size()];
    Arrays.fill(distortions, Noise.Distortion.NONE);
    plant = new RunningPlant(setup);
    advanceTo(0);
  }

  @Override
  public List<Variable> variables() {
    return variables;
  }

  @Override
  public double[] range(int variable) {
    ControlProblem problem = setup.problem();
    for (int i = 0; i < problem.inputs().size(); i++) {
      if (setup.plant().inputs()[i] == variable) {
        return new double[] {problem.inputs().get(i).min(), problem.inputs().get(i).max()};
      }
    }
    Variable declared = variables.get(variable);
    int o = Arrays.stream(setup.plant().outputs()).boxed().toList().indexOf(variable);
    return o < 0
        ? ServedPlant.super.range(variable)
        : new double[] {
          Math.max(declared.min(), problem.outputs().get(o).validMin()),
          Math.min(declared.max(), problem.outputs().get(o).validMax())
        };
  }

  @Override
  public synchronized double read(int variable) {
    if (failure != null && plant.pending(variable).isEmpty()) {
      return Double.NaN;
    }
    if (results.containsKey(variable)) {
      return results.get(variable);
    }
    try {
      return distortions[variable].reading(
          plant.pending(variable).orElseGet(() -> plant.read(variable)[0]));
    } catch (SimulationException e) {
      return Double.NaN;
    }
  }

  @Override
  public synchronized void write(int variable, double value) {
    plant.write(variable, value);
  }

  @Override
  public synchronized double time() {
    return plant.time() / 1e9;
  }

  @Override
  public synchronized void advanceTo(double seconds) {
    if (failure != null) {
      throw failure;
    }
    long time = Math.round(seconds * 1e9);
    try {
      for (; nextSample <= time; nextSample += setup.sample()) {
        plant.advanceTo(nextSample);
        for (int o = 0; o < setup.plant().sensors().size(); o++) {
          int variable = setup.plant().sensors().get(o).variable();
          distortions[variable] = noise.next(o, nextSample, () -> plant.read(variable)[0]);
          analyse(o, variable);
        }
      }
      plant.advanceTo(time);
    } catch (SimulationException e) {
      failure = e;
      throw e;
    }
  }

  private void analyse(int o, int variable) {
    Output output = setup.problem().outputs().get(o);
    if (output.delay() > 0 || output.every() > 1) {
      long step = nextSample / setup.sample();
      double arriving =
          delays.get(o).pass(step, distortions[variable].reading(plant.read(variable)[0]));
      results.merge(variable, arriving, (held, next) -> output.dueAt(step) ? next : held);
    }
  }

  @Override
  public void close() {
    plant.close();
  }
}
