package io.optiloop.models.internal.language.structure;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.language.code.NewtonSolver;
import io.optiloop.models.internal.language.code.Program;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.flattening.Origin;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Substitution;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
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

/**
 * Equations that must be solved together. Tearing leaves Newton's method only some of the unknowns,
 * and computes the others from them, so that those need no guess.
 */
final class AlgebraicLoop {
  // Errors can grow by a factor at each equation of a chain, so a long one is torn again.
  private static final int MAX_CHAIN = 4;

  private final FlatModel model;
  private final Graph graph;
  private final List<Equation> equations;
  private final List<Symbol> unknowns;
  private final Map<Integer, List<Integer>> rowsOf = new HashMap<>();
  private final List<Set<Integer>> missing = new ArrayList<>();
  private final int[] chain;
  private final BitSet used = new BitSet();
  private final Set<Symbol> placed = new HashSet<>();
  private final List<Symbol> torn = new ArrayList<>();
  private final List<Definition> computed = new ArrayList<>();

  AlgebraicLoop(FlatModel model, List<Equation> equations, List<Symbol> unknowns) {
    this.model = model;
    this.equations = equations;
    this.unknowns = unknowns;
    graph = model.symbols.graph;
    chain = new int[equations.size()];
    unknowns.forEach(unknown -> rowsOf.put(unknown.slot, new ArrayList<>()));
    for (Equation equation : equations) {
      Set<Integer> slots = new HashSet<>();
      EquationSystem.uses(equation).filter(rowsOf::containsKey).forEach(slots::add);
      slots.forEach(slot -> rows(slot).add(missing.size()));
      missing.add(slots);
    }
  }

  private List<Integer> rows(int slot) {
    return rowsOf.getOrDefault(slot, List.of());
  }

  private Origin origin() {
    return equations.get(0).origin();
  }

  private List<Origin> origins() {
    return equations.stream().map(Equation::origin).toList();
  }

  private BadInputException refusal(String problem) {
    return origin()
        .error("the algebraic loop on " + Definition.lines(origins(), origin()) + problem);
  }

  /** Adds a definition of each unknown, and the problem that the first of them call. */
  void solve(List<Definition> definitions, List<NewtonSolver.Problem> loops) {
    if (unknowns.stream().anyMatch(model.triggers::contains)) {
      throw refusal(" lets a 'when' change its own condition at once. Use pre() in the condition.");
    }
    tear();
    Limit.LOOP_SIZE.check(torn.size(), origin().place());
    Substitution explicit = new Substitution(graph, UnaryOperator.identity());
    computed.forEach(
        each -> explicit.put(graph.free(each.symbol().slot), explicit.apply(each.value())));
    List<Term> residuals = new ArrayList<>();
    for (int row = used.nextClearBit(0); row < equations.size(); row = used.nextClearBit(row + 1)) {
      Equation equation = equations.get(row);
      residuals.add(explicit.apply(graph.subtract(equation.left(), equation.right())));
    }
    List<Term> iterated = torn.stream().map(each -> graph.free(each.slot)).toList();
    List<Term> operands = new ArrayList<>(arguments(residuals, iterated));
    loops.add(problem(diagonal(residuals, iterated), iterated, operands));
    torn.forEach(each -> operands.add(graph.held(each.slot)));
    Term call =
        graph.call(
            Op.CALL,
            model.delays.size() + loops.size() - 1,
            torn.size(),
            operands.toArray(Term[]::new));
    List<Origin> origins = origins();
    for (int k = 0; k < torn.size(); k++) {
      definitions.add(new Definition(torn.get(k), graph.result(call, k), origin(), origins));
    }
    definitions.addAll(computed);
  }

  private void tear() {
    Set<Term> alone = new HashSet<>();
    equations.forEach(equation -> alone.add(equation.left()));
    List<Symbol> candidates = new ArrayList<>(unknowns);
    candidates.sort(
        Comparator.comparing(Symbol::isDiscrete)
            .thenComparing(each -> !each.attributes().ownStart())
            .thenComparing(each -> alone.contains(each.term))
            .thenComparing(each -> -rows(each.slot).size()));
    for (Symbol candidate : candidates) {
      if (!placed.contains(candidate)) {
        torn.add(candidate);
        Deque<Integer> ready = new ArrayDeque<>();
        place(candidate, 0, ready);
        while (!ready.isEmpty()) {
          compute(ready.poll(), ready);
        }
      }
    }
  }

