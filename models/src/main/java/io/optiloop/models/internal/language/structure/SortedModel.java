package io.optiloop.models.internal.language.structure;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Substitution;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model whose equations have been checked and solved. Threads may share it. */
public final class SortedModel {
  /** When equations are evaluated. A {@code when} acts only at an event, or at the start. */
  public enum Phase {
    INITIAL,
    EVENT,
    CONTINUOUS
  }

  public final FlatModel flat;

  /** Those that the user declared come first, in their order. */
  public final List<Symbol> states;

  /** The previous values that the equations use. */
  public final List<Symbol> remembered;

  public final SortedEquations continuous;
  public final SortedEquations event;

  public final List<String> warnings = new ArrayList<>();

  /** Whether the equations use the time. */
  public final boolean timed;

  /** All that hold from the start on, before a phase is chosen. */
  final List<Equation> equations = new ArrayList<>();

  /** The slots that those equations determine between events. */
  final BitSet unknowns;

  private final Symbols symbols;
  private final BitSet used = new BitSet();

  public SortedModel(FlatModel flat) {
    this.flat = flat;
    symbols = flat.symbols;
    List<Term> running = new ArrayList<>();
    flat.equations.forEach(each -> Collections.addAll(running, each.left(), each.right()));
    mark(running);
    timed = used.get(symbols.time.slot);
    flat.initial.forEach(each -> Collections.addAll(running, each.left(), each.right()));
    flat.assertions.forEach(each -> running.add(each.holds()));
    flat.assertions.forEach(each -> running.addAll(each.values()));
    flat.reinits.forEach(each -> Collections.addAll(running, each.active(), each.value()));
    flat.watched.forEach(each -> running.add(each.term));
    mark(running);
    List<Symbol> all = used.stream().mapToObj(symbols::get).toList();
    remembered = all.stream().filter(each -> each.kind == Symbol.Kind.PREVIOUS).toList();
    Set<Symbol> chosen = new LinkedHashSet<>();
    BitSet variables = new BitSet();
    for (Symbol symbol : Stream.concat(flat.variables.stream(), all.stream()).toList()) {
      variables.set(symbol.base.slot, symbol.base.kind == Symbol.Kind.VARIABLE);
      if (symbol.kind == Symbol.Kind.DERIVATIVE && !isPiecewiseConstant(symbol.base)) {
        chosen.add(symbol.base);
      }
    }
    Limit.STATES.check(chosen.size(), flat.place);
    List<Equation> between = inPhase(flat.equations, phase(Phase.CONTINUOUS));
    refuseContinuousPast(between);
    BitSet dropped = Balance.check(flat, between, variables, chosen);
    dropped.stream()
        .mapToObj(between::get)
        .forEach(
            each ->
                warnings.add(
                    each.origin()
                        .say(
                            "nothing is connected to '"
                                + symbols.of(each.left()).name
                                + "', but the model's own equations decide it, so it is not set to"
                                + " zero.")));
    int[] kept = IntStream.range(0, between.size()).filter(row -> !dropped.get(row)).toArray();
    StateSelection selection =
        new StateSelection(
            flat, IntStream.of(kept).mapToObj(between::get).toList(), variables, chosen);
    IntStream.of(kept).mapToObj(flat.equations::get).forEach(equations::add);
    equations.addAll(selection.derived);
    unknowns = selection.system.matching.open;
    states =
        Stream.concat(flat.variables.stream().filter(chosen::contains), chosen.stream())
            .distinct()
            .toList();
    continuous = selection.system.solve();
    event = used.get(symbols.event.slot) ? atEvents() : continuous;
    for (FlatModel.Reinit reinit : flat.reinits) {
      if (!chosen.contains(reinit.state())) {
        throw reinit
            .origin()
            .error("'" + reinit.state().name + "' is not a state, so reinit() cannot change it.");
      }
    }
  }

  private void refuseContinuousPast(List<Equation> between) {
    for (Equation equation : remembered.isEmpty() ? List.<Equation>of() : between) {
      for (Symbol symbol : EquationSystem.uses(equation).mapToObj(symbols::get).toList()) {
        if (symbol.kind == Symbol.Kind.PREVIOUS && !symbol.base.isDiscrete()) {
          throw equation
              .origin()
              .error(
                  "pre() of the continuous variable '"
                      + symbol.base.name
                      + "' belongs inside 'when'. For an earlier value, use delay().");
        }
      }
    }
  }

  private void mark(List<Term> terms) {
    Graph.needed(terms, Set.of()).stream()
        .filter(Term::isArgument)
        .forEach(each -> used.set(each.index()));
  }

  /** Whether a variable is discrete and remembered, and so keeps its value until the next event. */
  public boolean isPiecewiseConstant(Symbol symbol) {
    return symbol.isDiscrete() && previous(symbol).isPresent();
  }

  /** Its previous value, if the equations use that. */
  public Optional<Symbol> previous(Symbol symbol) {
    return symbol.previous().filter(each -> used.get(each.slot));
  }

  /** What an argument is known to be in a phase, if anything. */
  public OptionalDouble constant(Symbol symbol, Phase phase) {
    if (symbol.equals(symbols.initial) || symbol.equals(symbols.event)) {
      return OptionalDouble.of(
          phase == (symbol.equals(symbols.initial) ? Phase.INITIAL : Phase.EVENT) ? 1 : 0);
    }
    boolean still = symbol.kind == Symbol.Kind.DERIVATIVE && isPiecewiseConstant(symbol.base);
    return still ? OptionalDouble.of(0) : OptionalDouble.empty();
  }

  UnaryOperator<Term> phase(Phase phase) {
    if (remembered.isEmpty() && !used.get(symbols.initial.slot)) {
      return UnaryOperator.identity();
    }
    Substitution substitution =
        new Substitution(
            symbols.graph,
            argument -> {
              OptionalDouble known = constant(symbols.of(argument), phase);
              return known.isPresent() ? symbols.graph.constant(known.getAsDouble()) : argument;
            });
    return substitution::apply;
  }

  static List<Equation> inPhase(List<Equation> equations, UnaryOperator<Term> phase) {
    return equations.stream()
        .map(
            each ->
                new Equation(
                    phase.apply(each.left()),
                    phase.apply(each.right()),
                    each.origin(),
                    each.optional()))
        .toList();
  }

  private SortedEquations atEvents() {
    EquationSystem system = new EquationSystem(flat);
    system.matching.open(unknowns);
    for (Equation equation : inPhase(equations, phase(Phase.EVENT))) {
      if (!system.matching.match(system.add(equation))) {
        throw equation
            .origin()
            .error("at an event, this equation has nothing left to determine. Remove it.");
      }
    }
    return system.solve();
  }
}
