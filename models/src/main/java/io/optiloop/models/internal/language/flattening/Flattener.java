package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.library.ClassLibrary;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Flattens one class. It holds the parts of that work, which call on each other through it. */
public final class Flattener {
  final FlatModel model;
  final Budget budget;
  final Lookup lookup;
  final Instantiator instantiator;
  final Bindings bindings;
  final References references;
  final ExpressionFlattener expressions;
  final Calls calls;
  final Functions functions;
  final TimeOperators timeOperators;
  final ConnectionSets connections;

  private final List<Leaf> leaves = new ArrayList<>();
  private final List<ClassInstance> instances = new ArrayList<>();

  private Flattener(ClassLibrary library, String name, Map<String, Double> set) {
    model = new FlatModel(name, library.place());
    Graph graph = model.symbols.graph;
    budget = new Budget(graph);
    lookup = new Lookup(this, library);
    instantiator = new Instantiator(this);
    bindings = new Bindings(this, model, set);
    references = new References(this, graph);
    expressions = new ExpressionFlattener(this, graph);
    calls = new Calls(this);
    functions = new Functions(this);
    timeOperators = new TimeOperators(this, model);
    connections = new ConnectionSets(this, model);
  }

  /**
   * Flattens the class with this full name.
   *
   * @param set replaces the values of those parameters that turn out to be structural
   */
  public static FlatModel flatten(
      ClassLibrary library, List<String> path, Map<String, Double> set) {
    Flattener flattener = new Flattener(library, path.get(path.size() - 1), set);
    try {
      flattener.run(path);
    } catch (StackOverflowError e) {
      // Each kind of depth has its limit, but together they can still be too much.
      throw library
          .place()
          .error("definitions, branches and calls lie too deep within each other. Simplify them.");
    }
    return flattener.model;
  }

  private void run(List<String> path) {
    List<Expression.Part> parts =
        path.stream().map(step -> new Expression.Part(step, false, List.of())).toList();
    ClassInstance root =
        instantiator.model(
            lookup.type(lookup.top, new Expression.Reference(parts, true, model.place)));
    root.scopes.forEach(scope -> model.experiment.putAll(scope.definition.experiment()));
    collect(root);
    Map<String, Symbol> names = new HashMap<>();
    for (Leaf leaf : leaves) {
      Symbol earlier = names.put(leaf.symbol.name, leaf.symbol);
      if (earlier != null) {
        throw leaf.symbol.origin.error(
            "'%s' is declared twice, here and on %s."
                .formatted(earlier.name, earlier.origin.from(leaf.symbol.origin)));
      }
      bindings.complete(leaf);
      model.variables.add(leaf.symbol);
    }
    EquationFlattener equations = new EquationFlattener(this);
    for (ClassInstance instance : instances) {
      for (Scope scope : instance.scopes) {
        scope.definition.sections().forEach(section -> equations.add(section, scope));
      }
    }
    connections.finish(leaves);
  }

  private void collect(Value value) {
    if (value instanceof Leaf leaf && !leaf.text) {
      leaves.add(leaf);
    } else if (value instanceof Value.Array array) {
      array.elements().forEach(this::collect);
    } else if (value instanceof ClassInstance instance) {
      for (ClassInstance.Member member : instance.components.values()) {
        Set<Prefix> prefixes = member.declaration.prefixes();
        if (!prefixes.contains(Prefix.OUTER) || prefixes.contains(Prefix.INNER)) {
          collect(instantiator.value(member));
        }
      }
      instances.add(instance);
    }
  }

  Context context(Scope scope) {
    return new Context(
        scope, Map.of(), null, model.symbols.graph.constant(1), 0, Context.Part.REGULAR);
  }

  void warn(String warning) {
    if (!model.warnings.contains(warning)) {
      model.warnings.add(warning);
    }
  }

  /** Asserts a condition wherever the context's branches are taken. */
  void require(Term condition, Value message, Place place, Context context) {
    Graph graph = model.symbols.graph;
    Term holds = graph.select(context.guard(), condition, graph.constant(1));
    Value.Text text =
        message instanceof Value.Text given
            ? given
            : new Value.Text("it does not hold.", List.of());
    if (!holds.is(1)) {
      model.assertions.add(
          new FlatModel.Assertion(holds, text.text(), text.numbers(), context.origin(place)));
    }
  }

  /** The variable that an algorithm or a {@code when} gives a value. */
  Symbol assignable(Term target, Place place, Context context) {
    Symbol symbol = target.isArgument() ? model.symbols.of(target) : null;
    boolean initial = context.part() == Context.Part.INITIAL;
    if (symbol == null || (symbol.kind != Symbol.Kind.VARIABLE && !(initial && symbol.isFixed()))) {
      throw context.error(
          place,
          "the left side must be a variable here, with subscripts that are known before the start."
              + " To change a state in a 'when', use reinit().");
    }
    symbol.discrete |= context.part() == Context.Part.WHEN;
    return symbol;
  }
}
