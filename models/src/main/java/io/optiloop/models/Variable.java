package io.optiloop.models;

/**
 * A numeric variable of a plant or model. Booleans are 0 and 1; an array is one variable for each
 * element.
 *
 * @param name as the user writes it
 * @param role what may be done with it
 * @param unit empty if none is declared
 * @param description empty if none is given
 * @param start NaN if none is declared
 * @param min negative infinity if none is declared
 * @param max positive infinity if none is declared
 * @param nominal its typical size; NaN if none is declared
 */
public record Variable(
    String name,
    Role role,
    String unit,
    String description,
    double start,
    double min,
    double max,
    double nominal) {

  /** What may be done with a variable. Every one can be read. */
  public enum Role {
    /** Set before the start. */
    PARAMETER,
    /** Set at any time. */
    INPUT,
    /** Its start value is set before the start. */
    STATE,
    /** Computed, and meant to be measured. */
    OUTPUT,
    /** Computed or constant. */
    LOCAL
  }

  /** A variable without description, bounds or nominal size. */
  public static Variable of(String name, Role role, String unit, double start) {
    return new Variable(
        name,
        role,
        unit,
        "",
        start,
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        Double.NaN);
  }
}
