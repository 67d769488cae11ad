package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.adaptation.TruePlant;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.ControlProblem;
import java.util.Objects;

/** What a method for batches is built from. */
public record BatchContext(BatchProfile batch, RtoContext iteration) {
  /** Takes completed settings. */
  public static BatchContext of(
      ControlProblem problem,
      BatchTiming batches,
      BatchSettings settings,
      Modifiers.Form form,
      ModelFamily family,
      TruePlant truth) {
    BatchProfile batch =
        new BatchProfile(problem, batches, Objects.requireNonNull(settings.moves()));
    RtoSettings driver =
        new RtoSettings(null, null, null, null, null, null, null, settings.maxStep(), null)
            .complete(batch.problem());
    return new BatchContext(batch, new RtoContext(batch.problem(), form, driver, family, truth));
  }
}
