package io.optiloop.models.internal.language.code;

import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;

/**
 * What generated code calls for values that no formula gives. From {@code at}, the array holds m
 * arguments, n values of the unknowns, and then room for the results. One thread uses it.
 */
public interface Subroutine {
  /** Gives the n unknowns, from guesses of them; NaN if there is no solution. */
  void solve(double[] work, int at);

  /** Gives the slopes of the solution, n for each argument. */
  void differentiate(double[] work, int at);

  static int resultCount(Term call) {
    return call.unknowns * (call.op == Op.CALL ? 1 : call.operands.length - call.unknowns);
  }
}
