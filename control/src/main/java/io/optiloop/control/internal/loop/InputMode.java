package io.optiloop.control.internal.loop;

/** Who has an input of a real plant at a sample. */
public enum InputMode {
  /** The loop may write it. */
  AUTO,
  /** The run has no leave to write. */
  ADVICE,
  /** The control system's enable switch is off. */
  OFF,
  /** Its own mode gives it to the operator. */
  MANUAL,
  /** Someone has put it outside its bounds. */
  OUTSIDE,
  /** Its value, mode or limits are in doubt. */
  UNKNOWN
}
