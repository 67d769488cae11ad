package io.optiloop.models.internal.language.structure;

import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Substitution;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The equations that give the first values (specification, section 8.6). Conditions are taken in
 * order of rank, each only if something is left for it to determine.
 */
final class InitialSystem {
  final SortedEquations sorted;

  /** The variables whose own start is one of the conditions that were taken. */
  final Set<Symbol> started = new HashSet<>();

  /** The initial equations, and then the fixed starts, for which nothing was left. */
  final List<Equation> surplus = new ArrayList<>();

  final Map<Symbol, Equation> unusedStarts = new LinkedHashMap<>();

  /** Turns a term of the model into one of this system. */
  final UnaryOperator<Term> phase;

  private final SortedModel model;
  private final Symbols symbols;
  private final Graph graph;
  private final EquationSystem system;
  private final Set<Symbol> given;

  /**
   * Sets up and solves the system.
   *
   * @param solved the parameters that are unknowns here, or follow from such
   * @param given the unknowns whose first values are set from outside
   */
  InitialSystem(SortedModel model, Set<Symbol> solved, Set<Symbol> given) {
    this.model = model;
    this.given = given;
    FlatModel flat = model.flat;
    symbols = flat.symbols;
    graph = symbols.graph;
    system = new EquationSystem(flat);
    UnaryOperator<Term> initial = model.phase(SortedModel.Phase.INITIAL);
    Substitution freed =
        new Substitution(
            graph, each -> solved.contains(symbols.of(each)) ? graph.free(each.index()) : each);
    phase = solved.isEmpty() ? initial : term -> freed.apply(initial.apply(term));
    List<Symbol> open = new ArrayList<>(model.states);
    open.addAll(model.remembered);
    open.addAll(solved);
    addModel(open);
    for (Symbol symbol : open) {
      Term value = symbol.attributes().value();
      if (symbol.kind == Symbol.Kind.PREVIOUS && !isHeld(symbol.base)) {
        offer(new Equation(symbol.term, symbol.base.term, symbol.origin));
      } else if (symbol.isFixed() && value != null && !given.contains(symbol)) {
        offer(new Equation(graph.free(symbol.slot), phase.apply(value), symbol.origin));
      }
    }
    given.forEach(this::start);
    addInitialEquations();
    addStarts(open);
    List<Symbol> wanted = new ArrayList<>(open);
    wanted.addAll(model.continuous.iterated());
    wanted.addAll(model.event.iterated());
    model.remembered.forEach(each -> wanted.add(each.base));
    Stream.concat(surplus.stream(), unusedStarts.values().stream())
        .forEach(each -> EquationSystem.uses(each).mapToObj(symbols::get).forEach(wanted::add));
    flat.assertions.forEach(each -> wanted.addAll(symbols.in(each.holds())));
    flat.assertions.forEach(
        each -> each.values().forEach(value -> wanted.addAll(symbols.in(value))));
    sorted = system.solve().towards(wanted);
  }

  private boolean isHeld(Symbol symbol) {
    return model.isPiecewiseConstant(symbol) && symbol.kind != Symbol.Kind.INPUT;
  }

  /** The model's equations first take what they determine later on, which keeps searches short. */
  private void addModel(List<Symbol> open) {
    system.matching.open(model.unknowns);
    List<Integer> waiting = new ArrayList<>();
    for (Equation equation : SortedModel.inPhase(model.equations, phase)) {
      int row = system.add(equation);
      if (!system.matching.offer(row)) {
        waiting.add(row);
      }
    }
    BitSet more = new BitSet();
    open.forEach(symbol -> more.set(symbol.slot));
    system.matching.open(more);
    waiting.stream()
        .filter(row -> !system.matching.offer(row))
        .map(system::equation)
        .forEach(surplus::add);
  }

  private boolean offer(Equation equation) {
    return system.matching.offer(system.add(equation));
  }

  private void addInitialEquations() {
    List<Equation> equations = new ArrayList<>(SortedModel.inPhase(model.flat.initial, phase));
    for (FlatModel.Reinit reinit : model.flat.reinits) {
      if (phase.apply(reinit.active()).is(1)) {
        equations.add(
            new Equation(reinit.state().term, phase.apply(reinit.value()), reinit.origin()));
      }
    }
    // A value that is set displaces the equation that speaks of it, rather than another.
    equations.sort(
        Comparator.comparing(
            each ->
                !given.isEmpty()
                    && EquationSystem.uses(each)
                        .anyMatch(slot -> given.contains(symbols.get(slot).base))));
    equations.stream().filter(each -> !offer(each)).forEach(surplus::add);
  }

  private void addStarts(List<Symbol> open) {
    Set<Symbol> states = Set.copyOf(model.states);
    List<Symbol> computed =
        model.flat.variables.stream()
            .filter(each -> each.kind == Symbol.Kind.VARIABLE && !states.contains(each))
            .toList();
    for (Symbol symbol : Stream.concat(model.states.stream(), computed.stream()).toList()) {
      if (symbol.attributes().fixed() && !start(symbol)) {
        unusedStarts.put(symbol, startOf(symbol));
      }
    }
    List<Symbol> owners = open.stream().map(each -> each.base).toList();
    owners.stream().filter(each -> each.attributes().ownStart()).forEach(this::start);
    Set<Symbol> defining = defining(states);
    computed.stream()
        .filter(each -> each.attributes().ownStart() && defining.contains(each))
        .forEach(this::start);
    owners.forEach(this::start);
    for (int slot : system.matching.open.stream().toArray()) {
      if (system.matching.rowOf(slot) < 0) {
        offer(new Equation(graph.free(slot), graph.held(slot), symbols.get(slot).origin));
      }
    }
  }

  /**
   * The variables in terms of which a state is written, as h is in {@code V = A*h}, and those that
   * were states until another replaced them. Their starts count although they are not fixed.
   */
  private Set<Symbol> defining(Set<Symbol> states) {
    Set<Symbol> found = new HashSet<>();
    model.unknowns.stream()
        .mapToObj(symbols::get)
        .filter(each -> each.kind == Symbol.Kind.DERIVATIVE)
        .forEach(each -> found.add(each.base));
    for (Equation equation : model.equations) {
      Term left = equation.left();
      Term right = equation.right();
      Term alone = left.isArgument() ? left : right;
      if (left.isArgument() != right.isArgument() && states.contains(symbols.of(alone))) {
        found.addAll(symbols.in(left.isArgument() ? right : left));
      }
    }
    return found;
  }

  private boolean start(Symbol symbol) {
    return started.contains(symbol) || (offer(startOf(symbol)) && started.add(symbol));
  }

  private Equation startOf(Symbol symbol) {
    Term start = given.contains(symbol) ? null : symbol.first();
    Symbol target = isHeld(symbol) ? model.previous(symbol).orElseThrow() : symbol;
    return new Equation(
        graph.free(target.slot),
        start == null ? graph.held(symbol.slot) : phase.apply(start),
        symbol.origin);
  }
}
