package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.List;

/** One of our own FMUs, whose plant runs directly. */
record OwnSource(PlantSource plant) implements FmuPlantSource {
  @Override
  public String name() {
    return plant.name();
  }

  @Override
  public List<Variable> variables() {
    return plant.variables();
  }

  @Override
  public Plant start(StartValues values) {
    return plant.start(values);
  }

  @Override
  public FmiType type(int variable) {
    return FmiType.FLOAT64;
  }

  @Override
  public void close() {
    plant.close();
  }
}
