package io.optiloop.control.internal.loop;

/**
 * What a steady-state optimizer asks a regulator to do with the constraints (Marchetti 2009,
 * section 3.3.2). Both arrays are indexed by channel, or empty. Nobody changes them.
 *
 * @param shifts added to each constraint's excess, so that a positive one tightens it
 * @param held whether each is controlled at its limit, and not only kept within it
 */
public record Setpoints(double[] shifts, boolean[] held) {
  /** The limits as written. */
  public static final Setpoints NONE = new Setpoints(new double[0], new boolean[0]);

  public double shift(int channel) {
    return shifts.length == 0 ? 0 : shifts[channel];
  }

  public boolean holds(int channel) {
    return held.length > 0 && held[channel];
  }
}
