package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.language.flattening.ClassInstance.Member;
import io.optiloop.models.internal.language.flattening.Frame.Invocation;
import io.optiloop.models.internal.language.flattening.Instantiator.Dimension;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.ClassDefinition.Kind;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.Expression.Call;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Writes out a user's function where it is called, so that it can be differentiated. */
final class Functions {
  private final Flattener flattener;
  private int depth;

  Functions(Flattener flattener) {
    this.flattener = flattener;
  }

  /** The results, in order. A record's name makes a record, and an enumeration's picks from it. */
  List<Value> call(ScopedClass type, Call call, Context context) {
    ClassDefinition definition =
        flattener.instantiator.resolved(type, new ArrayList<>()).definition;
    String name = call.function().dotted();
    if (definition.form() instanceof ClassDefinition.Enumeration) {
      return flattener.expressions.all(Calls.arguments(call, List.of("i"), 1, context), context);
    }
    boolean record = definition.kind() == Kind.RECORD;
    if (!record && definition.kind() != Kind.FUNCTION) {
      throw context.error(
          call.place(), "'" + name + "' is not a function, so it cannot be called.");
    }
    ClassInstance function = flattener.instantiator.open(type);
    List<String> inputs =
        function.components.values().stream()
            .filter(member -> record ? !has(member, Prefix.CONSTANT) : has(member, Prefix.INPUT))
            .map(member -> member.declaration.name())
            .toList();
    if (call.arguments().size() > inputs.size() || !call.indexes().isEmpty()) {
      throw context.error(
          call.place(),
          "'%s' takes (%s), but has %s arguments."
              .formatted(name, String.join(", ", inputs), call.arguments().size()));
    }
    Map<String, Value> arguments = new LinkedHashMap<>();
    for (Value value : flattener.expressions.all(call.arguments(), context)) {
      arguments.put(inputs.get(arguments.size()), value);
    }
    call.named()
        .forEach(
            (input, value) -> {
              if (!inputs.contains(input) || arguments.containsKey(input)) {
                throw context.error(
                    value.place(),
                    inputs.contains(input)
                        ? "'" + input + "' is given twice; remove one."
                        : "'%s' has no input '%s'. %s"
                            .formatted(name, input, Names.suggest(input, inputs)));
              }
              arguments.put(input, flattener.expressions.evaluate(value, context));
            });
    Invocation invocation = new Invocation(function, arguments, context, call.place());
    return record ? List.of(record(invocation)) : spread(invocation);
  }

  private static boolean has(Member member, Prefix prefix) {
    return member.declaration.prefixes().contains(prefix);
  }

  /** Calls a function for each element of an argument that has more dimensions than its input. */
  private List<Value> spread(Invocation call) {
    Operators operators = new Operators(flattener, call.place(), call.caller());
    Map<String, Value.Array> arrays = new LinkedHashMap<>();
    call.arguments()
        .forEach(
            (name, value) -> {
              Member input = Objects.requireNonNull(call.function().components.get(name));
              if (value instanceof Value.Array array
                  && array.shape().size() > dimensions(input).size()) {
                arrays.put(name, array);
              }
            });
    if (arrays.isEmpty()) {
      return run(call);
    }
    Value.Array first = arrays.values().iterator().next();
    return List.of(
        Value.Array.of(
            first.size(),
            i -> {
              Map<String, Value> arguments = new LinkedHashMap<>(call.arguments());
              arrays.forEach(
                  (name, array) -> {
                    if (array.size() != first.size()) {
                      throw operators.mismatch(first, array);
                    }
                    arguments.put(name, array.get(i));
                  });
              return spread(new Invocation(call.function(), arguments, call.caller(), call.place()))
                  .stream()
                  .findFirst()
                  .orElse(new Value.Absent());
            }));
  }

  private List<Dimension> dimensions(Member member) {
    Instantiator.Declared declared = flattener.instantiator.declared(member);
    List<Dimension> all =
        new ArrayList<>(
            Instantiator.dimensions(declared.component().dimensions(), declared.scope()));
    flattener.instantiator.resolved(declared.type(), all);
    return all;
  }

  private Value record(Invocation call) {
    Map<String, Value> fields = new LinkedHashMap<>();
    Frame frame = execute(call);
    call.function().components.keySet().forEach(name -> fields.put(name, frame.values.get(name)));
    return new Value.Fields(fields);
  }

