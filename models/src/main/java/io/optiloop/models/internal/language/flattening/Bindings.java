package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.language.code.Interpreter;
import io.optiloop.models.internal.language.flattening.Modifier.Bound;
import io.optiloop.models.internal.language.flattening.Modifier.Written;
import io.optiloop.models.internal.language.flattening.Value.Scalar;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Works out what follows the equals signs in declarations, and what declared scalars stand for. */
final class Bindings {
  private static final List<String> ATTRIBUTES =
      List.of(
          "start",
          "min",
          "max",
          "nominal",
          "unit",
          "fixed",
          "displayUnit",
          "quantity",
          "stateSelect",
          "unbounded");
  private static final int DEFAULT_SELECT = 3;

  private final Flattener flattener;
  private final FlatModel model;
  private final Map<String, Double> set;
  private final Set<Symbol> deciding = new HashSet<>();

  /** Values that are {@code set} replace those of structural parameters. */
  Bindings(Flattener flattener, FlatModel model, Map<String, Double> set) {
    this.flattener = flattener;
    this.model = model;
    this.set = set;
  }

  Value value(Bound bound) {
    Written source = bound.source();
    Value whole = source.value;
    if (whole == null) {
      whole = flattener.expressions.evaluate(source.expression, flattener.context(source.scope));
      source.value = whole;
    }
    return part(bound, whole);
  }

  /** A bound's part of the value of its whole expression. */
  static Value part(Bound bound, Value value) {
    if (bound instanceof Modifier.ElementOf element) {
      Value whole = part(element.whole(), value);
      if (!(whole instanceof Value.Array array)) {
        return whole; // Tools let 'each' be left out.
      }
      if (array.size() != element.size()) {
        throw bound
            .source()
            .origin()
            .error(
                "this has %s elements, but the array that it is for has %s."
                    .formatted(array.size(), element.size()));
      }
      return array.get(element.index());
    }
    if (bound instanceof Modifier.FieldOf field) {
      Value found =
          part(field.whole(), value) instanceof Value.Fields record
              ? record.fields().get(field.name())
              : null;
      if (found == null) {
        throw bound.source().origin().error("expected a record with '" + field.name() + "' here.");
      }
      return found;
    }
    return value;
  }

  /** Replaces what is declared by what it stands for in an expression. */
  Value read(Value declared) {
    if (declared instanceof Leaf leaf) {
      return read(leaf);
    } else if (declared instanceof Value.Array array) {
      return array.map(this::read);
    } else if (declared instanceof ClassInstance instance) {
      Map<String, Value> fields = new LinkedHashMap<>();
      instance.components.forEach(
          (name, member) -> fields.put(name, read(flattener.instantiator.value(member))));
      return new Value.Fields(fields);
    }
    return declared;
  }

  private Value read(Leaf leaf) {
    Symbol symbol = leaf.symbol;
    boolean named = leaf.text || leaf.traits.packaged();
    if (named || symbol.kind == Symbol.Kind.CONSTANT) {
      Value bound = bound(leaf);
      if (bound == null && named && !leaf.text) {
        throw symbol.origin.error("'" + symbol.name + "' has no value. Give it one here.");
      }
      if (bound != null && (named || (bound instanceof Scalar s && s.term().isConstant()))) {
        return bound;
      }
    }
    Double decided = symbol.isFixed() ? model.structural.get(symbol.name) : null;
    return leaf.text
        ? new Value.Text("", List.of())
        : new Scalar(decided == null ? symbol.term : model.symbols.graph.constant(decided));
  }

  private @Nullable Value bound(Leaf leaf) {
    Bound bound = leaf.modifier.value();
    if (leaf.bound == null && bound != null) {
      if (leaf.open) {
        throw circle(leaf.symbol);
      }
      leaf.open = true;
      try {
        leaf.bound = value(bound);
      } finally {
        leaf.open = false;
      }
    }
    return leaf.bound;
  }

  private static BadInputException circle(Symbol symbol) {
    return symbol.origin.error(
        "values are defined in a circle: '" + symbol.name + "' needs itself. Rewrite it.");
  }

  /** Whether a term is a constant, or uses only parameters that are already structural. */
  boolean isDecided(Term term) {
    return term.isConstant()
        || (!term.free
            && model.symbols.in(term).stream()
                .allMatch(symbol -> model.structural.containsKey(symbol.name)));
  }

  /** Whether a term is zero, or a parameter that is plainly zero, which then becomes structural. */
  boolean isZero(Term term) {
    Symbol symbol = term.op == Op.HELD ? model.symbols.of(term) : null;
    Term value = symbol == null ? null : symbol.attributes.value();
    return term.is(0) || (symbol != null && value != null && value.is(0) && decide(symbol) == 0);
  }

  /** The value of a term of parameters, which become structural. */
  double decide(Term term, Origin origin) {
    requireFixed(term, origin, "a size, an index or a choice of components");
    return new Interpreter(argument -> decide(model.symbols.of(argument))).value(term);
  }

