package io.optiloop.fmus.internal.calls;

import io.optiloop.models.SimulationException;

/** A call that the FMU answered with a status worse than a warning. */
public final class CallFailure extends SimulationException {
  private static final long serialVersionUID = 1L;

  private final int status;

  CallFailure(String message, int status) {
    super(message);
    this.status = status;
  }

  /** The instance goes on, and may take other arguments. */
  public boolean isDiscard() {
    return status == InstanceHandle.DISCARD;
  }

  /** This instance is lost, but another may be made. */
  public boolean isError() {
    return status == InstanceHandle.ERROR;
  }
}
