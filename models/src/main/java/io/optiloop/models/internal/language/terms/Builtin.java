package io.optiloop.models.internal.language.terms;

import io.optiloop.models.internal.io.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The language's operators and functions, each in terms of the graph's operations. */
public enum Builtin {
  ADD(Op.ADD),
  SUBTRACT(Op.SUBTRACT),
  MULTIPLY(Op.MULTIPLY),
  DIVIDE(Op.DIVIDE),
  POWER(Op.POW),
  LESS(Op.LESS),
  EQUAL(Op.EQUAL),
  GREATER(2),
  AT_LEAST(2),
  AT_MOST(2),
  UNEQUAL(2),
  AND(2),
  OR(2),
  // Those from here on are called by name.
  EXP(Op.EXP),
  LOG(Op.LOG),
  LOG10(Op.LOG10),
  SQRT(Op.SQRT),
  ABS(Op.ABS),
  SIGN(Op.SIGNUM),
  MIN(Op.MIN),
  MAX(Op.MAX),
  SIN(Op.SIN),
  COS(Op.COS),
  TAN(Op.TAN),
  ASIN(Op.ASIN),
  ACOS(Op.ACOS),
  ATAN(Op.ATAN),
  ATAN2(Op.ATAN2),
  SINH(Op.SINH),
  COSH(Op.COSH),
  TANH(Op.TANH),
  ASINH(1),
  ACOSH(1),
  FLOOR(Op.FLOOR),
  INTEGER(Op.FLOOR),
  CEIL(1),
  DIV(2),
  MOD(2),
  REM(2),
  NOEVENT(1),
  SMOOTH(2),
  HOMOTOPY(2);

  private static final Map<String, Builtin> NAMED = named();

  public final int arity;
  private final @Nullable Op op;

  Builtin(Op op) {
    this.op = op;
    arity = op.arity;
  }

  Builtin(int arity) {
    this.op = null;
    this.arity = arity;
  }

  private static Map<String, Builtin> named() {
    Map<String, Builtin> named = new LinkedHashMap<>();
    for (Builtin function : values()) {
      if (function.compareTo(EXP) >= 0) {
        named.put(
            function == NOEVENT ? "noEvent" : function.name().toLowerCase(Locale.ROOT), function);
      }
    }
    return named;
  }

  public static @Nullable Builtin find(String name) {
    String library = "Modelica.Math.";
    return NAMED.get(name.startsWith(library) ? name.substring(library.length()) : name);
  }

  /** The binary operator with this symbol; one with a dot counts as the one without. */
  public static Builtin operator(String symbol) {
    return switch (symbol.replace(".", "")) {
      case "+" -> ADD;
      case "-" -> SUBTRACT;
      case "*" -> MULTIPLY;
      case "/" -> DIVIDE;
      case "^" -> POWER;
      case "<" -> LESS;
      case ">" -> GREATER;
      case "<=" -> AT_MOST;
      case ">=" -> AT_LEAST;
      case "==" -> EQUAL;
      case "<>" -> UNEQUAL;
      case "and" -> AND;
      case "or" -> OR;
      default -> throw new IllegalArgumentException(symbol);
    };
  }

  /** What is wrong with calling it on so many arguments, if anything. */
  public Optional<String> objection(String name, int count) {
    if (count == arity || (count > arity && (this == MIN || this == MAX))) {
      return Optional.empty();
    }
    String needed = arity == 1 ? "one argument" : "two arguments";
    return Optional.of("'" + name + "' takes " + needed + ", but has " + count + ".");
  }

  /** The end of a message about a function that does not exist. */
  public static String suggest(String name, Collection<String> others) {
    List<String> known = new ArrayList<>(others);
    known.addAll(NAMED.keySet());
    return name.equals("ln") ? "Did you mean 'log'?" : Names.suggest(name, known);
  }

  public Term build(Graph g, Term... operands) {
    if (operands.length > arity) {
      return Arrays.stream(operands).reduce((a, b) -> build(g, a, b)).orElseThrow();
    }
    if (op != null) {
      return g.of(op, operands);
    }
    Term a = operands[0];
    Term b = operands[operands.length - 1];
    return switch (this) {
      case GREATER -> g.of(Op.LESS, b, a);
      case AT_LEAST -> g.not(LESS.build(g, a, b));
      case AT_MOST -> g.not(GREATER.build(g, a, b));
      case UNEQUAL -> g.not(EQUAL.build(g, a, b));
      case AND -> g.and(a, b);
      case OR -> g.or(a, b);
      case ASINH -> mirrored(g, a, arcLog(g, g.negate(a), 1), arcLog(g, a, 1));
      case ACOSH -> arcLog(g, a, -1);
      case CEIL -> g.negate(g.of(Op.FLOOR, g.negate(a)));
      case DIV -> {
        Term ratio = g.divide(a, b);
        yield mirrored(g, ratio, g.of(Op.FLOOR, g.negate(ratio)), g.of(Op.FLOOR, ratio));
      }
      case MOD -> g.subtract(a, g.multiply(g.of(Op.FLOOR, g.divide(a, b)), b));
      case REM -> g.subtract(a, g.multiply(DIV.build(g, a, b), b));
      case SMOOTH -> b;
      default -> a;
    };
  }

  /** An odd function of a, from its values at -a and at a. */
  private static Term mirrored(Graph g, Term a, Term opposite, Term value) {
    return g.of(Op.SELECT, g.of(Op.LESS, a, g.constant(0)), g.negate(opposite), value);
  }

  private static Term arcLog(Graph g, Term a, int shift) {
    return g.of(Op.LOG, g.add(a, g.of(Op.SQRT, g.add(g.multiply(a, a), g.constant(shift)))));
  }
}
