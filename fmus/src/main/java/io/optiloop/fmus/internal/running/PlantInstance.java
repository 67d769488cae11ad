package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;

/** A plant in Java, seen as an instance: one of our own FMUs, or a system of FMUs. */
public final class PlantInstance implements Instance {
  private final Plant plant;
  private final Map<String, Integer> indexes = new HashMap<>();
  private final Map<Integer, double[]> saved = new HashMap<>();

  public PlantInstance(PlantSource source, StartValues values) {
    this(source.start(values), source.variables());
  }

  public PlantInstance(Plant plant, List<Variable> variables) {
    this.plant = plant;
    for (int i = 0; i < variables.size(); i++) {
      indexes.put(variables.get(i).name(), i);
    }
  }

  @Override
  public void set(int[] elements, double[] values) {
    plant.set(elements, values);
  }

  @Override
  public void get(int[] elements, double[] values) {
    plant.get(elements, values);
  }

  @Override
  public void setText(List<VariableValues> assignments) {
    plant.set(
        find(assignments.stream().map(VariableValues::variable).toList()),
        assignments.stream().mapToDouble(given -> Values.number(given.values().get(0))).toArray());
  }

  @Override
  public List<List<String>> getText(List<String> variables) {
    double[] values = new double[variables.size()];
    plant.get(find(variables), values);
    return DoubleStream.of(values).mapToObj(value -> List.of(Values.text(value))).toList();
  }

  @Override
  public double step(double from, double to) {
    plant.step(from, to);
    return Double.NaN;
  }

  @Override
  public boolean settle() {
    return plant.settle();
  }

  @Override
  public void save(int slot) {
    saved.put(slot, plant.save().orElseThrow());
  }

  @Override
  public void restore(int slot) {
    plant.restore(Objects.requireNonNull(saved.get(slot)));
  }

  @Override
  public void close() {
    plant.close();
  }

  private int[] find(List<String> names) {
    return names.stream().mapToInt(this::find).toArray();
  }

  private int find(String name) {
    Integer index = indexes.get(name);
    if (index == null) {
      throw new BadInputException(
          "'" + name + "' is not a number, so in a system it can only be given a start value.");
    }
    return index;
  }
}
