package io.optiloop.control.internal.problem;

/**
 * How a run is divided into batches. Each begins at the plant's start values.
 *
 * @param length the samples from a batch's start to its end
 * @param period the samples from its start to that of the next, which waits for late readings
 * @param endConstraints how many of the constraints hold at the end; the others hold all along
 */
public record BatchTiming(int length, int period, int endConstraints) {
  /** The samples since the start of a step's batch. */
  public int phase(long step) {
    return (int) (step % period);
  }

  /** Whether a constraint, counted from zero, has to hold at a step. The start cannot be helped. */
  public boolean binds(int constraint, long step) {
    return constraint < endConstraints
        ? phase(step) == length
        : phase(step) > 0 && phase(step) <= length;
  }
}
