package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.flattening.Symbol.Kind;
import io.optiloop.models.internal.language.flattening.Value.Scalar;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.Expression.Call;
import io.optiloop.models.internal.language.terms.Builtin;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Substitution;
import io.optiloop.models.internal.language.terms.Term;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * The operators that look at the course of time: der, pre, sample, delay and their like. Each is
 * written in terms of hidden variables and ordinary equations.
 */
final class TimeOperators {
  // A sample counts as due this fraction of its interval early, so that 3*0.1 meets 0.3.
  private static final double SAMPLE_MARGIN = 1e-10;
  private static final Set<String> NAMES =
      Set.of(
          "der",
          "pre",
          "edge",
          "change",
          "initial",
          "terminal",
          "sample",
          "delay",
          "guess",
          "inStream",
          "actualStream");

  private final Flattener flattener;
  private final FlatModel model;
  private final Symbols symbols;
  private final Graph graph;
  private final Map<Symbol, Symbol> rateVariables = new HashMap<>();
  private int derivatives;

  TimeOperators(Flattener flattener, FlatModel model) {
    this.flattener = flattener;
    this.model = model;
    symbols = model.symbols;
    graph = symbols.graph;
  }

  /** How many times der() has been met. */
  int derivatives() {
    return derivatives;
  }

  /** Empty if the call is to none of them. */
  Optional<Value> apply(Call call, Operators operators) {
    String name = call.function().dotted();
    Context context = operators.context();
    if (name.equals("prioritize") && !call.arguments().isEmpty()) {
      return Optional.of(flattener.expressions.evaluate(call.arguments().get(0), context));
    } else if (!NAMES.contains(name)) {
      return Optional.empty();
    }
    Origin origin = context.origin(call.place());
    if (context.inFunction()) {
      throw origin.error("a function cannot use '" + name + "'; pass its value as an argument.");
    }
    if (name.equals("initial") || name.equals("terminal")) {
      Calls.arguments(call, List.of(), 0, context);
      return Optional.of(
          new Scalar(name.equals("initial") ? symbols.initial.term : graph.constant(0)));
    }
    List<Expression> given =
        switch (name) {
          case "sample" -> Calls.arguments(call, List.of("start", "interval"), 2, context);
          case "delay" ->
              Calls.arguments(call, List.of("expr", "delayTime", "delayMax"), 2, context);
          default -> Calls.arguments(call, List.of("x"), 1, context);
        };
    // These speak of the variable itself, not of what an algorithm has just assigned to it.
    List<Value> values = flattener.expressions.all(given, context.with((Frame) null));
    boolean bare = given.get(0) instanceof Expression.Reference;
    return Optional.of(operators.elementwise(values, terms -> apply(name, terms, bare, origin)));
  }

  private Term apply(String name, Term[] terms, boolean bare, Origin origin) {
    Term x = terms[0];
    return switch (name) {
      case "der" -> derivative(x, bare, origin);
      case "pre" -> previous(x, name, origin);
      case "edge" -> graph.and(x, graph.not(previous(x, name, origin)));
      case "change" -> graph.not(graph.of(Op.EQUAL, x, previous(x, name, origin)));
      case "sample" -> sample(x, terms[1], origin);
      case "delay" -> delay(x, terms[1], terms[terms.length - 1], origin);
      case "guess" -> start(variable(x, name, origin));
      default -> flattener.connections.stream(variable(x, name, origin), name, origin);
    };
  }

  Symbol variable(Term term, String operator, Origin origin) {
    if (!term.isArgument() || flattener.instantiator.leaf(symbols.of(term)).isEmpty()) {
      throw origin.error(operator + "() takes the name of a variable; give this term a name.");
    }
    return symbols.of(term);
  }

  Term start(Symbol symbol) {
    return Objects.requireNonNullElse(symbol.attributes.start(), graph.constant(0));
  }

  private Term derivative(Term term, boolean bare, Origin origin) {
    derivatives++;
    if (bare && term.isArgument() && symbols.of(term).kind == Kind.VARIABLE) {
      return symbols.derivative(symbols.of(term)).term;
    }
    for (Symbol used : symbols.in(term)) {
      if (used.kind == Kind.INPUT || (bare && used.isFixed())) {
        throw origin.error(
            String.format(
                "'%s' is an input, a parameter or a constant, so der(%s) cannot be used. Declare it"
                    + " as a plain Real to make it a state.",
                used.name, used.name));
      }
    }
    return symbols.differentiate(new Substitution(graph, this::named).apply(term));
  }

  /** A derivative that is differentiated again becomes a state of its own. */
  private Term named(Term argument) {
    Symbol rate = symbols.of(argument);
    if (rate.kind != Kind.DERIVATIVE) {
      return argument;
    }
    return rateVariables.computeIfAbsent(rate, key -> hidden(rate.name, argument, rate.origin))
        .term;
  }

  private void mention(String word, Origin origin) {
    flattener.expressions.requireDecided(origin);
    if (model.eventUse == null) {
      model.eventUse = new FlatModel.Mention(word, origin);
    }
  }

  private Symbol hidden(String name, Term value, Origin origin) {
    Symbol symbol = symbols.add(name, Kind.VARIABLE, origin);
    model.equations.add(new Equation(symbol.term, value, origin));
    return symbol;
  }

