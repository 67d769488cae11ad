package io.optiloop.models.internal.parts;

import io.optiloop.models.Plant;
import java.util.Optional;

/**
 * A plant on another clock: its time is {@code offset + time / unit}.
 *
 * @param unit seconds in one unit of the plant's time
 */
public record ClockedPlant(Plant plant, double offset, double unit) implements Plant {
  @Override
  public void set(int[] variables, double[] values) {
    plant.set(variables, values);
  }

  @Override
  public void get(int[] variables, double[] values) {
    plant.get(variables, values);
  }

  @Override
  public void step(double from, double to) {
    plant.step(offset + from / unit, offset + to / unit);
  }

  @Override
  public boolean settle() {
    return plant.settle();
  }

  @Override
  public Optional<double[]> save() {
    return plant.save();
  }

  @Override
  public void restore(double[] saved) {
    plant.restore(saved);
  }

  @Override
  public void close() {
    plant.close();
  }
}
