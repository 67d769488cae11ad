package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.Statement;
import io.optiloop.models.internal.language.syntax.Statement.Branch;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Substitution;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/** Turns the sections of a model into scalar equations. */
final class EquationFlattener {
  private final Flattener flattener;
  private final FlatModel model;
  private final Graph graph;

  EquationFlattener(Flattener flattener) {
    this.flattener = flattener;
    model = flattener.model;
    graph = model.symbols.graph;
  }

  void add(ClassDefinition.Section section, Scope scope) {
    Context context = flattener.context(scope);
    if (section.initial()) {
      context = context.with(Context.Part.INITIAL).guarded(model.symbols.initial.term);
    }
    List<Equation> found =
        section.algorithm() ? algorithm(section, context) : flatten(section.body(), context);
    List<Equation> all = section.initial() ? model.initial : model.equations;
    all.addAll(found);
    flattener.budget.check(Limit.EQUATIONS, all.size(), section.place());
  }

  /** Each variable that an algorithm assigns begins at its start, or if discrete as it was. */
  private List<Equation> algorithm(ClassDefinition.Section section, Context context) {
    Frame frame = new Frame(null);
    new Algorithm(flattener, frame, context).run(section);
    Origin origin = context.origin(section.place());
    Substitution before =
        new Substitution(
            graph,
            argument -> {
              Symbol symbol = model.symbols.of(argument);
              if (!frame.values.containsKey(argument)) {
                return argument;
              }
              return symbol.discrete && !section.initial()
                  ? flattener.timeOperators.previous(argument, "pre", origin)
                  : flattener.timeOperators.start(symbol);
            });
    List<Equation> equations = new ArrayList<>();
    frame.values.forEach(
        (variable, value) ->
            equations.add(
                new Equation((Term) variable, before.apply(value.terms().get(0)), origin)));
    return equations;
  }

  private List<Equation> flatten(List<Statement> body, Context context) {
    List<Equation> equations = new ArrayList<>();
    for (Statement statement : body) {
      if (statement instanceof Statement.Equality equality) {
        equality(equality, context, equations);
      } else if (statement instanceof Statement.For loop) {
        flattener.expressions.loop(
            loop.indexes(),
            context,
            inner -> {
              equations.addAll(flatten(loop.body(), inner));
              flattener.budget.check(Limit.EQUATIONS, equations.size(), loop.place());
            });
      } else if (statement instanceof Statement.If choice) {
        equations.addAll(choose(choice, context));
      } else if (statement instanceof Statement.When when) {
        equations.addAll(when(when, context));
      } else if (statement instanceof Statement.Invocation invocation) {
        if (invocation.call().function().dotted().equals("connect")) {
          flattener.connections.connect(invocation.call(), context);
        } else {
          flattener.calls.invoke(invocation.call(), context);
        }
      }
    }
    return equations;
  }

  private void equality(Statement.Equality equality, Context context, List<Equation> equations) {
    ExpressionFlattener expressions = flattener.expressions;
    Origin origin = context.origin(equality.place());
    Operators operators = new Operators(flattener, equality.place(), context);
    BiConsumer<Value, Value> equate =
        (left, right) ->
            operators.paired(
                left,
                right,
                (a, b) -> {
                  equations.add(new Equation(a, b, origin));
                  return a;
                });
    if (equality.left() instanceof Expression.Tuple tuple) {
      flattener.calls.results(
          tuple,
          equality.right(),
          context,
          (target, value) -> equate.accept(expressions.evaluate(target, context), value));
    } else if (equality.left() instanceof Expression.Call call
        && call.function().dotted().equals("guess")) {
      Expression name = Calls.arguments(call, List.of("x"), 1, context).get(0);
      operators.paired(
          expressions.evaluate(name, context),
          expressions.evaluate(equality.right(), context),
          (variable, guess) -> {
            Symbol symbol = flattener.timeOperators.variable(variable, "guess", origin);
            flattener.bindings.requireFixed(guess, origin, "a start value");
            symbol.attributes = symbol.attributes.startingAt(guess);
            return guess;
          });
    } else {
      equate.accept(
          expressions.evaluate(equality.left(), context),
          expressions.evaluate(equality.right(), context));
    }
  }

