package io.optiloop.models.internal.language.code;

import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Jacobian;
import io.optiloop.models.internal.language.terms.Term;
import io.optiloop.models.internal.ode.Sparsity;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A vector function and its Jacobian, compiled. Immutable.
 *
 * @param hold computes the terms without free arguments, and puts them after the held arguments
 * @param plain computes the values
 * @param withJacobian computes the values and the Jacobian's entries
 * @param heldCount the held arguments
 * @param hoistedCount the terms that follow them
 */
public record Program(
    Bytecode.Code hold,
    Bytecode.Code plain,
    Bytecode.Code withJacobian,
    Sparsity sparsity,
    int heldCount,
    int hoistedCount) {

  public static Program compile(Graph graph, List<Term> roots, List<Term> by, int heldCount) {
    Jacobian jacobian = Jacobian.of(graph, roots, by);
    List<Term> results = new ArrayList<>(roots);
    results.addAll(jacobian.entries());
    List<Term> used = new ArrayList<>(results);
    for (Term node : Graph.needed(results, Set.of())) {
      if (node.free) {
        Collections.addAll(used, node.operands);
      }
    }
    Map<Term, Integer> hoisted = new LinkedHashMap<>();
    for (Term node : used) {
      if (!node.free && node.operands.length > 0) {
        hoisted.putIfAbsent(node, heldCount + hoisted.size());
      }
    }
    Bytecode.Code plain = Bytecode.compile(roots, List.of(), hoisted);
    return new Program(
        Bytecode.compile(List.copyOf(hoisted.keySet()), List.of(), Map.of()),
        plain,
        by.isEmpty() ? plain : Bytecode.compile(roots, jacobian.entries(), hoisted),
        jacobian.sparsity(),
        heldCount,
        hoisted.size());
  }
}
