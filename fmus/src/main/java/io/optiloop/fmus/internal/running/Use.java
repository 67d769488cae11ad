package io.optiloop.fmus.internal.running;

/** What an FMU is wanted for. */
public enum Use {
  PLANT,
  MODEL,
  SIMULATION
}