  Term previous(Term term, String word, Origin origin) {
    if (!term.free) {
      return term;
    }
    mention(word, origin);
    return new Substitution(
            graph,
            argument -> {
              Symbol symbol = symbols.of(argument);
              boolean kept = symbol.isFixed() || symbol.kind == Kind.BUILT_IN;
              return kept ? argument : symbols.previous(symbol).term;
            })
        .apply(term);
  }

  /** True at the event at which one of the conditions of a {@code when} becomes true. */
  Term trigger(Expression conditions, Context context) {
    Origin origin = context.origin(conditions.place());
    if (context.inFunction() || context.part() != Context.Part.REGULAR) {
      throw origin.error(
          "'when' cannot stand in a function, an initial section or another 'when'.");
    }
    mention("when", origin);
    Term any = graph.constant(0);
    for (Term condition : flattener.expressions.evaluate(conditions, context).terms()) {
      if (condition.equals(symbols.initial.term)) {
        any = graph.or(any, condition);
      } else {
        Symbol held = hidden("the condition of 'when'", condition, origin);
        held.discrete = true;
        model.triggers.add(held);
        Term rises = graph.and(held.term, graph.not(symbols.previous(held).term));
        any = graph.or(any, graph.and(symbols.event.term, rises));
      }
    }
    return any;
  }

  private Term sample(Term first, Term interval, Origin origin) {
    if (first.free || interval.free) {
      throw origin.error("sample() takes parameters: its first time and its interval.");
    }
    mention("sample", origin);
    model.sampled = true;
    requirePositive(interval, "the interval of sample()", origin);
    Symbol count = symbols.add("the count of sample()", Kind.VARIABLE, origin);
    count.discrete = true;
    Term taken = symbols.previous(count).term;
    Term passed =
        graph.add(
            graph.divide(graph.subtract(symbols.time.term, first), interval),
            graph.constant(SAMPLE_MARGIN));
    // It is not due during the initialization, so that a sample at time zero is an event.
    Term reached = graph.not(graph.of(Op.LESS, passed, taken));
    Symbol due = hidden("sample()", graph.and(graph.not(symbols.initial.term), reached), origin);
    due.discrete = true;
    model.watched.add(symbols.previous(due));
    Term now = graph.and(symbols.event.term, due.term);
    Term next = graph.add(graph.of(Op.FLOOR, passed), graph.constant(1));
    // Samples before time zero have been and gone.
    Term early =
        Builtin.CEIL.build(graph, graph.subtract(passed, graph.constant(2 * SAMPLE_MARGIN)));
    Term atStart = graph.of(Op.MAX, graph.constant(0), early);
    Term value = graph.select(symbols.initial.term, atStart, graph.select(now, next, taken));
    model.equations.add(new Equation(count.term, value, origin));
    return now;
  }

  private void requirePositive(Term value, String what, Origin origin) {
    model.assertions.add(
        new FlatModel.Assertion(
            graph.of(Op.LESS, graph.constant(0), value),
            what + " is \0, but must be above zero.",
            List.of(value),
            origin));
  }

  /**
   * A lag stands in for the delay while the clock is stopped, so that a steady state can be found.
   */
  private Term delay(Term signal, Term duration, Term longest, Origin origin) {
    if (!signal.free || flattener.bindings.isZero(duration)) {
      return signal;
    }
    if (longest.free) {
      throw origin.error(
          "a delay that varies needs a parameter as its limit: delay(x, t, longest).");
    }
    mention("delay", origin);
    requirePositive(duration, "the time of delay()", origin);
    model.assertions.add(
        new FlatModel.Assertion(
            graph.not(graph.of(Op.LESS, longest, duration)),
            "the time of delay() is \0, which is over its limit of \0.",
            List.of(duration, longest),
            origin));
    Symbol lag = symbols.add("delay()", Kind.VARIABLE, origin);
    Term running = symbols.clock.term;
    Term rate = graph.divide(graph.subtract(signal, lag.term), longest);
    model.equations.add(
        new Equation(
            symbols.derivative(lag).term, graph.select(running, graph.constant(0), rate), origin));
    model.initial.add(new Equation(lag.term, signal, origin));
    Term then = graph.subtract(symbols.time.term, duration);
    Term past =
        graph.result(graph.call(Op.CALL, model.delays.size(), 1, then, graph.constant(0)), 0);
    model.delays.add(new FlatModel.Delay(signal, duration, longest, lag));
    return graph.select(symbols.initial.term, lag.term, graph.select(running, past, lag.term));
  }

  void reinit(Call call, Context context) {
    Origin origin = context.origin(call.place());
    if (context.part() != Context.Part.WHEN) {
      throw origin.error("reinit() belongs inside 'when'.");
    }
    List<Expression> given = Calls.arguments(call, List.of("x", "expr"), 2, context);
    new Operators(flattener, call.place(), context)
        .paired(
            flattener.expressions.evaluate(given.get(0), context.with((Frame) null)),
            flattener.expressions.evaluate(given.get(1), context),
            (state, value) -> {
              model.reinits.add(
                  new FlatModel.Reinit(
                      variable(state, "reinit", origin), context.guard(), value, origin));
              return value;
            });
  }
}
