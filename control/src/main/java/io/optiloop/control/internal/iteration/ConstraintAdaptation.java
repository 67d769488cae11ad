package io.optiloop.control.internal.iteration;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.Surface;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Constraint adaptation: offsets alone (Marchetti 2009, section 3.2). */
public final class ConstraintAdaptation extends RtoMethod {
  /** Its keys. */
  public record Settings(
      @Setting(
              value =
                  "The weight of the new value in the offsets' filter, or the share of the way that"
                      + " a bound moves. Default: 0.7.",
              positive = true,
              max = 2)
          @Nullable Double gain,
      @Setting(
              "Whether to take the offsets whole, and to move each limit gradually from where the"
                  + " plant is. Default: false.")
          @Nullable Boolean movingBounds) {
    public Settings complete(RtoContext context) {
      return new Settings(
          Objects.requireNonNullElse(gain, 0.7), Objects.requireNonNullElse(movingBounds, false));
    }
  }

  private final double gain;
  private final boolean movingBounds;
  private final Economics economics;
  private Modifiers modifiers;

  public ConstraintAdaptation(Settings settings, RtoContext context) {
    super(context);
    gain = Objects.requireNonNull(settings.gain);
    movingBounds = Objects.requireNonNull(settings.movingBounds);
    economics = context.problem().economics();
    modifiers = problem.zero();
  }

  @Override
  Step next(Evaluation latest, double[] conditions) {
    modifiers =
        modifiers.with(
            Points.between(
                modifiers.offsets().toArray(),
                movingBounds ? 1 : gain,
                problem.mismatch(latest, conditions)),
            modifiers.slopes().toArray());
    double[] excesses = problem.backedOff(problem.channels(latest, conditions));
    // Equation 3.41: a bound moves only from the inside.
    double[] shifts = new double[excesses.length];
    for (int c = 1; movingBounds && c < shifts.length; c++) {
      shifts[c] = economics.isEquality(c) ? 0 : Math.max(0, 1 - gain) * Math.max(0, -excesses[c]);
    }
    Surface surface = problem.model.surface(conditions, modifiers, latest.point());
    // After a change of set point, the moved bounds may leave no room.
    return problem
        .solve(surface.shifted(shifts), latest.point())
        .filter(solution -> !movingBounds || problem.feasible(solution))
        .map(solution -> problem.step(Optional.of(solution), modifiers, latest.point(), shifts))
        .orElseGet(() -> problem.optimize(modifiers, latest.point(), conditions));
  }
}
