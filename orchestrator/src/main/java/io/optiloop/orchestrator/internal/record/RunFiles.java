package io.optiloop.orchestrator.internal.record;

import java.io.Writer;

/**
 * Where a run's rows go. The writers stay open, and the trajectory's is flushed after every row.
 */
public record RunFiles(Writer trajectory, Writer events, Writer batches) {
  public static RunFiles of(Writer trajectory) {
    return new RunFiles(trajectory, Writer.nullWriter(), Writer.nullWriter());
  }
}