  private void place(Symbol symbol, int length, Deque<Integer> ready) {
    placed.add(symbol);
    for (int row : rows(symbol.slot)) {
      missing.get(row).remove(symbol.slot);
      chain[row] = Math.max(chain[row], length);
      if (missing.get(row).size() == 1) {
        ready.add(row);
      }
    }
  }

  private void compute(int row, Deque<Integer> ready) {
    if (missing.get(row).size() != 1) {
      return;
    }
    Symbol symbol = model.symbols.get(missing.get(row).iterator().next());
    Equation equation = equations.get(row);
    SymbolicSolver solver = new SymbolicSolver(graph, equation, graph.free(symbol.slot));
    boolean guessed = symbol.attributes().ownStart() || symbol.isDiscrete();
    Optional<Term> value = guessed ? solver.asWritten() : solver.safely();
    boolean alias = value.filter(Term::isArgument).isPresent() || symbol.isDiscrete();
    if (value.isPresent()
        && (alias || chain[row] < MAX_CHAIN || unknowns.size() <= 4 * MAX_CHAIN)) {
      used.set(row);
      computed.add(new Definition(symbol, value.get(), equation.origin()));
      place(symbol, chain[row] + (alias ? 0 : 1), ready);
    }
  }

  /** The largest parts of the residuals that do not change during the iteration. */
  private Set<Term> arguments(List<Term> residuals, List<Term> iterated) {
    Set<Term> dependent = SymbolicSolver.dependent(residuals, Set.copyOf(iterated));
    Set<Term> arguments = new LinkedHashSet<>(residuals);
    for (Term node : dependent) {
      if (node.op.calls()) {
        throw refusal(" includes the time of a delay(). Compute that time from states.");
      }
      Collections.addAll(arguments, node.operands);
    }
    arguments.removeIf(term -> term.isConstant() || dependent.contains(term));
    return arguments;
  }

  /** Puts each residual in the place of an unknown that it has, which keeps the matrix banded. */
  private List<Term> diagonal(List<Term> residuals, List<Term> iterated) {
    Matching matching = new Matching();
    iterated.forEach(each -> matching.open.set(each.index()));
    for (Term residual : residuals) {
      if (!matching.match(
          matching.add(EquationSystem.solvable(new Equation(residual, residual, origin()))))) {
        throw refusal(
            " does not determine "
                + Definition.names(torn)
                + ". One of its equations follows from the others.");
      }
    }
    return iterated.stream().map(each -> residuals.get(matching.rowOf(each.index()))).toList();
  }

  private NewtonSolver.Problem problem(
      List<Term> residuals, List<Term> iterated, List<Term> arguments) {
    Graph inner = new Graph();
    Substitution copy = new Substitution(inner, UnaryOperator.identity());
    List<Term> by = new ArrayList<>();
    for (Term term : Stream.concat(iterated.stream(), arguments.stream()).toList()) {
      Term argument = inner.free(by.size());
      by.add(argument);
      copy.put(term, argument);
    }
    return new NewtonSolver.Problem(
        Program.compile(inner, residuals.stream().map(copy::apply).toList(), by, 0),
        torn.stream().mapToDouble(AlgebraicLoop::size).toArray(),
        torn.stream().mapToDouble(each -> bound(each.attributes().min(), -1)).toArray(),
        torn.stream().mapToDouble(each -> bound(each.attributes().max(), 1)).toArray());
  }

  private static double bound(@Nullable Term given, int side) {
    return given != null && given.isConstant() ? given.number : side * Double.POSITIVE_INFINITY;
  }

  private static double size(Symbol symbol) {
    return Stream.of(symbol.attributes().nominal(), symbol.attributes().start())
        .filter(term -> term != null && term.isConstant() && !term.is(0))
        .mapToDouble(term -> Math.abs(term.number))
        .findFirst()
        .orElse(1);
  }
}