  private double decide(Symbol symbol) {
    Double value = model.structural.get(symbol.name);
    if (value == null) {
      value = symbol.kind == Symbol.Kind.PARAMETER ? set.get(symbol.name) : null;
      value = value == null ? declaredValue(symbol) : value;
      model.structural.put(symbol.name, value);
    }
    return value;
  }

  private double declaredValue(Symbol symbol) {
    Modifier modifier = flattener.instantiator.leaf(symbol).orElseThrow().modifier;
    Bound bound = modifier.value() == null ? modifier.attribute("start") : modifier.value();
    if (bound == null) {
      throw symbol.origin.error(
          "'" + symbol.name + "' decides the model's structure, so give it a value here.");
    }
    if (!deciding.add(symbol)) {
      throw circle(symbol);
    }
    try {
      return decide(term(bound, symbol), bound.source().origin());
    } finally {
      deciding.remove(symbol);
    }
  }

  void requireFixed(Term term, Origin origin, String what) {
    if (term.free) {
      Symbol varying =
          model.symbols.in(term).stream().filter(each -> !each.isFixed()).findFirst().orElseThrow();
      throw origin.error(
          "'%s' changes with time, so %s cannot use it. Use only parameters and constants here."
              .formatted(varying.name, what));
    }
  }

  private Term term(Bound bound, Symbol symbol) {
    Value value = value(bound);
    if (value instanceof Scalar scalar) {
      return scalar.term();
    }
    throw bound
        .source()
        .origin()
        .error(
            "'%s' takes a single number, but this is %s."
                .formatted(symbol.name, value.described()));
  }

  private @Nullable Term fixedTerm(@Nullable Bound bound, Symbol symbol) {
    if (bound == null) {
      return null;
    }
    Term term = term(bound, symbol);
    requireFixed(term, bound.source().origin(), "a parameter or start value");
    return term;
  }

  /** Gives a scalar its attributes, and the model the equation in its declaration. */
  void complete(Leaf leaf) {
    Symbol symbol = leaf.symbol;
    Modifier modifier = leaf.modifier;
    modifier
        .children()
        .forEach(
            (name, child) -> {
              if (!ATTRIBUTES.contains(name) || child.value() == null) {
                String advice = Names.suggest(name, ATTRIBUTES);
                throw child
                    .place()
                    .error(
                        ATTRIBUTES.contains(name)
                            ? "'" + name + "' needs '=' and a value."
                            : "unknown attribute '" + name + "'. " + advice);
              }
            });
    boolean fixed = choice(modifier.attribute("fixed"), symbol.isFixed() ? 1 : 0) != 0;
    Bound value = modifier.value();
    if (value != null) {
      Term term = term(value, symbol);
      boolean solved = symbol.isFixed() && !fixed && term.free;
      boolean driven = symbol.kind == Symbol.Kind.INPUT && term.free;
      if (driven && !isOpenInput(term)) {
        symbol.kind = Symbol.Kind.VARIABLE;
      }
      if (solved || driven || symbol.kind == Symbol.Kind.VARIABLE) {
        Origin origin =
            value.source().scope.instance.equals(leaf.parent)
                ? symbol.origin
                : value.source().origin();
        (solved ? model.initial : model.equations)
            .add(new FlatModel.Equation(symbol.term, term, origin));
        value = null;
      }
    }
    Bound start = modifier.attribute("start");
    symbol.attributes =
        new Symbol.Attributes(
            unit(modifier.attribute("unit")),
            leaf.traits.description(),
            leaf.traits.exposed() && leaf.traits.has(Prefix.OUTPUT),
            leaf.traits.has(Prefix.FINAL) || modifier.sealed(),
            fixedTerm(value, symbol),
            fixedTerm(start, symbol),
            start != null && !start.source().ofType,
            fixed || (symbol.isFixed() && value != null),
            fixedTerm(modifier.attribute("min"), symbol),
            fixedTerm(modifier.attribute("max"), symbol),
            fixedTerm(modifier.attribute("nominal"), symbol),
            (int) choice(modifier.attribute("stateSelect"), DEFAULT_SELECT) - DEFAULT_SELECT);
  }

  /** With {@code input Real u = part.u}, some tools pass an input on to a component's. */
  private boolean isOpenInput(Term term) {
    return term.isArgument()
        && flattener
            .instantiator
            .leaf(model.symbols.of(term))
            .filter(
                leaf ->
                    leaf.traits.has(Prefix.INPUT)
                        && !leaf.traits.exposed()
                        && leaf.modifier.value() == null)
            .isPresent();
  }

  private double choice(@Nullable Bound bound, double otherwise) {
    return bound != null && value(bound) instanceof Scalar scalar
        ? decide(scalar.term(), bound.source().origin())
        : otherwise;
  }

  private String unit(@Nullable Bound bound) {
    if (bound == null) {
      return "";
    }
    if (value(bound) instanceof Value.Text text) {
      return text.text();
    }
    throw bound.source().origin().error("expected a unit in double quotes.");
  }
}
