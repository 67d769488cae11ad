package io.optiloop.models;

/**
 * A plant or model that was accepted could not go on. The message stands alone: it names what
 * failed, when and why. The command line prints it and exits with 1.
 */
public class SimulationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public SimulationException(String message) {
    super(message);
  }

  public SimulationException(String message, Throwable cause) {
    super(message, cause);
  }
}
