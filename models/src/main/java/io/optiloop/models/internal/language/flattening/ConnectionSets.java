package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Gathers what {@code connect} joins, and writes its equations (specification, chapters 9 and 15).
 */
final class ConnectionSets {
  // The least weight of a stream in a mixture, so that one exists when nothing flows.
  private static final double TRICKLE = 1e-10;

  /**
   * A connector's variable, seen from one side.
   *
   * @param outside true within the model that the connector belongs to
   */
  private record End(Leaf leaf, boolean outside) {}

  private record Junction(List<End> ends, Origin origin) {}

  private final Flattener flattener;
  private final FlatModel model;
  private final Graph graph;
  private final Map<End, Junction> junctions = new LinkedHashMap<>();
  private final Map<Leaf, Symbol> inflows = new HashMap<>();
  private final Deque<Leaf> undefined = new ArrayDeque<>();

  ConnectionSets(Flattener flattener, FlatModel model) {
    this.flattener = flattener;
    this.model = model;
    graph = model.symbols.graph;
  }

  void connect(Expression.Call call, Context context) {
    Origin origin = context.origin(call.place());
    List<Expression> given = Calls.arguments(call, List.of("a", "b"), 2, context);
    if (!context.guard().is(1)) {
      throw origin.error("a connection cannot come and go; let only parameters decide on it.");
    }
    if (!(given.get(0) instanceof Expression.Reference a
        && given.get(1) instanceof Expression.Reference b)) {
      throw origin.error("connect() takes the names of two connectors.");
    }
    join(
        flattener.references.declared(a, context),
        flattener.references.declared(b, context),
        context,
        origin);
  }

  private void join(Value a, Value b, Context context, Origin origin) {
    if (a instanceof Value.Absent || b instanceof Value.Absent) {
      return;
    }
    flattener.budget.spend(1, origin.place());
    if (a instanceof Value.Array x && b instanceof Value.Array y && x.size() == y.size()) {
      for (int i = 0; i < x.size(); i++) {
        join(x.get(i), y.get(i), context, origin);
      }
    } else if (a instanceof ClassInstance x
        && b instanceof ClassInstance y
        && x.components.keySet().equals(y.components.keySet())) {
      Instantiator instantiator = flattener.instantiator;
      x.components.forEach(
          (name, member) ->
              join(
                  instantiator.value(member),
                  instantiator.value(y.components.getOrDefault(name, member)),
                  context,
                  origin));
    } else if (a instanceof Leaf x && b instanceof Leaf y && isFlow(x) == isFlow(y)) {
      if (!x.symbol.isFixed() || !y.symbol.isFixed()) {
        unite(end(x, context, origin), end(y, context, origin), origin);
      }
    } else {
      throw origin.error(
          "these connectors do not match. Both need the same variables, sizes and 'flow'"
              + " prefixes.");
    }
  }

  private static boolean isFlow(Leaf leaf) {
    return leaf.traits.has(Prefix.FLOW);
  }

  private static End end(Leaf leaf, Context context, Origin origin) {
    ClassInstance owner = leaf.traits.owner();
    if (owner == null && isFlow(leaf)) {
      throw origin.error("'" + leaf.symbol.name + "' is not in a connector; write an equation.");
    }
    return new End(leaf, context.scope().instance.equals(owner));
  }

  private Junction junction(End end, Origin origin) {
    return junctions.computeIfAbsent(
        end, key -> new Junction(new ArrayList<>(List.of(end)), origin));
  }

  private void unite(End a, End b, Origin origin) {
    Junction first = junction(a, origin);
    Junction second = junction(b, origin);
    if (!first.ends.get(0).equals(second.ends.get(0))) {
      Junction larger = first.ends.size() >= second.ends.size() ? first : second;
      Junction smaller = first.ends.size() >= second.ends.size() ? second : first;
      larger.ends.addAll(smaller.ends);
      smaller.ends.forEach(end -> junctions.put(end, larger));
    }
  }

