package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.List;
import java.util.stream.IntStream;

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
  public int[] directInputs(int variable) {
    List<Variable> all = variables();
    return switch (all.get(variable).role()) {
      case PARAMETER, STATE -> new int[0];
      case INPUT -> new int[] {variable};
      case OUTPUT, LOCAL ->
          IntStream.range(0, all.size())
              .filter(i -> all.get(i).role() == Variable.Role.INPUT)
              .toArray();
    };
  }

  @Override
  public void close() {
    plant.close();
  }
}
