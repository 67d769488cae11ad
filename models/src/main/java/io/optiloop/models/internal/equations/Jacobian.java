package io.optiloop.models.internal.equations;

import io.optiloop.models.internal.dynamics.Sparsity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Exact derivatives, without those that are zero by structure.
 *
 * @param sparsity a row for each root and a column for each argument
 * @param entries in the sparsity's order
 */
record Jacobian(Sparsity sparsity, List<Node> entries) {
  /**
   * Differentiates in forward mode, where the branch of an {@code if} that is not taken cannot
   * spoil the result with a NaN.
   */
  static Jacobian of(Graph graph, List<Node> roots, List<Node> arguments) {
    List<Node> order = Graph.needed(roots, Set.of());
    Map<Node, List<Node>> users = new HashMap<>();
    for (Node node : order) {
      for (Node operand : node.operands) {
        users.computeIfAbsent(operand, key -> new ArrayList<>()).add(node);
      }
    }
    Rules rules = new Rules(graph);
    int[] starts = new int[arguments.size() + 1];
    IntStream.Builder rows = IntStream.builder();
    List<Node> entries = new ArrayList<>();
    for (int j = 0; j < arguments.size(); j++) {
      Map<Node, Node> slopes = rules.spread(arguments.get(j), users);
      for (int i = 0; i < roots.size(); i++) {
        Node slope = slopes.get(roots.get(i));
        if (slope != null) {
          rows.add(i);
          entries.add(slope);
        }
      }
      starts[j + 1] = entries.size();
    }
    return new Jacobian(new Sparsity(starts, rows.build().toArray()), entries);
  }

  /** The rules of differentiation. */
  private static final class Rules {
    private final Graph g;
    private final Node zero;
    private final Node one;

    Rules(Graph graph) {
      g = graph;
      zero = graph.constant(0);
      one = graph.constant(1);
    }

    /** The slope by one argument of each node that has one. */
    Map<Node, Node> spread(Node argument, Map<Node, List<Node>> users) {
      Map<Node, Node> slopes = new HashMap<>();
      NavigableMap<Integer, Node> waiting = new TreeMap<>();
      waiting.put(argument.id, argument);
      while (!waiting.isEmpty()) {
        Node node = waiting.pollFirstEntry().getValue();
        Node slope = node.operands.length == 0 ? one : slope(node, slopes);
        if (!slope.is(0)) {
          slopes.put(node, slope);
          for (Node user : users.getOrDefault(node, List.of())) {
            waiting.put(user.id, user);
          }
        }
      }
      return slopes;
    }

    private Node slope(Node y, Map<Node, Node> slopes) {
      Node a = y.operands[0];
      Node b = y.operands[y.operands.length - 1];
      Node da = slopes.getOrDefault(a, zero);
      Node db = slopes.getOrDefault(b, zero);
      return switch (y.op) {
        case ADD, SUBTRACT -> g.of(y.op, da, db);
        case NEGATE -> g.negate(da);
        case MULTIPLY -> g.add(g.multiply(da, b), g.multiply(a, db));
        case DIVIDE -> g.multiply(g.subtract(da, g.multiply(y, db)), g.inverse(b));
        case POW -> {
          Node byBase = finite(g.multiply(b, g.of(Op.POW, a, g.subtract(b, one))));
          Node byExponent = finite(g.multiply(y, g.of(Op.LOG, a)));
          yield g.add(g.multiply(byBase, da), g.multiply(byExponent, db));
        }
        case ATAN2 ->
            g.multiply(
                g.subtract(g.multiply(b, da), g.multiply(a, db)),
                finite(g.inverse(g.add(square(a), square(b)))));
        case MIN -> g.of(Op.SELECT, g.of(Op.LESS, b, a), db, da);
        case MAX -> g.of(Op.SELECT, g.of(Op.LESS, a, b), db, da);
        case SELECT -> g.of(Op.SELECT, a, slopes.getOrDefault(y.operands[1], zero), db);
        case LESS, EQUAL, SIGNUM, FLOOR -> zero;
        default -> g.multiply(derivative(y, a), da);
      };
    }

    private Node derivative(Node y, Node a) {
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

    private Node arcSlope(Node a) {
      return finite(g.inverse(g.of(Op.SQRT, g.subtract(one, square(a)))));
    }

    private Node square(Node a) {
      return g.multiply(a, a);
    }

    private Node finite(Node a) {
      return g.of(Op.FINITE, a);
    }
  }
}