  /** The value of inStream() or actualStream(). */
  Term stream(Symbol symbol, String operator, Origin origin) {
    Leaf leaf = flattener.instantiator.leaf(symbol).orElseThrow();
    if (!leaf.traits.has(Prefix.STREAM)) {
      throw origin.error(operator + "() takes a variable that is declared as 'stream'.");
    }
    Term entering = graph.of(Op.LESS, graph.constant(0), flowOf(leaf));
    return operator.equals("inStream")
        ? inflow(leaf)
        : graph.select(entering, inflow(leaf), symbol.term);
  }

  private Term inflow(Leaf leaf) {
    return inflows.computeIfAbsent(
            leaf,
            key -> {
              undefined.add(leaf);
              String name = "inStream(" + leaf.symbol.name + ")";
              return model.symbols.add(name, Symbol.Kind.VARIABLE, leaf.symbol.origin);
            })
        .term;
  }

  private Term flowOf(Leaf stream) {
    for (ClassInstance.Member member : stream.parent.components.values()) {
      if (flattener.instantiator.value(member) instanceof Leaf leaf && isFlow(leaf)) {
        return leaf.symbol.term;
      }
    }
    throw stream.symbol.origin.error("a connector with a stream needs one 'flow' variable.");
  }

  /** Adds the equations, once every connection is known. */
  void finish(List<Leaf> leaves) {
    junctions.forEach(
        (end, junction) -> {
          if (end.leaf.traits.has(Prefix.STREAM)) {
            if (end.outside) {
              add(end.leaf.symbol.term, mixture(junction, end), junction.origin);
            }
          } else if (!isFlow(end.leaf) && !end.equals(junction.ends.get(0))) {
            add(end.leaf.symbol.term, junction.ends.get(0).leaf.symbol.term, junction.origin);
          } else if (isFlow(end.leaf) && end.equals(junction.ends.get(0))) {
            add(
                graph.sum(junction.ends.stream().map(this::leaving).toList()),
                graph.constant(0),
                junction.origin);
          }
        });
    for (Leaf leaf : leaves) {
      ClassInstance owner = leaf.traits.owner();
      if (isFlow(leaf) && owner != null && !junctions.containsKey(new End(leaf, false))) {
        model.equations.add(
            new Equation(
                leaf.symbol.term, graph.constant(0), leaf.symbol.origin, owner.parent == null));
      }
    }
    for (Leaf leaf = undefined.poll(); leaf != null; leaf = undefined.poll()) {
      End end = new End(leaf, false);
      Junction junction =
          junctions.getOrDefault(end, new Junction(List.of(end), leaf.symbol.origin));
      add(inflow(leaf), mixture(junction, end), junction.origin);
    }
  }

  private void add(Term left, Term right, Origin origin) {
    model.equations.add(new Equation(left, right, origin));
  }

  /** The flow out of the junction at this end. */
  private Term leaving(End end) {
    Term flow = isFlow(end.leaf) ? end.leaf.symbol.term : flowOf(end.leaf);
    return end.outside ? graph.negate(flow) : flow;
  }

  /** What the other ends bring to a junction, weighted by their flows into it. */
  private Term mixture(Junction junction, End taker) {
    flattener.budget.spend(junction.ends.size(), junction.origin.place());
    List<Term> values = new ArrayList<>();
    List<Term> weights = new ArrayList<>();
    List<Term> weighted = new ArrayList<>();
    for (End end : junction.ends) {
      if (!end.equals(taker)) {
        Term value = end.outside ? inflow(end.leaf) : end.leaf.symbol.term;
        Term weight = graph.of(Op.MAX, graph.negate(leaving(end)), graph.constant(TRICKLE));
        values.add(value);
        weights.add(weight);
        weighted.add(graph.multiply(weight, value));
      }
    }
    if (values.size() < 2) {
      return values.isEmpty() ? taker.leaf.symbol.term : values.get(0);
    }
    return graph.divide(graph.sum(weighted), graph.sum(weights));
  }
}
