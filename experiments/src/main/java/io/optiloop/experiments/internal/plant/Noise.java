package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.setup.Sensor;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.MeasurementSpec;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.DoubleSupplier;
import org.hipparchus.random.RandomGenerator;
import org.hipparchus.random.Well1024a;
import org.jspecify.annotations.Nullable;

/** What the sensors do to the truth: noise, faults, lost values and gaps. */
public final class Noise {
  /**
   * What a sensor does during one sample.
   *
   * @param error NaN if the value is missing
   * @param stuck the reading, whatever the truth; NaN unless the sensor is frozen
   */
  public record Distortion(double error, double stuck) {
    public static final Distortion NONE = new Distortion(0, Double.NaN);

    public double reading(double truth) {
      return Double.isNaN(stuck) || Double.isNaN(error) ? truth + error : stuck;
    }
  }

  private final Setup setup;
  private final List<RandomGenerator> streams;

  /** Apart from the noise, so that a study with spikes and one without meet the same noise. */
  private final Map<Integer, RandomGenerator> spikeStreams = new HashMap<>();

  private final double[] stuck;

  public Noise(Setup setup) {
    this.setup = setup;
    streams = setup.problem().outputNames().stream().map(name -> stream(setup, key(name))).toList();
    stuck = Points.of(streams.size(), o -> Double.NaN);
  }

  /**
   * Each measurement has its own stream, so that adding one leaves the others' noise as it was. Of
   * names with one hash code, such as TP and U1, only the alphabet's first may use it.
   */
  private long key(String name) {
    boolean taken =
        setup.problem().outputs().stream()
            .filter(Output::measured)
            .map(Output::name)
            .anyMatch(other -> other.hashCode() == name.hashCode() && other.compareTo(name) < 0);
    return taken ? digest("noise " + name) : name.hashCode();
  }

  private static long digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(StandardCharsets.UTF_8)).getMostSignificantBits();
  }

  /** A stream of its own for a purpose. */
  static RandomGenerator stream(Setup setup, String purpose) {
    return stream(setup, digest(purpose));
  }

  private static RandomGenerator stream(Setup setup, long key) {
    SplittableRandom mixer =
        new SplittableRandom(new SplittableRandom(setup.seed()).nextLong() + key);
    return new Well1024a(mixer.ints(32).toArray());
  }

  /**
   * Draws an output's next sample. A real plant has its own noise and faults.
   *
   * @param truth is asked for only when the sensor freezes
   */
  public Distortion next(int output, long time, DoubleSupplier truth) {
    boolean simulated = setup.plant().simulated();
    Output read = setup.problem().outputs().get(output);
    double size = simulated && !read.commanded() ? read.noise() : 0;
    Sensor sensor = setup.plant().sensors().get(output);
    double error = size > 0 ? size * streams.get(output).nextGaussian() : 0;
    boolean lost = sensor.dropout() > 0 && streams.get(output).nextDouble() < sensor.dropout();
    if (simulated) {
      error += sensor.offset(time) + spike(output, sensor.spikes());
      if (!sensor.isFrozen(time)) {
        stuck[output] = Double.NaN;
      } else if (Double.isNaN(stuck[output])) {
        stuck[output] = truth.getAsDouble() + error;
      }
    }
    return new Distortion(lost || sensor.inGap(time) ? Double.NaN : error, stuck[output]);
  }

  private double spike(int output, MeasurementSpec.@Nullable Spikes spikes) {
    if (spikes == null) {
      return 0;
    }
    RandomGenerator stream =
        spikeStreams.computeIfAbsent(
            output, o -> stream(setup, "spikes " + setup.problem().outputs().get(o).name()));
    return stream.nextDouble() < spikes.chance() ? spikes.size() : 0;
  }
}
