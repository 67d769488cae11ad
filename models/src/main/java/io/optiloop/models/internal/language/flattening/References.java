package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.flattening.Value.Array;
import io.optiloop.models.internal.language.flattening.Value.Scalar;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.Expression.Part;
import io.optiloop.models.internal.language.syntax.Expression.Reference;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/** Follows names and subscripts to what they select. */
final class References {
  private final Flattener flattener;
  private final Graph graph;

  References(Flattener flattener, Graph graph) {
    this.flattener = flattener;
    this.graph = graph;
  }

  /** The value of a name. In a model's algorithm, that is what was last assigned to it. */
  Value read(Reference name, Context context) {
    Value declared = declared(name, context);
    if (declared instanceof Value.Absent) {
      throw context.error(
          name.place(), "'" + name.dotted() + "' does not exist, since its condition is false.");
    }
    return context.inFunction() && !(declared instanceof Leaf) && isLocal(name, context)
        ? declared
        : assigned(flattener.bindings.read(declared), context);
  }

  private boolean isLocal(Reference name, Context context) {
    Frame frame = context.frame();
    return frame != null && frame.values.containsKey(name.parts().get(0).name());
  }

  private static Value assigned(Value value, Context context) {
    Frame frame = context.frame();
    if (frame == null || frame.call != null) {
      return value;
    }
    return value.mapTerms(
        term ->
            term.isArgument() && frame.values.get(term) instanceof Scalar now ? now.term() : term);
  }

  /** What a name leads to, before it is read. */
  Value declared(Reference name, Context context) {
    List<Part> parts = name.parts();
    String head = parts.get(0).name();
    Value value = name.global() ? null : context.indexes().get(head);
    int step = 0;
    if (value == null) {
      Lookup.Named found = flattener.lookup.first(context.scope(), head, name.global());
      for (; found instanceof ScopedClass type; step++) {
        ScopedClass resolved = flattener.instantiator.resolved(type, new ArrayList<>());
        if (!(resolved.definition.form() instanceof ClassDefinition.Body)
            || step + 1 == parts.size()) {
          return literals(resolved.definition, name, step + 1, context);
        }
        found =
            flattener.lookup.member(flattener.instantiator.open(type), parts.get(step + 1).name());
      }
      if (!(found instanceof ClassInstance.Member member)) {
        return undeclared(name, context);
      }
      value = component(member, context);
    }
    value = subscripted(value, parts.get(step).subscripts(), context);
    for (step++; step < parts.size(); step++) {
      value = field(value, name, step, context);
    }
    return value;
  }

  private Value component(ClassInstance.Member member, Context context) {
    Frame frame = context.frame();
    if (frame != null
        && frame.call != null
        && frame.call.function().equals(member.scope.instance)) {
      return flattener.functions.local(frame, member, context);
    }
    return flattener.instantiator.value(member);
  }

  private Value undeclared(Reference name, Context context) {
    if (name.dotted().equals("time") && name.parts().get(0).subscripts().isEmpty()) {
      FlatModel model = flattener.model;
      if (model.timeUse == null && context.part() != Context.Part.INITIAL) {
        model.timeUse = context.origin(name.place());
      }
      return new Scalar(model.symbols.time.term);
    }
    Optional<Reference> literal = flattener.lookup.importedLiteral(context.scope(), name.dotted());
    if (literal.isPresent()) {
      return declared(literal.get(), context);
    }
    // Flattened files declare names such as 'a.b' and 'x[1]', and may use them without quotes.
    Optional<String> whole = name.spelling();
    if (whole.isPresent()
        && flattener.lookup.first(context.scope(), whole.get(), false)
            instanceof ClassInstance.Member member) {
      return component(member, context);
    }
    throw flattener.lookup.missing(context.scope(), name, context.origin(name.place()), "name");
  }

  /** One literal of an enumeration, or all of them, as their numbers from 1. */
  private Value literals(ClassDefinition type, Reference name, int step, Context context) {
    if (type.form() instanceof ClassDefinition.Enumeration enumeration) {
      List<String> literals = enumeration.literals();
      if (step == name.parts().size()) {
        return Array.of(literals.size(), i -> new Scalar(graph.constant(i + 1)));
      }
      String literal = name.parts().get(step).name();
      if (!literals.contains(literal)) {
        throw context.error(
            name.place(),
            "'%s' has no '%s'. %s"
                .formatted(type.name(), literal, Names.suggest(literal, literals)));
      }
      return new Scalar(graph.constant(literals.indexOf(literal) + 1));
    }
    throw context.error(
        name.place(), "'" + name.dotted() + "' is a class; a variable or a value is needed here.");
  }

  private Value field(Value owner, Reference name, int step, Context context) {
    Part part = name.parts().get(step);
    if (owner instanceof Array array) {
      return array.map(element -> field(element, name, step, context));
    } else if (owner instanceof Value.Absent) {
      return owner;
    }
    Value found = null;
    if (owner instanceof ClassInstance instance) {
      ClassInstance.Member member = instance.components.get(part.name());
      if (member == null) {
        throw flattener.lookup.noMember(instance, name, step, context.origin(name.place()));
      }
      found = flattener.instantiator.value(member);
    } else if (owner instanceof Value.Fields record) {
      found = record.fields().get(part.name());
    }
    if (found == null) {
      throw context.error(
          name.place(),
          "'%s' has no part '%s'.".formatted(name.parts().get(step - 1).name(), part.name()));
    }
    return subscripted(found, part.subscripts(), context);
  }

