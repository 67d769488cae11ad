package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.Statement;
import io.optiloop.models.internal.language.syntax.Statement.Branch;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Executes an algorithm on terms in place of numbers. Where a condition is not known, it follows
 * both ways and lets the condition select between their results.
 */
final class Algorithm {
  /** A way out of a loop or of the function, and the variables as they were there. */
  private record Exit(Term path, Map<Object, Value> values) {}

  private final Flattener flattener;
  private final Graph graph;
  private final Frame frame;
  private final Context start;
  private final List<Exit> returns = new ArrayList<>();
  private final Deque<List<Exit>> breaks = new ArrayDeque<>();

  /** True whenever execution reaches the present statement. */
  private Term path;

  Algorithm(Flattener flattener, Frame frame, Context context) {
    this.flattener = flattener;
    this.frame = frame;
    graph = flattener.model.symbols.graph;
    start = context.with(frame);
    path = graph.constant(1);
  }

  void run(ClassDefinition.Section section) {
    run(section.body(), start);
    join(returns, new Operators(flattener, section.place(), start));
  }

  private void run(List<Statement> body, Context context) {
    for (int k = 0; k < body.size() && !path.is(0); k++) {
      run(body.get(k), here(context));
    }
  }

  private Context here(Context context) {
    return context.guarded(graph.and(start.guard(), path));
  }

  private void run(Statement statement, Context context) {
    Operators operators = new Operators(flattener, statement.place(), context);
    if (statement instanceof Statement.Equality assignment) {
      if (assignment.left() instanceof Expression.Tuple tuple) {
        flattener.calls.results(
            tuple, assignment.right(), context, (target, value) -> assign(target, value, context));
      } else {
        assign(
            assignment.left(),
            flattener.expressions.evaluate(assignment.right(), context),
            context);
      }
    } else if (statement instanceof Statement.If choice) {
      choose(choice.branches(), choice.otherwise(), operators);
    } else if (statement instanceof Statement.When when) {
      List<Term> triggers =
          when.branches().stream()
              .map(each -> flattener.timeOperators.trigger(each.condition(), context))
              .toList();
      when(triggers, when.branches(), operators);
    } else if (statement instanceof Statement.For loop) {
      loop(
          operators,
          () ->
              flattener.expressions.loop(
                  loop.indexes(), context, inner -> run(loop.body(), inner)));
    } else if (statement instanceof Statement.While loop) {
      loop(operators, () -> repeat(loop.loop(), operators));
    } else if (statement instanceof Statement.Invocation invocation) {
      flattener.calls.invoke(invocation.call(), context);
    } else if (statement instanceof Statement.Exit exit) {
      List<Exit> exits = exit.function() ? returns : breaks.peek();
      if (exits == null) {
        throw context.error(exit.place(), "'break' belongs inside a loop.");
      }
      leave(exits);
    }
  }

  private void assign(Expression target, Value value, Context context) {
    if (!(target instanceof Expression.Reference name)) {
      throw context.error(
          target.place(), "an algorithm assigns to a variable; name one before ':='.");
    }
    if (frame.call != null) {
      String head = name.parts().get(0).name();
      Value whole = frame.values.get(head);
      if (whole == null) {
        flattener.references.declared(name, context);
        throw context.error(name.place(), "'" + head + "' is not a variable of this function.");
      }
      frame.values.put(head, flattener.references.replaced(whole, name, 0, value, context));
      return;
    }
    Value variables = flattener.bindings.read(flattener.references.declared(name, context));
    new Operators(flattener, name.place(), context)
        .paired(
            variables,
            value,
            (variable, term) -> {
              flattener.assignable(variable, name.place(), context);
              frame.values.put(variable, new Value.Scalar(term));
              return term;
            });
  }

  private void choose(List<Branch> branches, List<Statement> otherwise, Operators operators) {
    Context context = operators.context();
    if (branches.isEmpty()) {
      run(otherwise, context);
      return;
    }
    fork(
        flattener.expressions.condition(branches.get(0).condition(), here(context)),
        () -> run(branches.get(0).body(), context),
        () -> choose(branches.subList(1, branches.size()), otherwise, operators),
        operators);
  }

