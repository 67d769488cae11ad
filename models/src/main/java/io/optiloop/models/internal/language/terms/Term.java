package io.optiloop.models.internal.language.terms;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A value in a {@link Graph}, which makes each distinct one once. */
public final class Term {
  /** Greater than the ids of its operands, so that sorting by it gives an order of evaluation. */
  public final int id;

  public final Op op;
  public final Term[] operands;

  /** A constant's value, or the index of an argument, a table, a subroutine or a result. */
  public final double number;

  /** How many unknowns a call solves for. */
  public final int unknowns;

  /** Whether it depends on a free argument. */
  public final boolean free;

  Term(int id, Op op, double number, int unknowns, Term... operands) {
    this.id = id;
    this.op = op;
    this.number = number;
    this.unknowns = unknowns;
    this.operands = operands;
    boolean any = op == Op.FREE;
    for (Term operand : operands) {
      any |= operand.free;
    }
    free = any;
  }

  public boolean isConstant() {
    return op == Op.CONSTANT;
  }

  public boolean isArgument() {
    return op == Op.FREE || op == Op.HELD;
  }

  public int index() {
    return (int) number;
  }

  public boolean is(double constant) {
    return op == Op.CONSTANT && number == constant;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return id;
  }

  /** Whether another node applies the same operation to the same operands. */
  boolean isLike(Term other) {
    return op == other.op
        && Double.compare(number, other.number) == 0
        && unknowns == other.unknowns
        && Arrays.equals(operands, other.operands);
  }

  /** The same for nodes that are alike. */
  int shape() {
    int hash = op.ordinal() * 31 + Double.hashCode(number);
    for (Term operand : operands) {
      hash = hash * 1_000_003 + operand.id;
    }
    return hash;
  }
}
