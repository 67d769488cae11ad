package io.optiloop.control.internal.problem;

/**
 * A variable that is measured, or that the objective or a constraint uses.
 *
 * @param noise the standard deviation of its measurement
 * @param every samples between measurements
 * @param delay samples until a measurement arrives
 * @param validMin the least reading that can be true; may be infinite
 * @param validMax the greatest
 * @param commanded whether it is a loop's output, which no sensor reads; its noise is then only how
 *     far it is trusted
 */
public record Output(
    String name,
    String unit,
    boolean measured,
    double noise,
    int every,
    int delay,
    double validMin,
    double validMax,
    boolean commanded,
    Need need) {
  /** What the loop does while a reading is missing. */
  public enum Need {
    /** It holds the inputs. */
    ESSENTIAL,
    /** It holds them for a few samples, and then goes on. */
    AWAITED,
    /** It goes on. */
    OPTIONAL
  }

  /** One whose readings may have any value. */
  public Output(String name, String unit, boolean measured, double noise, int every, int delay) {
    this(
        name,
        unit,
        measured,
        noise,
        every,
        delay,
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        false,
        Need.OPTIONAL);
  }

  /** Whether a measurement should arrive at this sample. */
  public boolean dueAt(long step) {
    return measured && step >= delay && (step - delay) % every == 0;
  }
}
