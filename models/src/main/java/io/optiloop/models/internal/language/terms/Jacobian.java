package io.optiloop.models.internal.language.terms;

import io.optiloop.models.internal.ode.Sparsity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Exact derivatives, without those that are zero by structure.
 *
 * @param sparsity a row for each root and a column for each argument
 * @param entries in the sparsity's order
 */
public record Jacobian(Sparsity sparsity, List<Term> entries) {
  /**
   * Differentiates in forward mode, where the branch of an {@code if} that is not taken cannot
   * spoil the result with a NaN.
   */
  public static Jacobian of(Graph graph, List<Term> roots, List<Term> arguments) {
    List<Term> order = Graph.needed(roots, Set.of());
    Map<Term, List<Term>> users = new HashMap<>();
    for (Term node : order) {
      for (Term operand : node.operands) {
        users.computeIfAbsent(operand, key -> new ArrayList<>()).add(node);
      }
    }
    Map<Term, List<Integer>> rowsOf = new HashMap<>();
    for (int i = 0; i < roots.size(); i++) {
      rowsOf.computeIfAbsent(roots.get(i), key -> new ArrayList<>()).add(i);
    }
    Rules rules = new Rules(graph);
    int[] starts = new int[arguments.size() + 1];
    IntStream.Builder rows = IntStream.builder();
    List<Term> entries = new ArrayList<>();
    for (int j = 0; j < arguments.size(); j++) {
      Map<Integer, Term> column = new TreeMap<>();
      rules
          .spread(arguments.get(j), users)
          .forEach(
              (node, slope) ->
                  rowsOf.getOrDefault(node, List.of()).forEach(i -> column.put(i, slope)));
      column.keySet().forEach(rows::add);
      entries.addAll(column.values());
      starts[j + 1] = entries.size();
    }
    return new Jacobian(new Sparsity(starts, rows.build().toArray()), entries);
  }

  /** How fast a term changes when each of its arguments changes at the given rate. */
  public static Term along(Graph graph, Term root, UnaryOperator<Term> rates) {
    Rules rules = new Rules(graph);
    Map<Term, Term> slopes = new HashMap<>();
    for (Term node : Graph.walk(root, Term::isConstant)) {
      slopes.put(node, node.isArgument() ? rates.apply(node) : rules.slope(node, slopes));
    }
    return slopes.getOrDefault(root, rules.zero);
  }

  /** The rules of differentiation. */
  private static final class Rules {
    private final Graph g;
    private final Term zero;
    private final Term one;
    private final Map<Term, Term> partialsOf = new HashMap<>();

    Rules(Graph graph) {
      g = graph;
      zero = graph.constant(0);
      one = graph.constant(1);
    }

    /** The slope by one argument of each node that has one. */
    Map<Term, Term> spread(Term argument, Map<Term, List<Term>> users) {
      Map<Term, Term> slopes = new HashMap<>();
      NavigableMap<Integer, Term> waiting = new TreeMap<>();
      waiting.put(argument.id, argument);
      while (!waiting.isEmpty()) {
        Term node = waiting.pollFirstEntry().getValue();
        Term slope = node.operands.length == 0 ? one : slope(node, slopes);
        if (!slope.is(0)) {
          slopes.put(node, slope);
          for (Term user : users.getOrDefault(node, List.of())) {
            waiting.put(user.id, user);
          }
        }
      }
      return slopes;
    }

    private Term slope(Term y, Map<Term, Term> slopes) {
      Term a = y.operands[0];
      Term b = y.operands[y.operands.length - 1];
      Term da = slopes.getOrDefault(a, zero);
      Term db = slopes.getOrDefault(b, zero);
      return switch (y.op) {
        case ADD, SUBTRACT -> g.of(y.op, da, db);
        case NEGATE -> g.negate(da);
        case FINITE -> finite(da);
        case MULTIPLY -> g.add(g.multiply(da, b), g.multiply(a, db));
        case DIVIDE -> g.multiply(g.subtract(da, g.multiply(y, db)), g.inverse(b));
        case POW -> {
          Term byBase = finite(g.multiply(b, g.of(Op.POW, a, g.subtract(b, one))));
          Term byExponent = finite(g.multiply(y, g.of(Op.LOG, a)));
          yield g.add(g.multiply(byBase, da), g.multiply(byExponent, db));
        }
        case ATAN2 ->
            g.multiply(
                g.subtract(g.multiply(b, da), g.multiply(a, db)),
                finite(g.inverse(g.add(square(a), square(b)))));
        case MIN -> g.of(Op.SELECT, g.of(Op.LESS, b, a), db, da);
        case MAX -> g.of(Op.SELECT, g.of(Op.LESS, a, b), db, da);
        case SELECT -> g.of(Op.SELECT, a, slopes.getOrDefault(y.operands[1], zero), db);
        case LESS, EQUAL, SIGNUM, FLOOR, CALL_SLOPES -> zero;
        case CALL -> one; // Only its results have slopes; this leads on to them.
        case RESULT -> a.op == Op.CALL ? throughCall(a, y.index(), slopes) : zero;
        default -> g.multiply(derivative(y, a), da);
      };
    }

    private Term throughCall(Term call, int result, Map<Term, Term> slopes) {
      int count = call.operands.length - call.unknowns;
      Term partials = partialsOf.computeIfAbsent(call, this::partials);
      Term sum = zero;
      for (int j = 0; j < count; j++) {
        Term slope = slopes.get(call.operands[j]);
        if (slope != null) {
          sum = g.add(sum, g.multiply(g.result(partials, j * call.unknowns + result), slope));
        }
      }
      return sum;
    }

    private Term partials(Term call) {
      Term[] operands = call.operands.clone();
      for (int i = 0; i < call.unknowns; i++) {
        operands[operands.length - call.unknowns + i] = g.result(call, i);
      }
      return g.call(Op.CALL_SLOPES, call.index(), call.unknowns, operands);
    }

    private Term derivative(Term y, Term a) {
      return switch (y.op) {
        case EXP -> y;
        case LOG -> g.inverse(a);
        case LOG10 -> g.divide(g.constant(1 / Math.log(10)), a);
        case SQRT -> finite(g.divide(g.constant(0.5), y));
        case SIN -> g.of(Op.COS, a);
        case COS -> g.negate(g.of(Op.SIN, a));
        case TAN -> g.add(one, square(y));
        case ASIN -> arcSlope(a);
        case ACOS -> g.negate(arcSlope(a));
        case ATAN -> g.inverse(g.add(one, square(a)));
        case SINH -> g.of(Op.COSH, a);
        case COSH -> g.of(Op.SINH, a);
        case TANH -> g.subtract(one, square(y));
        case ABS -> g.of(Op.SIGNUM, a);
        case LOOKUP -> g.table(Op.SLOPE, (int) y.number, a);
        default -> throw new IllegalStateException(y.op + " has no derivative");
      };
    }

    private Term arcSlope(Term a) {
      return finite(g.inverse(g.of(Op.SQRT, g.subtract(one, square(a)))));
    }

    private Term square(Term a) {
      return g.multiply(a, a);
    }

    private Term finite(Term a) {
      return g.of(Op.FINITE, a);
    }
  }
}