  private void when(List<Term> triggers, List<Branch> branches, Operators operators) {
    if (!branches.isEmpty()) {
      fork(
          triggers.get(0),
          () -> run(branches.get(0).body(), operators.context().with(Context.Part.WHEN)),
          () ->
              when(
                  triggers.subList(1, triggers.size()),
                  branches.subList(1, branches.size()),
                  operators),
          operators);
    }
  }

  private void fork(Term condition, Runnable then, Runnable otherwise, Operators operators) {
    if (condition.isConstant()) {
      (condition.is(0) ? otherwise : then).run();
      return;
    }
    flattener.budget.spend(frame.values.size() / 8, operators.place());
    Term entry = path;
    Map<Object, Value> before = frame.values;
    frame.values = new LinkedHashMap<>(before);
    Term thenPath = graph.and(entry, condition);
    path = thenPath;
    then.run();
    Exit first = new Exit(path, frame.values);
    frame.values = before;
    Term elsePath = graph.and(entry, graph.not(condition));
    path = elsePath;
    otherwise.run();
    boolean whole = first.path.equals(thenPath) && path.equals(elsePath);
    merge(condition, first, operators);
    path = whole ? entry : path;
  }

  /** Takes in another way, which is the one that counts where the condition holds. */
  private void merge(Term condition, Exit other, Operators operators) {
    if (path.is(0)) {
      frame.values = other.values;
    } else if (!other.path.is(0)) {
      Set<Object> keys = new LinkedHashSet<>(other.values.keySet());
      keys.addAll(frame.values.keySet());
      for (Object key : keys) {
        Value theirs = valueIn(other.values, key);
        Value ours = valueIn(frame.values, key);
        frame.values.put(
            key, theirs.equals(ours) ? ours : operators.select(condition, theirs, ours));
      }
    }
    path = path.is(0) ? other.path : graph.or(other.path, path);
  }

  /** A model's variable that has not been assigned stands for itself. */
  private static Value valueIn(Map<Object, Value> values, Object key) {
    Value value = values.get(key);
    return value == null ? new Value.Scalar((Term) key) : value;
  }

  private void leave(List<Exit> exits) {
    exits.add(new Exit(path, new LinkedHashMap<>(frame.values)));
    path = graph.constant(0);
  }

  private void join(List<Exit> exits, Operators operators) {
    for (int k = exits.size() - 1; k >= 0; k--) {
      merge(exits.get(k).path, exits.get(k), operators);
    }
  }

  private void loop(Operators operators, Runnable passes) {
    Term entry = path;
    int returned = returns.size();
    breaks.push(new ArrayList<>());
    passes.run();
    join(breaks.pop(), operators);
    path = returns.size() == returned ? entry : path;
  }

  private void repeat(Branch loop, Operators operators) {
    Context context = operators.context();
    Map<Object, Value> before = new HashMap<>(frame.values);
    Term entry = path;
    long most = flattener.budget.limit(Limit.ITERATIONS);
    for (long open = 0; !path.is(0); open += path.equals(entry) ? 0 : 1) {
      Term condition =
          counted(
              flattener.expressions.condition(loop.condition(), here(context)),
              open >= most,
              operators);
      fork(condition, () -> {}, () -> leave(breaks.element()), operators);
      if (open >= most && !path.is(0) && (condition.free || path.free)) {
        String problem =
            "this loop has not ended after %s passes. To allow more, set the environment variable OPTILOOP_MAX_ITERATIONS."
                .formatted(most);
        flattener.require(
            graph.constant(0),
            new Value.Text(problem, List.of()),
            operators.place(),
            here(context));
        frame.values.replaceAll(
            (key, value) ->
                value.equals(before.get(key))
                    ? value
                    : value.mapTerms(term -> graph.constant(Double.NaN)));
        return;
      }
      run(loop.body(), context);
    }
  }

  /** Parameters become structural if they are Integers, or if the loop has had its last pass. */
  private Term counted(Term condition, boolean last, Operators operators) {
    boolean counts =
        !condition.free
            && (last
                || flattener.model.symbols.in(condition).stream().allMatch(Symbol::isDiscrete));
    return counts && !condition.isConstant()
        ? graph.constant(
            flattener.bindings.decide(condition, operators.context().origin(operators.place())))
        : condition;
  }
}
