package io.optiloop.control.internal.adaptation;

/** The simulated plant's real steady state. Only the yardstick {@code exact} may ask for it. */
public interface TruePlant {
  /**
   * Gives outputs and row-major gains under a sample's real disturbances; false if none is found.
   */
  boolean steady(long step, double[] inputs, double[] outputs, double[] gains);
}
