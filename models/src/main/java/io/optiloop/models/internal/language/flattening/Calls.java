package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.Expression.Call;
import io.optiloop.models.internal.language.terms.Builtin;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Decides what a call means: a user's function, or one that is built into the language. */
final class Calls {
  private static final Set<String> CLOCKED =
      Set.of("Clock", "hold", "previous", "subSample", "superSample", "interval", "shiftSample");
  private static final List<String> ASSERT = List.of("condition", "message", "level");

  private final Flattener flattener;

  Calls(Flattener flattener) {
    this.flattener = flattener;
  }

  /** The first result. */
  Value value(Call call, Context context) {
    ScopedClass function = function(call, context);
    if (function == null) {
      return builtin(call, context);
    }
    List<Value> results = flattener.functions.call(function, call, context);
    if (results.isEmpty()) {
      throw context.error(call.place(), "'" + call.function().dotted() + "' has no output.");
    }
    return results.get(0);
  }

  /** Hands each result of a call to the element of a tuple that takes it. */
  void results(
      Expression.Tuple tuple,
      Expression right,
      Context context,
      BiConsumer<Expression, Value> taker) {
    ScopedClass function = right instanceof Call call ? function(call, context) : null;
    List<Value> results =
        function == null ? List.of() : flattener.functions.call(function, (Call) right, context);
    if (results.size() < tuple.elements().size()) {
      throw context.error(
          right.place(), "expected a function with " + tuple.elements().size() + " outputs here.");
    }
    for (int k = 0; k < tuple.elements().size(); k++) {
      if (!(tuple.elements().get(k) instanceof Expression.Blank)) {
        taker.accept(tuple.elements().get(k), results.get(k));
      }
    }
  }

  /** A call that stands alone. */
  void invoke(Call call, Context context) {
    ExpressionFlattener expressions = flattener.expressions;
    switch (call.function().dotted()) {
      case "assert" -> {
        List<Expression> given = arguments(call, ASSERT, 1, context);
        // The level 'warning' is the first, and does not stop a simulation.
        if (given.size() < 3 || expressions.known(given.get(2), context) != 1) {
          Value message =
              given.size() < 2 ? new Value.Absent() : expressions.evaluate(given.get(1), context);
          flattener.require(
              expressions.term(given.get(0), context), message, call.place(), context);
        }
      }
      case "terminate" -> {
        Value message =
            expressions.evaluate(arguments(call, List.of("message"), 1, context).get(0), context);
        flattener.require(
            flattener.model.symbols.graph.constant(0), message, call.place(), context);
      }
      case "reinit" -> flattener.timeOperators.reinit(call, context);
      case "print", "prioritize" -> {}
      default -> {
        ScopedClass function = function(call, context);
        if (function == null) {
          builtin(call, context);
          throw context.error(
              call.place(), "this is not an equation; it needs '=' and a right side.");
        }
        flattener.functions.call(function, call, context);
      }
    }
  }

  /** The arguments of a built-in call, in order, of which the first few are required. */
  static List<Expression> arguments(Call call, List<String> names, int required, Context context) {
    List<Expression> given = new ArrayList<>(call.arguments());
    while (given.size() < names.size() && call.named().containsKey(names.get(given.size()))) {
      given.add(call.named().get(names.get(given.size())));
    }
    if (given.size() < required
        || given.size() > names.size()
        || given.size() != call.arguments().size() + call.named().size()
        || !call.indexes().isEmpty()) {
      throw context.error(
          call.place(),
          "write this as %s(%s).".formatted(call.function().dotted(), String.join(", ", names)));
    }
    return given;
  }

  private @Nullable ScopedClass function(Call call, Context context) {
    return flattener.lookup.find(context.scope(), call.function()) instanceof ScopedClass type
            && !(type.definition.form() instanceof ClassDefinition.Predefined)
        ? type
        : null;
  }

  private Value builtin(Call call, Context context) {
    String name = call.function().dotted();
    Operators operators = new Operators(flattener, call.place(), context);
    Optional<Value> special =
        flattener
            .timeOperators
            .apply(call, operators)
            .or(() -> new ArrayFunctions(operators, call).apply());
    if (special.isPresent()) {
      return special.get();
    }
    Builtin function = Builtin.find(name);
    if (function == null) {
      throw unknown(call, context);
    }
    List<Expression> given =
        function == Builtin.HOMOTOPY
            ? arguments(call, List.of("actual", "simplified"), 2, context)
            : call.arguments();
    function
        .objection(name, given.size() + (function == Builtin.HOMOTOPY ? 0 : call.named().size()))
        .or(
            () ->
                Optional.of("give the arguments of '" + name + "' by position.")
                    .filter(text -> given.size() < function.arity || !call.indexes().isEmpty()))
        .ifPresent(
            problem -> {
              throw context.error(call.place(), problem);
            });
    return operators.elementwise(
        flattener.expressions.all(given, context),
        terms -> function.build(operators.graph(), terms));
  }

  private BadInputException unknown(Call call, Context context) {
    String name = call.function().dotted();
    Origin origin = context.origin(call.place());
    if (CLOCKED.contains(name)) {
      return origin.error(
          "'" + name + "' is not supported, since clocks are not; use 'when sample(0, period)'.");
    } else if (name.equals("function")) {
      return origin.error("a function cannot be passed as an argument; call it by its name.");
    } else if (name.startsWith("Connections.")
        || name.equals("spatialDistribution")
        || name.equals("cardinality")) {
      return origin.error("'" + name + "' is not supported. Export this model as an FMU.");
    }
    return flattener.lookup.missing(context.scope(), call.function(), origin, "function");
  }
}
