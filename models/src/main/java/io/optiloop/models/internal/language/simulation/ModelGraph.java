package io.optiloop.models.internal.language.simulation;

import io.optiloop.models.internal.language.code.Program;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.structure.Definition;
import io.optiloop.models.internal.language.structure.SortedModel;
import io.optiloop.models.internal.language.structure.SortedModel.Phase;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Jacobian;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Substitution;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * A model's equations in one phase, as terms of the states, which are free, and of all else, which
 * is held by slot. Where there is a clock, the time is a last state.
 */
final class ModelGraph {
  final Graph graph = new Graph();
  final List<Symbol> states;

  /** What each piecewise constant variable would become at an event. */
  final Map<Symbol, Term> pending = new HashMap<>();

  private final Symbols symbols;
  private final Map<Symbol, Term> nodes = new HashMap<>();
  private final Substitution lowering;

  /** The parameters that are {@code derived} are computed from the held ones, and not held. */
  ModelGraph(SortedModel model, Phase phase, boolean clocked, List<Definition> derived) {
    symbols = model.flat.symbols;
    states = new ArrayList<>(model.states);
    if (clocked) {
      states.add(symbols.time);
    }
    for (int i = 0; i < states.size(); i++) {
      nodes.put(states.get(i), graph.free(i));
    }
    lowering =
        new Substitution(
            graph,
            argument -> {
              Symbol symbol = symbols.of(argument);
              OptionalDouble known = model.constant(symbol, phase);
              if (known.isPresent()) {
                return graph.constant(known.getAsDouble());
              }
              boolean guess = !argument.free && !symbol.isFixed();
              return guess ? graph.held(symbol.slot) : node(symbol);
            });
    derived.forEach(each -> nodes.put(each.symbol(), term(each.value())));
    for (Definition each : (phase == Phase.EVENT ? model.event : model.continuous).definitions()) {
      Symbol symbol = each.symbol();
      Term value = term(each.value());
      if (phase == Phase.CONTINUOUS && model.isPiecewiseConstant(symbol)) {
        pending.put(symbol, value);
        value = node(model.previous(symbol).orElseThrow());
      }
      nodes.put(symbol, value);
    }
  }

  Term node(Symbol symbol) {
    Term node = nodes.get(symbol);
    return node == null ? graph.held(symbol.slot) : node;
  }

  /** A term of the flat model, in this graph. */
  Term term(Term written) {
    return lowering.apply(written);
  }

  /** The rates of the states, per second. */
  List<Term> rates(double timeUnitSeconds) {
    Term perSecond = graph.constant(1 / timeUnitSeconds);
    return states.stream()
        .map(state -> graph.multiply(node(rateOf(symbols, state)), perSecond))
        .toList();
  }

  static Symbol rateOf(Symbols symbols, Symbol state) {
    return state.equals(symbols.time) ? symbols.clock : symbols.derivative(state);
  }

  List<Term> stateNodes() {
    return states.stream().map(this::node).toList();
  }

  /** Compiles roots, with derivatives by the states and then by the inputs in these slots. */
  Program compile(List<Term> roots, int[] inputSlots) {
    List<Term> by = new ArrayList<>(stateNodes());
    for (int slot : inputSlots) {
      by.add(graph.held(slot));
    }
    return Program.compile(graph, roots, by, symbols.all().size());
  }

  Program compileValues(List<Term> roots) {
    return Program.compile(graph, roots, List.of(), symbols.all().size());
  }

  /** The comparisons and roundings within some terms that can change as the states move. */
  static List<Term> relations(List<Term> roots) {
    return Graph.needed(roots, Set.of()).stream()
        .filter(node -> node.free && node.op.jumps())
        .toList();
  }

  /** What passes through zero when a relation switches. */
  Term gap(Term relation) {
    Term a = relation.operands[0];
    return switch (relation.op) {
      case LESS, EQUAL -> graph.subtract(a, relation.operands[1]);
      case FLOOR -> graph.subtract(a, graph.add(relation, graph.constant(1)));
      default -> a;
    };
  }

  /**
   * For each comparison or rounding in some terms, the next time at which it would switch if only
   * the time moved. A plant stops there, so that no step passes over a short pulse.
   */
  List<Term> switchTimes(List<Term> roots) {
    List<Term> times = new ArrayList<>();
    if (!states.contains(symbols.time)) {
      return times;
    }
    List<Term> gaps =
        relations(roots).stream()
            .filter(node -> node.op == Op.LESS || node.op == Op.FLOOR)
            .map(this::gap)
            .toList();
    Term time = node(symbols.time);
    Jacobian slopes = Jacobian.of(graph, gaps, List.of(time));
    for (int k = 0; k < slopes.entries().size(); k++) {
      Term slope = slopes.entries().get(k);
      if (!slope.free) {
        times.add(graph.subtract(time, graph.divide(gaps.get(slopes.sparsity().rows()[k]), slope)));
      }
    }
    return times;
  }
}
