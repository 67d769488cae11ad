package io.optiloop.models.internal.language.terms;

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
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Builds expressions in which each distinct term exists once, and constants are folded. */
public final class Graph {
  private static final int MAX_MULTIPLIED_POWER = 8;

  // An open hash table, which for a large model is much smaller and faster than a HashMap.
  private @Nullable Term[] table = new Term[64];
  private int size;

  public Term constant(double value) {
    return intern(Op.CONSTANT, value);
  }

  public Term free(int index) {
    return intern(Op.FREE, index);
  }

  public Term held(int index) {
    return intern(Op.HELD, index);
  }

  public Term table(Op op, int at, Term argument) {
    return intern(op, at, argument);
  }

  /** See {@link Op#CALL}. */
  public Term call(Op op, int subroutine, int unknowns, Term... operands) {
    return intern(new Term(size, op, subroutine, unknowns, operands));
  }

  public Term result(Term call, int index) {
    return intern(Op.RESULT, index, call);
  }

  public Term select(Term condition, Term then, Term otherwise) {
    return of(Op.SELECT, condition, then, otherwise);
  }

  public Term not(Term a) {
    return select(a, constant(0), constant(1));
  }

  public Term and(Term a, Term b) {
    return select(a, b, constant(0));
  }

  public Term or(Term a, Term b) {
    return select(a, constant(1), b);
  }

  /** Adds in pairs, so that no term lies far from the result and its slope is quickly found. */
  public Term sum(List<Term> terms) {
    int half = terms.size() / 2;
    if (half == 0) {
      return terms.isEmpty() ? constant(0) : terms.get(0);
    }
    return add(sum(terms.subList(0, half)), sum(terms.subList(half, terms.size())));
  }

  /** The operation of a node from any graph, on operands from this one. */
  public Term like(Term node, Term... operands) {
    if (node.op.calls()) {
      return call(node.op, node.index(), node.unknowns, operands);
    }
    boolean indexed = operands.length == 0 || node.op == Op.RESULT || node.op.readsTable();
    return indexed ? intern(node.op, node.number, operands) : of(node.op, operands);
  }

  public int size() {
    return size;
  }

  public Term add(Term a, Term b) {
    return of(Op.ADD, a, b);
  }

  public Term subtract(Term a, Term b) {
    return of(Op.SUBTRACT, a, b);
  }

  public Term multiply(Term a, Term b) {
    return of(Op.MULTIPLY, a, b);
  }

  public Term divide(Term a, Term b) {
    return of(Op.DIVIDE, a, b);
  }

  public Term inverse(Term a) {
    return divide(constant(1), a);
  }

  public Term negate(Term a) {
    return of(Op.NEGATE, a);
  }

  public Term of(Op op, Term... operands) {
    Term a = operands[0];
    Term b = operands[Math.min(1, operands.length - 1)];
    Term c = operands[operands.length - 1];
    if (a.op == Op.CONSTANT && b.op == Op.CONSTANT && c.op == Op.CONSTANT) {
      return constant(op.apply(a.number, b.number, c.number));
    }
    Term simpler = simplify(op, a, b, c);
    if (simpler != null) {
      return simpler;
    }
    boolean commutes = op == Op.ADD || op == Op.MULTIPLY;
    return commutes && a.id > b.id ? intern(op, 0, b, a) : intern(op, 0, operands);
  }

  /** The roots and all that they need, operands first, without looking behind the given ends. */
  public static List<Term> needed(Collection<Term> roots, Set<Term> ends) {
    BitSet seen = new BitSet();
    List<Term> found = new ArrayList<>();
    Deque<Term> waiting = new ArrayDeque<>(roots);
    while (!waiting.isEmpty()) {
      Term node = waiting.pop();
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

  /**
   * The root and what it needs, left to right and operands first, without the nodes that are
   * skipped and what only they need. Its cost does not depend on the size of the graph.
   */
  public static List<Term> walk(Term root, Predicate<Term> skipped) {
    List<Term> found = new ArrayList<>();
    Map<Term, Boolean> finished = new HashMap<>();
    Deque<Term> waiting = new ArrayDeque<>(List.of(root));
    while (!waiting.isEmpty()) {
      Term node = waiting.pop();
      if (skipped.test(node)) {
        continue;
      }
      Boolean state = finished.putIfAbsent(node, false);
      if (state == null) {
        waiting.push(node);
        for (int k = node.operands.length - 1; k >= 0; k--) {
          waiting.push(node.operands[k]);
        }
      } else if (!state) {
        finished.put(node, true);
        found.add(node);
      }
    }
    return found;
  }

  /** The free and held arguments that a term uses, from left to right. */
  public static List<Term> arguments(Term root) {
    return walk(root, Term::isConstant).stream().filter(Term::isArgument).toList();
  }

  private @Nullable Term simplify(Op op, Term a, Term b, Term c) {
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

  private @Nullable Term scaled(Term factor, Term a) {
    return factor.is(0) ? factor : factor.is(1) ? a : factor.is(-1) ? negate(a) : null;
  }

  private @Nullable Term power(Term base, double exponent) {
    if (exponent == 0.5) {
      return of(Op.SQRT, base);
    }
    if (exponent != Math.rint(exponent) || Math.abs(exponent) > MAX_MULTIPLIED_POWER) {
      return null;
    }
    Term product = constant(1);
    for (int k = 0; k < Math.abs(exponent); k++) {
      product = multiply(product, base);
    }
    return exponent < 0 ? inverse(product) : product;
  }

  private Term intern(Op op, double number, Term... operands) {
    return intern(new Term(size, op, number, 0, operands));
  }

  private Term intern(Term node) {
    int at = find(node);
    Term known = table[at];
    if (known != null) {
      return known;
    }
    table[at] = node;
    if (2 * ++size > table.length) {
      @Nullable Term[] old = table;
      table = new Term[2 * old.length];
      for (Term each : old) {
        if (each != null) {
          table[find(each)] = each;
        }
      }
    }
    return node;
  }

  /** The place of a node that is like this one, or else the free place for it. */
  private int find(Term node) {
    int mask = table.length - 1;
    int at = (node.shape() * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(mask);
    for (Term there = table[at]; there != null && !there.isLike(node); there = table[at]) {
      at = (at + 1) & mask;
    }
    return at;
  }
}
