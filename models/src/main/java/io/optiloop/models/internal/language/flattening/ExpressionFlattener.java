package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.language.flattening.Value.Array;
import io.optiloop.models.internal.language.flattening.Value.Scalar;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** Turns expressions into terms. */
final class ExpressionFlattener {
  /** Joins what two branches give; empty if that takes knowing a condition of parameters. */
  interface Merger<T> {
    Optional<T> merge(Term condition, T then, T otherwise);
  }

  private final Flattener flattener;
  private final Graph graph;

  /** The conditions of each choice that is being flattened. */
  private final Deque<List<Term>> undecided = new ArrayDeque<>();

  ExpressionFlattener(Flattener flattener, Graph graph) {
    this.flattener = flattener;
    this.graph = graph;
  }

  Value evaluate(Expression expression, Context context) {
    Value value = compute(expression, context);
    if (value instanceof Array) {
      flattener.budget.reserve(value.shape(), expression.place());
    } else {
      flattener.budget.spend(1, expression.place());
    }
    return value;
  }

  Term term(Expression expression, Context context) {
    return Operators.term(evaluate(expression, context), expression.place(), context);
  }

  /** The value of an expression that must be known now, whose parameters become structural. */
  double known(Expression expression, Context context) {
    Term term = term(expression, context);
    return term.isConstant()
        ? term.number
        : flattener.bindings.decide(term, context.origin(expression.place()));
  }

  /** The size of a dimension, which may be given as an enumeration. */
  int size(Expression expression, Context context) {
    if (expression instanceof Expression.Reference name
        && flattener.lookup.find(context.scope(), name) instanceof ScopedClass
        && evaluate(expression, context) instanceof Array literals) {
      return literals.size();
    }
    double size = known(expression, context);
    if (size != Math.rint(size) || size < 0) {
      throw context.error(
          expression.place(),
          "a size must be a whole number from 0 up, but this is " + Origin.shown(size) + ".");
    }
    flattener.budget.check(Limit.ARRAY_SIZE, (long) size, expression.place());
    return (int) size;
  }

  /** A constant, if nothing in the condition can change any more. */
  Term condition(Expression expression, Context context) {
    Term term = term(expression, context);
    return !term.isConstant() && flattener.bindings.isDecided(term)
        ? graph.constant(flattener.bindings.decide(term, context.origin(expression.place())))
        : term;
  }

  private Value compute(Expression expression, Context context) {
    Operators operators = new Operators(flattener, expression.place(), context);
    if (expression instanceof Expression.Literal literal) {
      return new Scalar(graph.constant(literal.value()));
    } else if (expression instanceof Expression.Reference name) {
      return flattener.references.read(name, context);
    } else if (expression instanceof Expression.Chain chain) {
      return chain(chain, context);
    } else if (expression instanceof Expression.Call call) {
      return flattener.calls.value(call, context);
    } else if (expression instanceof Expression.Negation sign) {
      return operators.elementwise(
          List.of(evaluate(sign.operand(), context)),
          terms -> sign.logical() ? graph.not(terms[0]) : graph.negate(terms[0]));
    } else if (expression instanceof Expression.Conditional choice) {
      return conditional(choice, operators);
    } else if (expression instanceof Expression.Quotation text) {
      return new Value.Text(text.text(), List.of());
    } else if (expression instanceof Expression.Range range) {
      return range(range, context);
    } else if (expression instanceof Expression.Braces braces) {
      return braces.indexes().isEmpty()
          ? operators.arrayOf(all(braces.elements(), context))
          : comprehension(braces.elements().get(0), braces.indexes(), context);
    } else if (expression instanceof Expression.Brackets matrix) {
      List<Value> rows = new ArrayList<>();
      for (List<Expression> row : matrix.rows()) {
        rows.add(
            operators.concatenate(2, all(row, context).stream().map(operators::promoted).toList()));
      }
      return operators.concatenate(1, rows);
    } else if (expression instanceof Expression.Subscripted part) {
      return flattener.references.subscripted(
          evaluate(part.array(), context), part.subscripts(), context);
    } else if (expression instanceof Expression.End) {
      return new Scalar(graph.constant(context.end()));
    }
    throw context.error(
        expression.place(),
        "a list in round brackets can only take a function's results. Write an array in braces,"
            + " and decimals with a point.");
  }

  List<Value> all(List<Expression> expressions, Context context) {
    return expressions.stream().map(each -> evaluate(each, context)).toList();
  }

  private Value chain(Expression.Chain chain, Context context) {
    Value value = evaluate(chain.first(), context);
    for (Expression.Link link : chain.links()) {
      Context inner = context;
      boolean and = link.operator().equals("and");
      if ((and || link.operator().equals("or")) && value instanceof Scalar left) {
        Term goesOn = and ? left.term() : graph.not(left.term());
        if (goesOn.is(0)) {
          return new Scalar(graph.constant(and ? 0 : 1));
        }
        inner = context.guarded(graph.and(context.guard(), goesOn));
      }
      value =
          new Operators(flattener, link.place(), context)
              .apply(link.operator(), value, evaluate(link.operand(), inner));
    }
    return value;
  }

