package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.solvers.Status;
import java.util.Locale;

/** How a solve ended, as the trajectory records it. */
public enum Outcome {
  /** There was nothing to solve at this sample. */
  IDLE,
  SOLVED,
  /** The constraints could not all be met; the answer breaks them least. */
  SOFTENED,
  /** The solver stopped early; its best point was used. */
  INEXACT,
  /** There is no answer; the previous one, shifted, was used. */
  FAILED,
  /** The inputs were held, and nothing was written. */
  HELD;

  public static Outcome of(Status status) {
    return switch (status) {
      case SOLVED -> SOLVED;
      case INFEASIBLE -> SOFTENED;
      case ITERATION_LIMIT, STALLED -> INEXACT;
      case NOT_FINITE -> FAILED;
    };
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