  Value subscripted(Value value, List<Expression> subscripts, Context context) {
    if (subscripts.isEmpty() || value instanceof Value.Absent) {
      return value;
    }
    Place place = subscripts.get(0).place();
    Array array = array(value, place, context);
    List<Expression> rest = subscripts.subList(1, subscripts.size());
    return pick(
        array,
        indexes(array, subscripts.get(0), context),
        element -> subscripted(element, rest, context),
        place,
        context);
  }

  private static Array array(Value value, Place place, Context context) {
    if (value instanceof Array array) {
      return array;
    }
    throw context.error(place, "there are more subscripts here than dimensions.");
  }

  private Value indexes(Array array, Expression subscript, Context context) {
    return subscript instanceof Expression.Blank
        ? Array.of(array.size(), i -> new Scalar(graph.constant(i + 1)))
        : flattener.expressions.evaluate(subscript, context.ending(array.size()));
  }

  private Value pick(
      Array array, Value indexes, UnaryOperator<Value> inner, Place place, Context context) {
    if (indexes instanceof Array several) {
      return several.map(index -> pick(array, index, inner, place, context));
    }
    Term index = Operators.term(indexes, place, context);
    if (!index.free) {
      int position = position(array, index, place, context);
      if (position >= 0) {
        return inner.apply(array.get(position));
      }
    }
    if (array.size() == 0) {
      throw context.error(place, "this array is empty, so it has no element to give.");
    }
    Value first = flattener.bindings.read(inner.apply(array.get(0)));
    Value chosen = first.mapTerms(term -> graph.constant(Double.NaN));
    for (int i = 0; i < array.size() && index.free; i++) {
      Value element = assigned(flattener.bindings.read(inner.apply(array.get(i))), context);
      chosen = new Operators(flattener, place, context).select(is(index, i), element, chosen);
    }
    return chosen;
  }

  private Term is(Term index, int position) {
    return graph.of(Op.EQUAL, index, graph.constant(position + 1));
  }

  /** From 0; -1 if it is out of range in a branch of a function that may never be taken. */
  private int position(Array array, Term index, Place place, Context context) {
    double number =
        index.isConstant() ? index.number : flattener.bindings.decide(index, context.origin(place));
    if (number == Math.rint(number) && number >= 1 && number <= array.size()) {
      return (int) number - 1;
    }
    String problem =
        "the index is %s, but must be a whole number from 1 to %s."
            .formatted(Origin.shown(number), array.size());
    if (!context.inFunction() || context.guard().isConstant()) {
      throw context.error(place, problem);
    }
    flattener.require(graph.constant(0), new Value.Text(problem, List.of()), place, context);
    return -1;
  }

  /** A function's variable, with the part that a name selects replaced. */
  Value replaced(Value whole, Reference name, int step, Value part, Context context) {
    return replaced(
        whole,
        name.parts().get(step).subscripts(),
        part,
        (old, given) -> {
          if (step + 1 == name.parts().size()) {
            boolean resized =
                old.shape().contains(0) || name.parts().get(step).subscripts().isEmpty();
            if (resized
                ? old.shape().isEmpty() != given.shape().isEmpty()
                : !old.shape().equals(given.shape())) {
              throw new Operators(flattener, name.place(), context).mismatch(old, given);
            }
            return given;
          }
          String field = name.parts().get(step + 1).name();
          Map<String, Value> fields =
              new LinkedHashMap<>(old instanceof Value.Fields record ? record.fields() : Map.of());
          Value inner = fields.get(field);
          if (inner == null) {
            throw context.error(name.place(), "there is no part '" + field + "' to assign to.");
          }
          fields.put(field, replaced(inner, name, step + 1, given, context));
          return new Value.Fields(fields);
        },
        context);
  }

  private Value replaced(
      Value whole,
      List<Expression> subscripts,
      Value part,
      BinaryOperator<Value> inner,
      Context context) {
    if (subscripts.isEmpty()) {
      return inner.apply(whole, part);
    }
    Place place = subscripts.get(0).place();
    Operators operators = new Operators(flattener, place, context);
    Array array = array(whole, place, context);
    flattener.budget.spend(array.size() / 64, place);
    Value indexes = indexes(array, subscripts.get(0), context);
    List<Value> targets = indexes instanceof Array several ? several.elements() : List.of(indexes);
    List<Value> parts =
        indexes instanceof Array && part instanceof Array slice ? slice.elements() : List.of(part);
    if (targets.size() != parts.size()) {
      throw operators.mismatch(indexes, part);
    }
    List<Value> elements = new ArrayList<>(array.elements());
    List<Expression> rest = subscripts.subList(1, subscripts.size());
    for (int k = 0; k < targets.size(); k++) {
      Term index = Operators.term(targets.get(k), place, context);
      int known = index.free ? 0 : position(array, index, place, context);
      for (int i = known; i >= 0 && i < (index.free ? elements.size() : known + 1); i++) {
        Value changed = replaced(elements.get(i), rest, parts.get(k), inner, context);
        elements.set(
            i, index.free ? operators.select(is(index, i), changed, elements.get(i)) : changed);
      }
    }
    return new Array(elements);
  }
}