  private List<Value> run(Invocation call) {
    ClassInstance function = call.function();
    List<Member> outputs =
        function.components.values().stream().filter(each -> has(each, Prefix.OUTPUT)).toList();
    boolean written = function.scopes.stream().anyMatch(s -> !s.definition.sections().isEmpty());
    for (Scope scope : function.scopes) {
      if (scope.definition.form() instanceof ClassDefinition.Body body && body.external()) {
        throw call.origin()
            .error(
                "'%s' is an external function, which Optiloop cannot run. Write it as an algorithm, or export the model as an FMU."
                    .formatted(function.path));
      }
    }
    if (!written
        && outputs.stream()
            .anyMatch(each -> flattener.instantiator.declared(each).modifier().isEmpty())) {
      throw call.origin().error("'" + function.path + "' has no algorithm to give its outputs.");
    }
    Frame frame = execute(call);
    return outputs.stream()
        .map(output -> Objects.requireNonNull(frame.values.get(output.declaration.name())))
        .toList();
  }

  private Frame execute(Invocation call) {
    flattener.budget.check(Limit.CALL_DEPTH, depth + 1, call.place());
    Frame frame = new Frame(call);
    Context context = call.caller().with(frame);
    depth++;
    try {
      for (Member member : call.function().components.values()) {
        local(frame, member, context);
      }
      call.arguments().forEach((name, value) -> checkSize(call, name, value, context));
      for (Scope scope : call.function().scopes) {
        for (ClassDefinition.Section section : scope.definition.sections()) {
          if (!section.algorithm()) {
            throw section.place().error("a function has no equations; write 'algorithm' and ':='.");
          }
          new Algorithm(flattener, frame, context.in(scope)).run(section);
        }
      }
    } finally {
      depth--;
    }
    return frame;
  }

  private void checkSize(Invocation call, String name, Value value, Context context) {
    List<Dimension> declared =
        dimensions(Objects.requireNonNull(call.function().components.get(name)));
    List<Integer> shape = value.shape();
    boolean fits = shape.size() == declared.size() || shape.contains(0);
    for (int k = 0; fits && k < Math.min(shape.size(), declared.size()); k++) {
      fits =
          declared.get(k).size() instanceof Expression.Blank
              || size(declared.get(k), context) == shape.get(k);
    }
    if (!fits) {
      throw call.caller()
          .error(
              call.place(),
              "the argument '%s' is %s, which does not fit its declaration in '%s'."
                  .formatted(name, value.described(), call.function().path));
    }
  }

  private int size(Dimension dimension, Context context) {
    return dimension.size() instanceof Expression.Blank
        ? 0
        : flattener.expressions.size(dimension.size(), context.in(dimension.scope()));
  }

  /** The present value of a function's variable. */
  Value local(Frame frame, Member member, Context context) {
    String name = member.declaration.name();
    Value value = frame.values.get(name);
    if (value == null) {
      if (!frame.open.add(name)) {
        throw context.error(member.declaration.place(), "'" + name + "' is defined by itself.");
      }
      Invocation call = Objects.requireNonNull(frame.call);
      value = call.arguments().get(name);
      value = value == null ? first(call, member, context) : value;
      frame.values.put(name, value);
    }
    return value;
  }

  private Value first(Invocation call, Member member, Context context) {
    Instantiator.Declared declared = flattener.instantiator.declared(member);
    Modifier.Bound bound = declared.modifier().value();
    if (bound != null) {
      return value(bound, context);
    }
    if (has(member, Prefix.INPUT)) {
      throw call.caller()
          .error(
              call.place(),
              "'%s' needs a value for its input '%s'."
                  .formatted(call.function().path, member.declaration.name()));
    }
    Operators operators = new Operators(flattener, member.declaration.place(), context);
    ClassDefinition type =
        flattener.instantiator.resolved(declared.type(), new ArrayList<>()).definition;
    Value element =
        type.name().equals("String")
            ? new Value.Text("", List.of())
            : new Value.Scalar(operators.graph().constant(0));
    if (type.form() instanceof ClassDefinition.Body) {
      Map<String, Value> given = new LinkedHashMap<>();
      for (String field : declared.modifier().children().keySet()) {
        Modifier.Bound part = declared.modifier().attribute(field);
        if (part != null) {
          given.put(field, value(part, context));
        }
      }
      ClassInstance fields = flattener.instantiator.open(declared.type());
      Inheritance.checkNames(declared.modifier(), fields.scopes.get(fields.scopes.size() - 1));
      element = record(new Invocation(fields, given, context, operators.place()));
    }
    return ArrayFunctions.filled(
        operators, element, dimensions(member).stream().map(each -> size(each, context)).toList());
  }

  private Value value(Modifier.Bound bound, Context context) {
    Modifier.Written source = bound.source();
    return Bindings.part(
        bound, flattener.expressions.evaluate(source.expression, context.in(source.scope)));
  }
}
