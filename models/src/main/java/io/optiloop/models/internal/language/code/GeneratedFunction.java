package io.optiloop.models.internal.language.code;

/** Generated straight-line code. It has no state, so threads may share it. */
public abstract class GeneratedFunction {
  /**
   * Computes the values and slopes.
   *
   * @param at where the free arguments, and the values, begin in their arrays
   * @param spill carries results from one generated method to a later one
   */
  public abstract void run(
      double[] free,
      int at,
      double[] held,
      double[] values,
      double[] slopes,
      double[] spill,
      Subroutine[] subroutines);
}
