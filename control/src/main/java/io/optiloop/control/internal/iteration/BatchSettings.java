package io.optiloop.control.internal.iteration;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.problem.ControlProblem;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys of batch-to-batch optimization. */
public record BatchSettings(
    @Setting(
            value =
                "The steps of equal length in each input's profile. Default: 25 shared among the"
                    + " inputs, and at least 5.",
            min = 1,
            max = 200)
        @Nullable Integer moves,
    @Setting(
            value =
                "The longest change of the profiles from one batch to the next, with each step's"
                    + " range counted as 1. Default: as the method allows.",
            positive = true)
        @Nullable Double maxStep) {
  private static final int USUAL_UNKNOWNS = 25;
  private static final int LEAST_MOVES = 5;

  public BatchSettings complete(ControlProblem problem) {
    return new BatchSettings(
        Objects.requireNonNullElse(
            moves, Math.max(LEAST_MOVES, USUAL_UNKNOWNS / problem.inputs().size())),
        maxStep);
  }
}
