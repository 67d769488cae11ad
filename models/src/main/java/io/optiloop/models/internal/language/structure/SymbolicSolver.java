package io.optiloop.models.internal.language.structure;

import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rearranges an equation for one unknown. */
final class SymbolicSolver {
  private final Graph graph;
  private final Equation equation;
  private final Term unknown;

  /** The terms that change with the unknown, operands first. */
  private final Set<Term> dependent;

  SymbolicSolver(Graph graph, Equation equation, Term unknown) {
    this.graph = graph;
    this.equation = equation;
    this.unknown = unknown;
    dependent = dependent(List.of(equation.left(), equation.right()), Set.of(unknown));
  }

  static Set<Term> dependent(List<Term> roots, Set<Term> unknowns) {
    Set<Term> found = new LinkedHashSet<>();
    Set<Term> seen = new HashSet<>();
    for (Term root : roots) {
      for (Term node : Graph.walk(root, each -> !each.free || seen.contains(each))) {
        seen.add(node);
        boolean depends = unknowns.contains(node);
        for (Term operand : node.operands) {
          depends |= found.contains(operand);
        }
        if (depends) {
          found.add(node);
        }
      }
    }
    return found;
  }

  /** The other side, if the unknown stands alone on one and is not on the other. */
  Optional<Term> asWritten() {
    if (equation.left().equals(unknown) && !dependent.contains(equation.right())) {
      return Optional.of(equation.right());
    }
    return Optional.of(equation.left())
        .filter(left -> equation.right().equals(unknown) && !dependent.contains(left));
  }

  /** The solution, if finding it divides by nothing that could be zero. */
  Optional<Term> safely() {
    return asWritten().or(() -> linear(equation.left(), equation.right(), true));
  }

  /** The solution, if the equation is linear in the unknown or its functions have one inverse. */
  Optional<Term> solve() {
    return asWritten()
        .or(() -> linear(equation.left(), equation.right(), false))
        .or(this::inverted);
  }

  private Optional<Term> linear(Term left, Term right, boolean constant) {
    Term zero = graph.constant(0);
    // Each term is its rest plus its factor times the unknown.
    Map<Term, Term> factors = new HashMap<>(Map.of(unknown, graph.constant(1)));
    Map<Term, Term> rests = new HashMap<>(Map.of(unknown, zero));
    for (Term side : List.of(left, right)) {
      for (Term node :
          Graph.walk(side, each -> !dependent.contains(each) || rests.containsKey(each))) {
        Term factor = factor(node, operand -> factors.getOrDefault(operand, zero));
        if (factor == null) {
          return Optional.empty();
        }
        factors.put(node, factor);
        rests.put(
            node,
            graph.like(
                node,
                Stream.of(node.operands).map(o -> rests.getOrDefault(o, o)).toArray(Term[]::new)));
      }
    }
    Term divisor =
        graph.subtract(factors.getOrDefault(left, zero), factors.getOrDefault(right, zero));
    if (constant && (!divisor.isConstant() || divisor.is(0))) {
      return Optional.empty();
    }
    Term rest = graph.subtract(rests.getOrDefault(right, right), rests.getOrDefault(left, left));
    return Optional.of(divisor.is(-1) ? graph.negate(rest) : graph.divide(rest, divisor));
  }

  /** Null unless the node is linear in the unknown. */
  private @Nullable Term factor(Term node, UnaryOperator<Term> factorOf) {
    Term a = node.operands[0];
    Term b = node.operands[node.operands.length - 1];
    boolean onlyA = !dependent.contains(b);
    boolean onlyB = !dependent.contains(a);
    return switch (node.op) {
      case ADD, SUBTRACT -> graph.of(node.op, factorOf.apply(a), factorOf.apply(b));
      case NEGATE -> graph.negate(factorOf.apply(a));
      case MULTIPLY ->
          onlyA
              ? graph.multiply(factorOf.apply(a), b)
              : onlyB ? graph.multiply(a, factorOf.apply(b)) : null;
      case DIVIDE -> onlyA ? graph.divide(factorOf.apply(a), b) : null;
      case SELECT ->
          onlyB ? graph.select(a, factorOf.apply(node.operands[1]), factorOf.apply(b)) : null;
      default -> null;
    };
  }

  /** Moves one operation after another to the side that is known. */
  private Optional<Term> inverted() {
    boolean onLeft = dependent.contains(equation.left());
    Term side = onLeft ? equation.left() : equation.right();
    Term known = onLeft ? equation.right() : equation.left();
    if (dependent.contains(known)) {
      return Optional.empty();
    }
    while (!side.equals(unknown)) {
      Term a = side.operands[0];
      Term b = side.operands[side.operands.length - 1];
      boolean first = dependent.contains(a);
      boolean both = side.operands.length > 1 && first && dependent.contains(b);
      Term inverse = both ? null : inverse(side.op, known, first ? b : a, first);
      if (inverse == null) {
        return linear(side, known, false);
      }
      side = first ? a : b;
      known = inverse;
    }
    return Optional.of(known);
  }

  private @Nullable Term inverse(Op op, Term value, Term other, boolean first) {
    return switch (op) {
      case ADD -> graph.subtract(value, other);
      case SUBTRACT -> first ? graph.add(value, other) : graph.subtract(other, value);
      case MULTIPLY -> graph.divide(value, other);
      case DIVIDE -> first ? graph.multiply(value, other) : graph.divide(other, value);
      case NEGATE -> graph.negate(value);
      case EXP -> graph.of(Op.LOG, value);
      case LOG -> graph.of(Op.EXP, value);
      case LOG10 -> graph.of(Op.POW, graph.constant(10), value);
      case SQRT ->
          graph.select(
              graph.of(Op.LESS, value, graph.constant(0)),
              graph.constant(Double.NaN),
              graph.multiply(value, value));
      default -> null;
    };
  }
}