  private Value conditional(Expression.Conditional choice, Operators operators) {
    int before = flattener.timeOperators.derivatives();
    return choose(
        choice.conditions(),
        operators.context(),
        (branch, inner) -> evaluate(choice.values().get(branch), inner),
        (condition, then, otherwise) ->
            // Whether there is a derivative decides whether there is a state.
            !condition.free && flattener.timeOperators.derivatives() != before
                ? Optional.empty()
                : Optional.of(operators.select(condition, then, otherwise)));
  }

  /**
   * Flattens the branches of an {@code if}, the last of which has no condition. A parameter in a
   * condition stays free to be set or learnt, unless a branch has an error or the branches do not
   * merge; then it becomes structural, and only the branch that is taken counts.
   */
  <T> T choose(
      List<Expression> conditions,
      Context context,
      BiFunction<Integer, Context, T> branch,
      Merger<T> merger) {
    while (true) {
      List<Term> tests = new ArrayList<>();
      undecided.push(tests);
      try {
        Optional<T> merged = attempt(conditions, context, branch, merger, tests);
        if (merged.isPresent()) {
          return merged.get();
        }
      } catch (BadInputException e) {
        if (tests.stream().allMatch(test -> test.free)) {
          throw e;
        }
      } finally {
        undecided.pop();
      }
      Term open = tests.stream().filter(test -> !test.free).findFirst().orElseThrow();
      flattener.bindings.decide(open, context.origin(conditions.get(0).place()));
    }
  }

  /** What leaves more behind than its terms, as an event does, must know whether it exists. */
  void requireDecided(Origin origin) {
    if (undecided.stream().flatMap(List::stream).anyMatch(test -> !test.free)) {
      throw origin.error("whether this exists depends on a parameter that is not yet known.");
    }
  }

  private <T> Optional<T> attempt(
      List<Expression> conditions,
      Context context,
      BiFunction<Integer, Context, T> branch,
      Merger<T> merger,
      List<Term> tests) {
    List<T> results = new ArrayList<>();
    Term reached = context.guard();
    int k = 0;
    for (; k < conditions.size(); k++) {
      Term test = condition(conditions.get(k), context.guarded(reached));
      if (test.isConstant() && Double.isNaN(test.number) && !context.inFunction()) {
        throw context.error(conditions.get(k).place(), "this condition compares with NaN.");
      } else if (!test.isConstant()) {
        tests.add(test);
        results.add(branch.apply(k, context.guarded(graph.and(reached, test))));
        reached = graph.and(reached, graph.not(test));
      } else if (!test.is(0)) {
        break;
      }
    }
    Optional<T> merged = Optional.of(branch.apply(k, context.guarded(reached)));
    for (int j = tests.size() - 1; j >= 0 && merged.isPresent(); j--) {
      merged = merger.merge(tests.get(j), results.get(j), merged.get());
    }
    return merged;
  }

  private Value range(Expression.Range range, Context context) {
    double from = known(range.from(), context);
    double step = range.step() == null ? 1 : known(range.step(), context);
    double steps = (known(range.to(), context) - from) / step;
    if (!Double.isFinite(steps)) {
      throw context.error(range.place(), "a range needs finite ends, and a step other than 0.");
    }
    double count = Math.max(0, Math.floor(steps + 1e-12 * Math.abs(steps)) + 1);
    flattener.budget.check(Limit.ARRAY_SIZE, (long) count, range.place());
    return Array.of((int) count, i -> new Scalar(graph.constant(from + i * step)));
  }

  /** Calls the body for each combination of the indexes, of which the first changes slowest. */
  void loop(List<Expression.Index> indexes, Context context, Consumer<Context> body) {
    if (indexes.isEmpty()) {
      body.accept(context);
      return;
    }
    Expression.Index index = indexes.get(0);
    for (Value value : values(index, context).elements()) {
      flattener.budget.spend(1, index.range().place());
      loop(indexes.subList(1, indexes.size()), context.with(index.name(), value), body);
    }
  }

  private Array values(Expression.Index index, Context context) {
    return new Operators(flattener, index.range().place(), context)
        .array(evaluate(index.range(), context));
  }

  /** In an array, the last index is that of the first dimension. */
  Value comprehension(Expression element, List<Expression.Index> indexes, Context context) {
    if (indexes.isEmpty()) {
      return evaluate(element, context);
    }
    Expression.Index last = indexes.get(indexes.size() - 1);
    List<Expression.Index> rest = indexes.subList(0, indexes.size() - 1);
    return new Operators(flattener, element.place(), context)
        .arrayOf(
            values(last, context)
                .map(value -> comprehension(element, rest, context.with(last.name(), value)))
                .elements());
  }
}
