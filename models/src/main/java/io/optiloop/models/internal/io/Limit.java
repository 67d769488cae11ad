package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;

/** The stated limits on what is read. Each is adjusted by the variable OPTILOOP_MAX_ + its name. */
public enum Limit {
  FILE_BYTES(10_000_000, "bytes in an experiment, study or equation file"),
  DATA_BYTES(500_000_000, "bytes in a data file, an unpacked workbook or a model description"),
  DATA_COLUMNS(100_000, "columns, tags or tables in a data file"),
  NESTING(200, "levels of nesting"),
  STATES(10_000, "states in an equation file"),
  ARRAY_SIZE(100_000, "elements in an array"),
  EQUATIONS(100_000, "variables or equations in an unrolled model"),
  OPERATIONS(10_000_000, "operations in unrolled equations and functions"),
  INSTANCE_DEPTH(50, "levels of components or base classes"),
  CALL_DEPTH(100, "levels of function calls"),
  ITERATIONS(100, "passes of a while loop whose condition varies"),
  LOOP_SIZE(1000, "unknowns that one algebraic loop iterates on"),
  EVENTS(100_000, "events in one step of a plant"),
  FMU_BYTES(4_000_000_000L, "bytes in an unpacked FMU"),
  FMU_ENTRIES(100_000, "entries in an FMU or SSP"),
  SSP_BYTES(4_000_000_000L, "bytes in an unpacked SSP and its FMUs"),
  SSP_ELEMENTS(1000, "components and subsystems in an SSP"),
  SAMPLES(10_000_000, "samples in a run"),
  RUNS(1_000_000, "runs in a study");

  private final long standard;
  private final String what;

  Limit(long standard, String what) {
    this.standard = standard;
    this.what = what;
  }

  public long value() {
    String given = System.getenv(variable());
    if (given == null) {
      return standard;
    }
    try {
      return Long.parseLong(given.strip());
    } catch (NumberFormatException e) {
      throw new BadInputException(variable() + " is '" + given + "'; give a whole number.", e);
    }
  }

  /** Refuses an amount over the limit. */
  public void check(long amount, Place place) {
    if (amount > value()) {
      throw place.error(
          "over the limit of %s %s. To raise it, set the environment variable %s."
              .formatted(value(), what, variable()));
    }
  }

  private String variable() {
    return "OPTILOOP_MAX_" + name();
  }
}
