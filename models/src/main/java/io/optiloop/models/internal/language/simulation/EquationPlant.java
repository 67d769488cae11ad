package io.optiloop.models.internal.language.simulation;

import io.optiloop.models.Plant;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.language.code.Evaluator;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.ode.StepObserver;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/** A running plant whose equations are integrated in this process. */
final class EquationPlant implements Plant {
  private final PlantCode code;
  private final FlatModel model;
  private final PlantState plant;
  private final EventIteration events;
  private final EventStepper stepper;
  private final Evaluator readings;
  private final double[] values;
  private final int[] inputOf;
  private final int clock;
  private boolean read;

  /** Takes the first values by slot. */
  EquationPlant(PlantCode code, double[] start) {
    this.code = code;
    model = code.model.flat;
    plant = new PlantState(code, start);
    events = new EventIteration(plant);
    stepper = new EventStepper(plant, events);
    readings = plant.evaluator(code.readings, code.model.sorted.continuous);
    values = new double[model.variables.size()];
    inputOf = new int[values.length];
    for (int k = 0, inputs = 0; k < values.length; k++) {
      inputOf[k] = model.variables.get(k).kind == Symbol.Kind.INPUT ? inputs++ : -1;
    }
    clock = plant.held.length - 1;
  }

  @Override
  public void set(int[] variables, double[] given) {
    for (int k = 0; k < variables.length; k++) {
      if (inputOf[variables[k]] < 0) {
        String name = model.variables.get(variables[k]).name;
        throw model.place.error(
            "'" + name + "' is not an input. Declare it as 'input Real " + name + "'.");
      }
      plant.held[inputOf[variables[k]]] = given[k];
    }
    read = false;
  }

  @Override
  public void get(int[] variables, double[] results) {
    if (!read) {
      catchUp();
      plant.evaluate(readings, plant.states, values);
      read = true;
    }
    for (int k = 0; k < variables.length; k++) {
      results[k] = values[variables[k]];
      if (!Double.isFinite(results[k])) {
        Symbol symbol = model.variables.get(variables[k]);
        plant.ode.hold(plant.held);
        throw new SimulationException(
            "The plant '%s' cannot give '%s': %s"
                .formatted(
                    model.name,
                    symbol.name,
                    plant
                        .ode
                        .explain(plant.states, List.of(symbol))
                        .orElse("it is " + results[k] + ".")));
      }
    }
  }

  /** The events of the start and of new inputs wait until here, so that they see all the inputs. */
  private void catchUp() {
    if (code.watched) {
      events.run();
    }
  }

  @Override
  public void step(double from, double to) {
    read = false;
    if (plant.states.length == 0) {
      return;
    }
    plant.setClock(plant.states, from);
    if (code.watched) {
      catchUp();
      stepper.step(from, to);
      return;
    }
    for (double now = from; now < to; ) {
      double stop = Math.min(to, plant.nextSwitch(now) + PlantState.margin(from, to));
      plant.advance(plant.states, now, stop, StepObserver.NONE);
      plant.setClock(plant.states, stop);
      now = stop;
    }
  }

  /** Declines if a sampled part would act on the way, or an event is due at the steady state. */
  @Override
  public boolean settle() {
    if (model.isSampled()) {
      return false;
    }
    read = false;
    catchUp();
    double[] before = plant.states.clone();
    plant.held[clock] = 0;
    boolean settled =
        plant.simulator.settle(plant.states, plant.held) && !(code.watched && events.isDue());
    plant.held[clock] = 1;
    if (settled) {
      plant.resetDelays();
    } else {
      System.arraycopy(before, 0, plant.states, 0, before.length);
    }
    return settled;
  }

  @Override
  public Optional<double[]> save() {
    DoubleStream.Builder saved = DoubleStream.builder();
    Arrays.stream(plant.states).forEach(saved);
    Arrays.stream(plant.held, 0, clock).forEach(saved);
    plant.delays.forEach(delay -> delay.save(saved));
    return Optional.of(saved.build().toArray());
  }

  @Override
  public void restore(double[] saved) {
    DoubleBuffer rest = DoubleBuffer.wrap(saved);
    boolean fits = saved.length >= plant.states.length + clock;
    if (fits) {
      rest.get(plant.states).get(plant.held, 0, clock);
    }
    if (!fits
        || !plant.delays.stream().allMatch(delay -> delay.restore(rest))
        || rest.hasRemaining()) {
      throw new SimulationException(
          "The saved state is not one of the plant '" + model.name + "'.");
    }
    read = false;
  }
}
