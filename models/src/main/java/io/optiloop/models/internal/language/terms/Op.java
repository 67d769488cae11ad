package io.optiloop.models.internal.language.terms;

import org.jspecify.annotations.Nullable;

/** What a node of an expression computes. A truth value is 0 or 1. */
public enum Op {
  CONSTANT(0),
  /** An argument that changes from call to call. */
  FREE(0),
  /** An argument that is fixed for many calls. */
  HELD(0),
  ADD(2),
  SUBTRACT(2),
  MULTIPLY(2),
  DIVIDE(2),
  NEGATE(1),
  POW(2, Math.class),
  EXP(1, Math.class),
  LOG(1, Math.class),
  LOG10(1, Math.class),
  SQRT(1, Math.class),
  SIN(1, Math.class),
  COS(1, Math.class),
  TAN(1, Math.class),
  ASIN(1, Math.class),
  ACOS(1, Math.class),
  ATAN(1, Math.class),
  ATAN2(2, Math.class),
  SINH(1, Math.class),
  COSH(1, Math.class),
  TANH(1, Math.class),
  ABS(1, Math.class),
  SIGNUM(1, Math.class),
  MIN(2, Math.class),
  MAX(2, Math.class),
  FLOOR(1, Math.class),
  LESS(2, Operations.class),
  EQUAL(2, Operations.class),
  SELECT(3, Operations.class),
  FINITE(1, Operations.class),
  /** A table's value; the node's number says where the table lies among the held arguments. */
  LOOKUP(1, Operations.class),
  SLOPE(1, Operations.class),
  /** Runs a subroutine on its arguments, which are followed by a guess for each unknown. */
  CALL(0),
  /** Takes a call's arguments and results, and gives each result's slope by each argument. */
  CALL_SLOPES(0),
  /** One of the numbers that a call gives. */
  RESULT(1);

  public final int arity;

  /** The class with a static method of this name in lower case, unless the JVM has an opcode. */
  public final @Nullable Class<?> owner;

  Op(int arity) {
    this(arity, null);
  }

  Op(int arity, @Nullable Class<?> owner) {
    this.arity = arity;
    this.owner = owner;
  }

  public boolean jumps() {
    return this == LESS || this == EQUAL || this == SIGNUM || this == FLOOR;
  }

  public boolean calls() {
    return this == CALL || this == CALL_SLOPES;
  }

  public boolean readsTable() {
    return this == LOOKUP || this == SLOPE;
  }

  /** The value for constant operands; those beyond the arity are ignored. */
  public double apply(double a, double b, double c) {
    return switch (this) {
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case NEGATE -> -a;
      case POW -> Math.pow(a, b);
      case EXP -> Math.exp(a);
      case LOG -> Math.log(a);
      case LOG10 -> Math.log10(a);
      case SQRT -> Math.sqrt(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case TAN -> Math.tan(a);
      case ASIN -> Math.asin(a);
      case ACOS -> Math.acos(a);
      case ATAN -> Math.atan(a);
      case ATAN2 -> Math.atan2(a, b);
      case SINH -> Math.sinh(a);
      case COSH -> Math.cosh(a);
      case TANH -> Math.tanh(a);
      case ABS -> Math.abs(a);
      case SIGNUM -> Math.signum(a);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case FLOOR -> Math.floor(a);
      case LESS -> Operations.less(a, b);
      case EQUAL -> Operations.equal(a, b);
      case SELECT -> Operations.select(a, b, c);
      case FINITE -> Operations.finite(a);
      case CONSTANT, FREE, HELD, LOOKUP, SLOPE, CALL, CALL_SLOPES, RESULT ->
          throw new IllegalStateException(this + " is not a function of its operands alone");
    };
  }
}
