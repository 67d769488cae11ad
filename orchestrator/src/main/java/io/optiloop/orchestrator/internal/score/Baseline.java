package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.experiments.internal.plant.InstrumentedPlant;
import io.optiloop.experiments.internal.plant.SteadyPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.orchestrator.internal.record.ObjectiveIntegral;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A second instance of the plant, which has met the run's conditions at the start inputs. */
final class Baseline implements AutoCloseable {
  private final InstrumentedPlant plant;
  private final SteadyPlant steady;
  private final double objectiveSum;

  private Baseline(InstrumentedPlant plant, double objectiveSum) {
    this.plant = plant;
    this.objectiveSum = objectiveSum;
    steady = plant.steady();
  }

  /** Null if the plant fails when it is left alone, or allows no second instance. */
  static @Nullable Baseline play(Setup setup, BooleanSupplier cancelled) {
    InstrumentedPlant plant = new InstrumentedPlant(setup);
    Inputs start = new Inputs(setup.problem().startInputs());
    ObjectiveIntegral integral = new ObjectiveIntegral(setup);
    double sum = 0;
    long step = 0;
    try {
      for (; step < setup.samples() && !cancelled.getAsBoolean(); step++) {
        PlantReading reading = plant.measure(step, start);
        sum += integral.next(reading, plant.actuate(reading, start));
      }
    } catch (SimulationException | BadInputException e) {
      step = 0;
    }
    if (step < setup.samples()) {
      plant.close();
      return null;
    }
    return new Baseline(plant, sum);
  }

  SteadyPlant steady() {
    return steady;
  }

  /** With a sample as the unit of time. */
  double objectiveSum() {
    return objectiveSum;
  }

  @Override
  public void close() {
    steady.close();
    plant.close();
  }
}
