package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.setup.PlantWiring;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.SimulationException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A simulated plant, with noise, delays and gaps. */
public final class InstrumentedPlant implements LoopPlant {
  private final Setup setup;
  private final PlantWiring wiring;
  private final List<Output> outputs;
  private final Noise noise;
  private final Sampler sampler;

  private final List<AnalyserDelay> delays;

  private volatile @Nullable RunningPlant plant;
  private final @Nullable BatchTiming batches;
  private @Nullable Set<String> doubtful;
  private @Nullable SimulationException failure;

  public InstrumentedPlant(Setup setup) {
    this.setup = setup;
    wiring = setup.plant();
    batches = setup.filled().batches().orElse(null);
    outputs = setup.problem().outputs();
    noise = new Noise(setup);
    sampler = new Sampler(setup);
    delays = outputs.stream().map(AnalyserDelay::new).toList();
  }

  @Override
  public PlantReading measure(long step, Inputs inputs) {
    if (failure != null) {
      throw failure;
    }
    long phase = batches == null ? step : batches.phase(step);
    if (phase == 0) {
      close();
      plant = null;
    }
    RunningPlant running =
        plant == null
            ? new RunningPlant(setup, batches == null ? 0 : step / batches.period())
            : plant;
    plant = running;

    write(running, phase == 0 && step > 0 ? running.positions() : inputs);
    // A finished batch stands still while its last readings are on their way.
    if (batches == null || phase <= batches.length()) {
      running.advanceTo(step * setup.sample());
    }
    double[] truth = running.read(wiring.outputs());
    Outputs arrived = new Outputs(Points.of(truth.length, o -> sense(o, step, phase, truth[o])));
    return sampler.read(
        step,
        new Outputs(truth),
        arrived,
        new Inputs(Points.of(inputs.size(), i -> Double.NaN)),
        new double[0]);
  }

  @Override
  public Applied apply(PlantReading reading, Decision decision) {
    return new Applied(reading, decision, actuate(reading, decision.move().inputs()));
  }

  private void write(RunningPlant running, Inputs inputs) {
    double[] values = wiring.values(inputs.toArray(), setup.conditions(running.time()));
    for (int k = 0; k < values.length; k++) {
      running.write(wiring.inputs()[k], values[k]);
    }
  }

  /** Lets a move act at the instant of the last reading, and reads the true outputs again. */
  public Actuation actuate(PlantReading reading, Inputs move) {
    RunningPlant running = Objects.requireNonNull(plant);
    Inputs held = running.positions();
    write(running, move);
    Inputs positions = running.positions();
    Outputs before = reading.outputs();
    if (Arrays.equals(
        wiring.values(held.toArray(), reading.before().toArray()),
        wiring.values(positions.toArray(), reading.conditions().toArray()))) {
      return new Actuation(held, positions, before, Set.of());
    }
    if (doubtful == null) {
      // An FMU need not compute its outputs before its next step.
      doubtful = running.saves() ? Set.of() : FeedThrough.of(setup.problem());
    }
    Outputs after = readAgain(running, before);
    Set<String> stale = new HashSet<>(doubtful);
    for (int o = 0; o < outputs.size(); o++) {
      if (Double.compare(after.get(o), before.get(o)) != 0) {
        stale.remove(outputs.get(o).name());
      }
    }
    return new Actuation(held, positions, after, stale);
  }

  private Outputs readAgain(RunningPlant running, Outputs before) {
    try {
      running.flush();
      return new Outputs(running.read(wiring.outputs()));
    } catch (SimulationException e) {
      // The row is still recorded, and the plant fails in its own next turn.
      failure = e;
      return before;
    }
  }

  private double sense(int o, long step, long phase, double truth) {
    Output output = outputs.get(o);
    if (!Double.isFinite(truth)) {
      throw new SimulationException(
          "'%s' is %s in %s. The plant has diverged; narrow the inputs' bounds or check its start values."
              .formatted(output.name(), truth, wiring.source().name()));
    }
    double arriving =
        delays.get(o).pass(step, noise.next(o, step * setup.sample(), () -> truth).reading(truth));
    return output.dueAt(phase) ? arriving : Double.NaN;
  }

  /** The plant's steady states, as it is now that the run is over. */
  public SteadyPlant steady() {
    return Objects.requireNonNull(plant).steady();
  }

  @Override
  public void close() {
    RunningPlant running = plant;
    if (running != null) {
      running.close();
    }
  }
}
