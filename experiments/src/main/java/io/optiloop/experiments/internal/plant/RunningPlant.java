package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.setup.Timeline;
import io.optiloop.models.Plant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An experiment's plant on its way through time, with each disturbance changing at its own time.
 * What is written or changes at an instant acts after whatever is read at that instant. Times are
 * in nanoseconds, and never go back.
 */
public final class RunningPlant implements AutoCloseable {
  private final Setup setup;
  private final Plant plant;
  private final Map<Integer, Double> pending = new LinkedHashMap<>();

  /** Where each manipulated input is, or is about to be. */
  private final double[] positions;

  private final double[] deadbands;
  private final List<LoopNoise> noises;

  /** When the plant's own clock was at zero. */
  private final long begun;

  private long now;

  /** Starts the plant as the experiment says, settled if it asks for that. */
  public RunningPlant(Setup setup) {
    this(setup, 0);
  }

  /** Starts it for a batch, counted from zero, at that batch's time. */
  RunningPlant(Setup setup, long batch) {
    this(setup, batch, batch * setup.filled().samplesPerBatch() * setup.sample());
  }

  /** Starts it at a time. */
  RunningPlant(Setup setup, long batch, long begun) {
    this.setup = setup;
    this.begun = begun;
    now = begun;
    noises = LoopNoise.of(setup, batch);
    positions = setup.problem().startInputs();
    deadbands = Points.of(positions.length, setup::deadband);
    plant = SteadyPlant.start(setup);
  }

  public long time() {
    return now;
  }

  /** A sticking valve stays where it is, unless it is asked to move by more than its deadband. */
  public void write(int variable, double value) {
    for (int i = 0; i < positions.length; i++) {
      if (setup.plant().inputs()[i] == variable) {
        if (deadbands[i] > 0 && Math.abs(value - positions[i]) <= deadbands[i]) {
          return;
        }
        positions[i] = value;
      }
    }
    pending.put(variable, value);
  }

  Inputs positions() {
    return new Inputs(positions);
  }

  /** Lets what was written act now, and not with the next step. */
  void flush() {
    plant.set(
        pending.keySet().stream().mapToInt(Integer::intValue).toArray(),
        pending.values().stream().mapToDouble(Double::doubleValue).toArray());
    pending.clear();
  }

  /** Whether the plant can save its state, as none can whose code is an FMU's. */
  boolean saves() {
    return plant.save().isPresent();
  }

  /** The value that an input is about to take. */
  public Optional<Double> pending(int variable) {
    return Optional.ofNullable(pending.get(variable));
  }

  public double[] read(int... variables) {
    double[] values = new double[variables.length];
    plant.get(variables, values);
    return values;
  }

  public void advanceTo(long time) {
    int inputs = setup.problem().inputs().size();
    int[] wired = setup.plant().inputs();
    List<Timeline> disturbances = setup.timelines().subList(0, wired.length - inputs);
    while (now < time) {
      long until = time;
      for (Timeline disturbance : disturbances) {
        until = Math.min(until, disturbance.changeAfter(now));
      }
      for (LoopNoise noise : noises) {
        if (noise.dueAt(now - begun)) {
          pending.put(noise.variable, noise.next());
        }
        until = Math.min(until, begun + noise.after(now - begun));
      }
      flush();
      plant.step((now - begun) / 1e9, (until - begun) / 1e9);
      for (int d = 0; d < disturbances.size(); d++) {
        if (disturbances.get(d).changeAfter(now) == until) {
          write(wired[inputs + d], disturbances.get(d).at(until));
        }
      }
      now = until;
    }
  }

  /** The steady states of the plant as it is now. It is of no other use afterwards. */
  SteadyPlant steady() {
    if (!noises.isEmpty()) {
      plant.set(
          noises.stream().mapToInt(noise -> noise.variable).toArray(), new double[noises.size()]);
    }
    return new SteadyPlant(setup, plant, now / setup.sample());
  }

  @Override
  public void close() {
    plant.close();
  }
}
