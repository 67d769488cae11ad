package io.optiloop.experiments.internal.plant;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.LoopSpec;
import io.optiloop.experiments.internal.spec.MeasurementSpec;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.loops.LoopedPlant;
import java.util.List;
import java.util.Objects;
import org.hipparchus.random.RandomGenerator;

/** The noise on what a simulated loop reads, which is drawn anew for each execution. */
final class LoopNoise {
  final int variable;
  private final long every;
  private final double size;
  private final RandomGenerator stream;

  private LoopNoise(Setup setup, String valve, LoopSpec loop, long batch) {
    InputSpec input = setup.filled().inputs().get(valve);
    MeasurementSpec read = setup.filled().measurements().get(valve);
    String own =
        Objects.requireNonNullElse(
            input != null ? input.plant() : read != null ? read.plant() : null, valve);
    variable =
        setup.plant().source().variables().stream()
            .map(Variable::name)
            .toList()
            .indexOf(LoopedPlant.readingError(own));
    every = Objects.requireNonNull(loop.every()).toNanos();
    size = Objects.requireNonNullElse(loop.noise(), 0.0);
    stream = Noise.stream(setup, "loop " + valve + " " + batch);
  }

  static List<LoopNoise> of(Setup setup, long batch) {
    return setup.filled().loopsOrNone().entrySet().stream()
        .map(loop -> new LoopNoise(setup, loop.getKey(), loop.getValue(), batch))
        .filter(noise -> noise.variable >= 0)
        .toList();
  }

  boolean dueAt(long time) {
    return time % every == 0;
  }

  long after(long time) {
    return time - time % every + every;
  }

  double next() {
    return size * stream.nextGaussian();
  }
}
