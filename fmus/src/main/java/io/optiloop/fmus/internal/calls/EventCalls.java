package io.optiloop.fmus.internal.calls;

/** The calls of Event Mode, for Model Exchange and for FMI 3 Co-Simulation. */
public final class EventCalls {
  private static final int MAX_ITERATIONS = 1000;

  /**
   * What an event has left.
   *
   * @param nextTime of the next time event; infinite if there is none
   */
  public record Event(
      boolean terminate, boolean statesChanged, boolean nominalsChanged, double nextTime) {}

  private final InstanceHandle handle;
  private final String leave;
  private final NativeBuffer flags = new NativeBuffer(32);

  EventCalls(InstanceHandle handle, boolean exchange) {
    this.handle = handle;
    leave = exchange ? "EnterContinuousTimeMode" : "EnterStepMode";
  }

  public void enter() {
    handle.call("EnterEventMode");
  }

  /** Iterates the discrete states until they rest, and leaves the mode unless the FMU ends. */
  public Event finish() {
    long at = flags.address;
    boolean states = false;
    boolean nominals = false;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
      flags.bytes.putLong(0, 0).putLong(8, 0).putLong(16, 0);
      // The flags lie as in the fmi2EventInfo structure.
      if (handle.three) {
        handle.call("UpdateDiscreteStates", at, at + 4, at + 8, at + 12, at + 16, at + 24);
      } else {
        handle.call("NewDiscreteStates", at);
      }
      nominals |= handle.flag(flags, 8);
      states |= handle.flag(flags, 12);
      if (handle.flag(flags, 4)) {
        return new Event(true, states, nominals, Double.POSITIVE_INFINITY);
      }
      if (!handle.flag(flags, 0)) {
        handle.call(leave);
        double next = handle.flag(flags, 16) ? flags.bytes.getDouble(24) : Double.POSITIVE_INFINITY;
        return new Event(false, states, nominals, next);
      }
    }
    throw handle.log.failure("an event does not settle in " + MAX_ITERATIONS + " rounds.");
  }
}
