package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Lowers a filter's gain while the iterates overshoot. No fixed gain suits every model: the flatter
 * it is beside the plant, the lower the gain must be (Marchetti 2009, example 4.3).
 */
final class Damping {
  static final String HELP =
      "Whether the gain is lowered while the iterates overshoot. Default: true, unless a gain is"
          + " given.";

  private static final double LEAST = 0.02;

  private final boolean active;
  private double factor = 1;
  private double @Nullable [] last;
  private double @Nullable [] lastStep;

  Damping(@Nullable Boolean active) {
    this.active = Objects.requireNonNull(active);
  }

  /** Takes each iterate, and gives what the gain is multiplied by. */
  double follow(double[] iterate) {
    double[] step = last == null ? null : Points.minus(iterate, last);
    if (active && step != null && lastStep != null) {
      double onward = Vectors.dot(step, lastStep);
      if (onward < -0.5 * Vectors.dot(lastStep, lastStep) && Points.length(step) > 1e-3) {
        factor = Math.max(LEAST, factor / 2);
      } else if (onward > 0) {
        factor = Math.min(1, 1.2 * factor);
      }
    }
    last = iterate;
    lastStep = step;
    return factor;
  }
}
