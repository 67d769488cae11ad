package io.optiloop.models.internal.language.structure;

import io.optiloop.models.internal.language.code.NewtonSolver;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Equations on their way to a {@link SortedEquations}. A column of the matching is a symbol's slot.
 */
final class EquationSystem {
  final Matching matching = new Matching();
  private final FlatModel model;
  private final Symbols symbols;
  private final List<Equation> equations = new ArrayList<>();

  EquationSystem(FlatModel model) {
    this.model = model;
    symbols = model.symbols;
  }

  /** Gives its row, which is yet to be matched. */
  int add(Equation equation) {
    equations.add(equation);
    return matching.add(solvable(equation));
  }

  Equation equation(int row) {
    return equations.get(row);
  }

  int size() {
    return equations.size();
  }

  /** The slots that an equation could be solved for, likeliest first; not those in conditions. */
  static int[] solvable(Equation equation) {
    Set<Term> seen = new HashSet<>();
    IntStream.Builder slots = IntStream.builder();
    Deque<Term> waiting = new ArrayDeque<>(List.of(equation.left(), equation.right()));
    if (equation.right().isArgument() && !equation.left().isArgument()) {
      waiting.push(equation.right());
    }
    while (!waiting.isEmpty()) {
      Term node = waiting.pop();
      if (node.free && !node.op.jumps() && !node.op.calls() && seen.add(node)) {
        if (node.isArgument()) {
          slots.add(node.index());
        }
        for (int k = node.operands.length - 1; k >= (node.op == Op.SELECT ? 1 : 0); k--) {
          waiting.push(node.operands[k]);
        }
      }
    }
    return slots.build().toArray();
  }

  /** The slots of all free arguments, in conditions too. */
  static IntStream uses(Equation equation) {
    return Stream.of(equation.left(), equation.right())
        .flatMap(side -> Graph.walk(side, node -> !node.free).stream())
        .filter(Term::isArgument)
        .mapToInt(Term::index)
        .distinct();
  }

  /** Sorts and solves the rows that are matched. */
  SortedEquations solve() {
    List<Definition> definitions = new ArrayList<>();
    List<NewtonSolver.Problem> loops = new ArrayList<>();
    IntFunction<int[]> needs =
        row ->
            matching.columnOf(row) < 0
                ? new int[0]
                : uses(equations.get(row))
                    .map(matching::rowOf)
                    .filter(other -> other >= 0)
                    .toArray();
    for (List<Integer> block : StrongComponents.of(equations.size(), needs)) {
      if (matching.columnOf(block.get(0)) < 0) {
        continue;
      }
      List<Symbol> unknowns =
          block.stream().map(row -> symbols.get(matching.columnOf(row))).toList();
      Equation first = equations.get(block.get(0));
      Optional<Term> formula =
          block.size() > 1
              ? Optional.empty()
              : new SymbolicSolver(symbols.graph, first, symbols.graph.free(unknowns.get(0).slot))
                  .solve();
      if (formula.isPresent()) {
        definitions.add(new Definition(unknowns.get(0), formula.get(), first.origin()));
      } else {
        new AlgebraicLoop(model, block.stream().map(equations::get).toList(), unknowns)
            .solve(definitions, loops);
      }
    }
    return new SortedEquations(model, definitions, loops);
  }
}
