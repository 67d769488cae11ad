package io.optiloop.orchestrator.internal.score;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.record.History;
import org.jspecify.annotations.Nullable;

/**
 * A run that has ended.
 *
 * @param badInput whether it failed on a fault in the experiment that only starting could show
 */
public record Result(
    Setup setup,
    Summary summary,
    History history,
    @Nullable Scores scores,
    @Nullable Landscape landscape,
    boolean badInput) {
  /** Whether a run without end was stopped, which is how it should end. */
  public boolean stopped() {
    return summary.status() == Summary.Status.INTERRUPTED && setup.filled().time().endless();
  }
}
