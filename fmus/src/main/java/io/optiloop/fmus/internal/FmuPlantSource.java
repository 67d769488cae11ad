package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;

/** A plant that is an FMU, with what is needed to connect it to others. */
public record FmuPlantSource(
    String name,
    List<Variable> variables,
    Function<StartValues, Plant> starter,
    IntFunction<FmiType> types,
    Runnable closer)
    implements PlantSource {
  /** One of our own FMUs, whose plant runs directly. */
  static FmuPlantSource own(PlantSource plant) {
    return new FmuPlantSource(
        plant.name(), plant.variables(), plant::start, v -> FmiType.FLOAT64, () -> {});
  }

  /** Another tool's FMU, or a system. */
  static FmuPlantSource imported(
      SimulationUnit unit, Predicate<String> driven, OptionalDouble stop) {
    return new FmuPlantSource(
        unit.place().file(),
        unit.description().numbers(driven),
        values -> new ImportedPlant(unit, unit.start(values, stop), 0),
        variable -> unit.description().elements().get(variable).variable().type(),
        unit::close);
  }

  @Override
  public Plant start(StartValues values) {
    return starter.apply(values);
  }

  @Override
  public void close() {
    closer.run();
  }

  /** The type of one of {@link #variables()}. */
  public FmiType type(int variable) {
    return types.apply(variable);
  }
}
