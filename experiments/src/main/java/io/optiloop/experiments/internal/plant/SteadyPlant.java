package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.adaptation.TruePlant;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.control.internal.steady.SteadyOptimizer;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.Plant;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.parts.ClockedPlant;
import io.optiloop.models.internal.prediction.Settling;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The simulated plant's steady states, for scores and for the yardstick. A plant that cannot jump
 * to one is stepped until it stands still. One that can save its state goes to each from the {@link
 * #anchor()}, which at first is the state that it was taken over in.
 */
public final class SteadyPlant implements SteadyMap, TruePlant, AutoCloseable {
  /**
   * Standing still: the outputs move less than this share of their spans over a third of the wait.
   */
  private static final double STILL = 1e-7;

  /** What is accepted of a plant whose own solver never comes quite to rest. */
  private static final double NEARLY_STILL = 1e-4;

  private static final double LEAST_LAGS = 8;
  private static final double MAX_LAGS = 1000;

  /** The failures in a row after which no more is tried: at first, and once one try has worked. */
  private static final int MAX_FIRST_FAILURES = 4;

  private static final int MAX_FAILURES = 20;

  /** Outputs that differ by this share of their span belong to different steady states. */
  private static final double OTHER_STATE = 0.01;

  /** The steps in which a new instance is led to the anchor. */
  private static final int APPROACH = 3;

  /**
   * A state that the plant has been in.
   *
   * @param saved null if the plant cannot save it
   */
  private record Visit(
      double @Nullable [] saved,
      long step,
      double[] inputs,
      double[] conditions,
      double[] outputs) {}

  private final Setup setup;
  private final ControlProblem problem;
  private final int[] sensors;
  private @Nullable Plant plant;
  private long step;
  private boolean jumps = true;
  private int failures;
  private @Nullable Visit anchor;
  private @Nullable Visit first;
  private @Nullable Visit last;
  private @Nullable Ageing ageing;
  private boolean restarts;
  private @Nullable String failure;

  /** Starts an instance of its own when it is first needed. */
  public SteadyPlant(Setup setup) {
    this.setup = setup;
    problem = setup.problem();
    sensors = setup.plant().outputs();
  }

  /** Takes over an instance that stands at a sample. */
  public SteadyPlant(Setup setup, Plant plant, long step) {
    this(setup);
    this.plant = plant;
    this.step = step;
  }

  /** Starts the plant as the experiment says, settled if it asks for that. */
  static Plant start(Setup setup) {
    Plant plant = setup.plant().source().start(setup.plant().first());
    if (!setup.plant().settled()) {
      return plant;
    }
    SteadyPlant steady = new SteadyPlant(setup, plant, 0);
    try {
      if (!steady.settle(plant, new double[steady.sensors.length])) {
        throw new SimulationException(
            setup.plant().source().name()
                + " does not settle at the inputs' start values. Use 'start: given', or start from"
                + " other inputs.");
      }
    } catch (RuntimeException e) {
      plant.close();
      throw e;
    }
    return steady.step == 0
        ? plant
        : new ClockedPlant(plant, steady.step * setup.problem().sample(), 1);
  }

  @Override
  public boolean outputs(double[] inputs, double[] conditions, double[] outputs) {
    last = reach(anchor, true, inputs, conditions, outputs);
    first = first == null ? last : first;
    return last != null;
  }

  /** Goes to a steady state, which may be far from the last or is right beside it. */
  private @Nullable Visit reach(
      @Nullable Visit from, boolean far, double[] inputs, double[] conditions, double[] outputs) {
    if (failures >= (first == null ? MAX_FIRST_FAILURES : MAX_FAILURES)) {
      return null;
    }
    try {
      Plant running = instance();
      Visit origin = from == null ? Objects.requireNonNull(anchor) : from;
      if (ageing != null) {
        ageing.outputs(inputs, conditions, outputs);
        failures = 0;
        return new Visit(origin.saved, origin.step, inputs.clone(), conditions, outputs.clone());
      }
      if (origin.saved != null) {
        running.restore(origin.saved);
        step = origin.step;
      } else if (restarts && far) {
        running = restart(origin.inputs, conditions);
      }
      running.set(setup.plant().inputs(), setup.plant().values(inputs, conditions));
      if (settle(running, outputs)) {
        failures = 0;
        return new Visit(
            running.save().orElse(null), step, inputs.clone(), conditions, outputs.clone());
      }
    } catch (SimulationException e) {
      // A search may try inputs at which the plant breaks; the next try restores or replaces it.
      failure = e.getMessage();
      if (anchor == null || anchor.saved == null) {
        close();
      }
    }
    failures++;
    return null;
  }

  /**
   * How the plant last failed on its way to a steady state, without a full stop; empty if never.
   */
  public Optional<String> failure() {
    return Optional.ofNullable(failure)
        .map(
            text ->
                "the plant failed while its steady states were sought: "
                    + text.replaceFirst("\\.$", ""));
  }

  private Plant instance() {
    if (plant == null) {
      plant = setup.plant().source().start(setup.plant().first());
      step = 0;
    }
    if (anchor == null) {
      anchor =
          new Visit(
              plant.save().orElse(null),
              step,
              problem.startInputs(),
              problem.startConditions(),
              new double[0]);
    }
    return plant;
  }

  private Plant restart(double[] inputs, double[] conditions) {
    close();
    Plant running = instance();
    for (int k = 0; k <= APPROACH; k++) {
      double[] between = Points.between(problem.startInputs(), (double) k / APPROACH, inputs);
      running.set(setup.plant().inputs(), setup.plant().values(between, conditions));
      settle(running, new double[sensors.length]);
    }
    return running;
  }

  @Override
  public Runnable anchor() {
    Visit kept = last == null ? anchor : last;
    Runnable back =
        () -> {
          anchor = kept == null ? anchor : kept;
          last = kept;
        };
    back.run();
    return back;
  }

  /**
   * The best steady state; empty if none was found. A plant that cannot save its state, and that
   * the search has left changed for good, is searched again with a new instance for each trial.
   */
  public Optional<Optimum> optimum(double[] conditions) {
    SteadyOptimizer optimizer = new SteadyOptimizer(problem, this);
    Optional<Optimum> found = optimizer.search(conditions);
    Visit before = first;
    if (before == null || before.saved != null || restarts) {
      return found;
    }
    double[] again = new double[sensors.length];
    if (outputs(before.inputs, before.conditions, again)
        && IntStream.range(0, again.length)
            .allMatch(
                o ->
                    Math.abs(again[o] - before.outputs[o])
                        < OTHER_STATE * problem.scales().outputs()[o])) {
      return found;
    }
    restarts = true;
    failures = 0;
    anchor = before;
    return optimizer.search(conditions);
  }

  /**
   * Finds out whether the plant ages at these inputs, as a catalyst does. If so, its steady states
   * are from now on those of its present age. Call it before any steady state is asked for.
   */
  public boolean holdAge(double[] inputs, double[] conditions) {
    try {
      Plant running = instance();
      double[] present = Objects.requireNonNull(anchor).saved;
      if (present != null) {
        Ageing tried = new Ageing(setup, running, present, step * problem.sample());
        ageing = tried.shows(inputs, conditions) ? tried : null;
        jumps = ageing == null;
      }
    } catch (SimulationException e) {
      return false;
    }
    return ageing != null;
  }

  @Override
  public boolean steady(long sample, double[] inputs, double[] outputs, double[] gains) {
    boolean found = gains(inputs, setup.conditions(sample * setup.sample()), outputs, gains);
    anchor();
    return found;
  }

  private boolean settle(Plant running, double[] outputs) {
    jumps = running.settle();
    running.get(sensors, outputs);
    if (jumps) {
      return true;
    }
    long stride = Math.max(1, (long) (problem.tau() / 4));
    long begin = step;
    Settling settling = Settling.from(outputs.clone());
    double[] moved = {Double.POSITIVE_INFINITY};
    return settling.run(
            DoubleStream.iterate(LEAST_LAGS / 1.5, lags -> lags < MAX_LAGS, lags -> lags * 1.5),
            lags -> {
              for (; step - begin < lags * Math.max(1, problem.tau()); step += stride) {
                running.step(step * problem.sample(), (step + stride) * problem.sample());
              }
              running.get(sensors, outputs);
              return List.of(outputs.clone());
            },
            lags -> {
              double earlier = moved[0];
              moved[0] =
                  IntStream.range(0, outputs.length)
                      .mapToDouble(o -> settling.range(o, 2) / problem.scales().outputs()[o])
                      .max()
                      .orElse(0);
              boolean stalled =
                  moved[0] < NEARLY_STILL && moved[0] > earlier && lags > 10 * LEAST_LAGS;
              return lags >= LEAST_LAGS && (moved[0] < STILL || stalled);
            },
            1)
        || moved[0] < NEARLY_STILL;
  }

  /** By differences of second order, which stay inside the bounds. */
  @Override
  public boolean gains(double[] inputs, double[] conditions, double[] outputs, double[] gains) {
    if (!outputs(inputs, conditions, outputs)) {
      return false;
    }
    double[] near = new double[outputs.length];
    double[] far = new double[outputs.length];
    for (int i = 0; i < inputs.length; i++) {
      Input input = problem.inputs().get(i);
      double change =
          (jumps ? 2e-4 : 2e-3) * input.range() * (input.scale(inputs[i]) > 0.5 ? -1 : 1);
      double[] moved = inputs.clone();
      moved[i] += change;
      boolean found = reach(last, false, moved, conditions, near) != null;
      moved[i] += change;
      if (!found || reach(last, false, moved, conditions, far) == null) {
        return false;
      }
      for (int o = 0; o < outputs.length; o++) {
        gains[o * inputs.length + i] = (4 * near[o] - far[o] - 3 * outputs[o]) / (2 * change);
      }
    }
    return true;
  }

  @Override
  public void close() {
    Plant running = plant;
    plant = null;
    if (running != null) {
      running.close();
    }
  }
}
