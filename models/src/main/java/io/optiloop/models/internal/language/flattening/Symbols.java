package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.flattening.Symbol.Kind;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Jacobian;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All scalars of a model, by slot, and the graph in which its equations are written. */
public final class Symbols {
  public final Graph graph = new Graph();
  public final Symbol time;

  /** The rate of the time: 1, or 0 while a plant is brought to a steady state. */
  public final Symbol clock;

  /** True while the first values are found. */
  public final Symbol initial;

  /** True at an event. */
  public final Symbol event;

  private final List<Symbol> all = new ArrayList<>();

  Symbols(Origin origin) {
    time = add("time", Kind.BUILT_IN, origin);
    clock = add("the clock", Kind.BUILT_IN, origin);
    initial = add("initial()", Kind.BUILT_IN, origin);
    event = add("the event", Kind.BUILT_IN, origin);
  }

  public List<Symbol> all() {
    return Collections.unmodifiableList(all);
  }

  public Symbol get(int slot) {
    return all.get(slot);
  }

  /** The symbol that an argument stands for. */
  public Symbol of(Term argument) {
    return all.get(argument.index());
  }

  /** Those that a term uses, from left to right. */
  public List<Symbol> in(Term term) {
    return Graph.arguments(term).stream().map(this::of).toList();
  }

  Symbol add(String name, Kind kind, Origin origin) {
    return add(name, kind, origin, null);
  }

  private Symbol add(String name, Kind kind, Origin origin, @Nullable Symbol base) {
    boolean held = kind == Kind.CONSTANT || kind == Kind.PARAMETER;
    Term term = held ? graph.held(all.size()) : graph.free(all.size());
    Symbol symbol = new Symbol(name, kind, origin, term, base);
    all.add(symbol);
    return symbol;
  }

  public Symbol derivative(Symbol symbol) {
    if (symbol.derivative == null) {
      symbol.derivative = add("der(" + symbol.name + ")", Kind.DERIVATIVE, symbol.origin, symbol);
    }
    return symbol.derivative;
  }

  public Symbol previous(Symbol symbol) {
    if (symbol.previous == null) {
      symbol.previous = add("pre(" + symbol.name + ")", Kind.PREVIOUS, symbol.origin, symbol);
    }
    return symbol.previous;
  }

  /**
   * The derivative by time. It may hold that of an input or of a derivative, which none can have.
   */
  public Term differentiate(Term term) {
    return Jacobian.along(graph, term, argument -> rate(of(argument)));
  }

  private Term rate(Symbol symbol) {
    return switch (symbol.kind) {
      case CONSTANT, PARAMETER, PREVIOUS -> graph.constant(0);
      case BUILT_IN -> graph.constant(symbol.slot == time.slot ? 1 : 0);
      case INPUT, VARIABLE, DERIVATIVE ->
          symbol.discrete ? graph.constant(0) : derivative(symbol).term;
    };
  }
}
