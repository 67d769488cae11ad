package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.link.ServerSource;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import java.util.Arrays;
import java.util.List;

/**
 * The plant as the loop is connected to it.
 *
 * @param inputs the plant's indexes of the manipulated inputs, then of the disturbances, which are
 *     the first conditions
 * @param sensors one for each output
 * @param first the first values of those inputs
 * @param settled whether the plant starts at their steady state
 * @param simulated whether further instances may be started, and tried at any inputs
 * @param servers those of its parts that are behind one
 */
public record PlantWiring(
    PlantSource source,
    int[] inputs,
    List<Sensor> sensors,
    StartValues first,
    boolean settled,
    boolean simulated,
    List<ServerSource> servers) {
  public int[] outputs() {
    return sensors.stream().mapToInt(Sensor::variable).toArray();
  }

  /** The values for {@link #inputs()}. */
  public double[] values(double[] manipulated, double[] conditions) {
    double[] values = Arrays.copyOf(manipulated, inputs.length);
    System.arraycopy(conditions, 0, values, manipulated.length, values.length - manipulated.length);
    return values;
  }
}