  private List<Equation> choose(Statement.If choice, Context context) {
    List<Branch> branches = choice.branches();
    return flattener.expressions.choose(
        branches.stream().map(Branch::condition).toList(),
        context,
        (k, inner) ->
            flatten(k < branches.size() ? branches.get(k).body() : choice.otherwise(), inner),
        (condition, then, otherwise) ->
            merge(condition, then, otherwise, context.origin(choice.place())));
  }

  /** Pairs the equations that have the same left side, and the others in their order. */
  private Optional<List<Equation>> merge(
      Term condition, List<Equation> then, List<Equation> otherwise, Origin origin) {
    if (then.size() != otherwise.size()) {
      if (!condition.free) {
        return Optional.empty();
      }
      throw origin.error(
          "the branches of this 'if' differ: one has %s equations and another %s. Give each as many."
              .formatted(then.size(), otherwise.size()));
    }
    Map<Term, Deque<Equation>> byLeft = new LinkedHashMap<>();
    otherwise.forEach(
        each -> byLeft.computeIfAbsent(each.left(), key -> new ArrayDeque<>()).add(each));
    List<Equation> merged = new ArrayList<>();
    List<Equation> unpaired = new ArrayList<>();
    for (Equation each : then) {
      Equation other = byLeft.getOrDefault(each.left(), new ArrayDeque<>()).poll();
      if (other == null) {
        unpaired.add(each);
      } else {
        merged.add(
            new Equation(
                each.left(), graph.select(condition, each.right(), other.right()), origin));
      }
    }
    if (!condition.free
        && (!unpaired.isEmpty() || then.stream().anyMatch(each -> each.left().isConstant()))) {
      return Optional.empty();
    }
    List<Equation> rest = byLeft.values().stream().flatMap(Deque::stream).toList();
    for (int k = 0; k < rest.size(); k++) {
      Equation a = unpaired.get(k);
      Equation b = rest.get(k);
      merged.add(
          new Equation(
              graph.select(condition, a.left(), b.left()),
              graph.select(condition, a.right(), b.right()),
              origin));
    }
    return Optional.of(merged);
  }

  /** A variable that a {@code when} defines keeps its previous value between events. */
  private List<Equation> when(Statement.When when, Context context) {
    List<Term> triggers = new ArrayList<>();
    List<List<Equation>> bodies = new ArrayList<>();
    Term reached = context.guard();
    for (Branch branch : when.branches()) {
      Term trigger = flattener.timeOperators.trigger(branch.condition(), context);
      triggers.add(trigger);
      bodies.add(
          flatten(
              branch.body(), context.with(Context.Part.WHEN).guarded(graph.and(reached, trigger))));
      reached = graph.and(reached, graph.not(trigger));
    }
    Map<Term, Equation> merged = new LinkedHashMap<>();
    for (int k = bodies.size() - 1; k >= 0; k--) {
      Set<Term> defined = new HashSet<>();
      for (Equation each : bodies.get(k)) {
        Term variable = each.left();
        Symbol symbol =
            flattener.assignable(variable, each.origin().place(), context.with(Context.Part.WHEN));
        if (!defined.add(variable)) {
          throw each.origin()
              .error("'" + symbol.name + "' has two equations in this 'when'. Remove one.");
        }
        Equation later = merged.get(variable);
        Term otherwise = later == null ? model.symbols.previous(symbol).term : later.right();
        merged.put(
            variable,
            new Equation(
                variable, graph.select(triggers.get(k), each.right(), otherwise), each.origin()));
      }
    }
    return List.copyOf(merged.values());
  }
}
