package io.optiloop.models.internal.equations;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds expressions in which each distinct term exists once, and constants are folded. */
final class Graph {
  private static final int MOST_MULTIPLIED_POWER = 8;

  private final Map<Node, Node> nodes = new HashMap<>();

  Node constant(double value) {
    return intern(Op.CONSTANT, value);
  }

  Node free(int index) {
    return intern(Op.FREE, index);
  }

  Node held(int index) {
    return intern(Op.HELD, index);
  }

  Node table(Op op, int at, Node argument) {
    return intern(op, at, argument);
  }

  Node add(Node a, Node b) {
    return of(Op.ADD, a, b);
  }

  Node subtract(Node a, Node b) {
    return of(Op.SUBTRACT, a, b);
  }

  Node multiply(Node a, Node b) {
    return of(Op.MULTIPLY, a, b);
  }

  Node divide(Node a, Node b) {
    return of(Op.DIVIDE, a, b);
  }

  Node inverse(Node a) {
    return divide(constant(1), a);
  }

  Node negate(Node a) {
    return of(Op.NEGATE, a);
  }

  Node of(Op op, Node... operands) {
    Node a = operands[0];
    Node b = operands[Math.min(1, operands.length - 1)];
    Node c = operands[operands.length - 1];
    if (a.op == Op.CONSTANT && b.op == Op.CONSTANT && c.op == Op.CONSTANT) {
      return constant(op.apply(a.number, b.number, c.number));
    }
    Node simpler = simplify(op, a, b, c);
    if (simpler != null) {
      return simpler;
    }
    boolean commutes = op == Op.ADD || op == Op.MULTIPLY;
    return commutes && a.id > b.id ? intern(op, 0, b, a) : intern(op, 0, operands);
  }

  /** The roots and all that they need, operands first, without looking behind the given ends. */
  static List<Node> needed(Collection<Node> roots, Set<Node> ends) {
    BitSet seen = new BitSet();
    List<Node> found = new ArrayList<>();
    Deque<Node> waiting = new ArrayDeque<>(roots);
    while (!waiting.isEmpty()) {
      Node node = waiting.pop();
      if (!seen.get(node.id)) {
        seen.set(node.id);
        found.add(node);
        if (!ends.contains(node)) {
          Collections.addAll(waiting, node.operands);
        }
      }
    }
    found.sort(Comparator.comparingInt(node -> node.id));
    return found;
  }

  private @Nullable Node simplify(Op op, Node a, Node b, Node c) {
    return switch (op) {
      case ADD -> a.is(0) ? b : b.is(0) ? a : null;
      case SUBTRACT -> b.is(0) ? a : a.is(0) ? negate(b) : null;
      case MULTIPLY -> a.op == Op.CONSTANT ? scaled(a, b) : scaled(b, a);
      case DIVIDE -> b.is(1) ? a : null;
      case NEGATE -> a.op == Op.NEGATE ? a.operands[0] : null;
      case POW -> b.op == Op.CONSTANT ? power(a, b.number) : null;
      case SELECT -> a.is(0) || b.id == c.id ? c : a.is(1) ? b : null;
      default -> null;
    };
  }

  private @Nullable Node scaled(Node factor, Node a) {
    return factor.is(0) ? factor : factor.is(1) ? a : factor.is(-1) ? negate(a) : null;
  }

  private @Nullable Node power(Node base, double exponent) {
    if (exponent == 0.5) {
      return of(Op.SQRT, base);
    }
    if (exponent != Math.rint(exponent) || Math.abs(exponent) > MOST_MULTIPLIED_POWER) {
      return null;
    }
    Node product = constant(1);
    for (int k = 0; k < Math.abs(exponent); k++) {
      product = multiply(product, base);
    }
    return exponent < 0 ? inverse(product) : product;
  }

  private Node intern(Op op, double number, Node... operands) {
    Node node = new Node(nodes.size(), op, number, operands);
    Node known = nodes.putIfAbsent(node, node);
    return known == null ? node : known;
  }
}
