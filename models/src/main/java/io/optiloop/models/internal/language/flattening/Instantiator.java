package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.flattening.ClassInstance.Member;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.Declaration;
import io.optiloop.models.internal.language.syntax.Declaration.Component;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import io.optiloop.models.internal.language.syntax.Expression;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds the components of a class, each when it is first needed, down to its scalars. */
final class Instantiator {
  /** A component's declaration after any redeclaration, with all that modifies it. */
  record Declared(Component component, Scope scope, ScopedClass type, Modifier modifier) {}

  /** An array's dimension, with the scope in which it is written. */
  record Dimension(Expression size, Scope scope) {}

  private final Flattener flattener;
  private final Inheritance inheritance;
  private final Map<Symbol, Leaf> leaves = new HashMap<>();

  Instantiator(Flattener flattener) {
    this.flattener = flattener;
    inheritance = new Inheritance(flattener);
  }

  Optional<Leaf> leaf(Symbol symbol) {
    return Optional.ofNullable(leaves.get(symbol));
  }

  /** A class as a package or a function. */
  ClassInstance open(ScopedClass type) {
    ClassInstance instance = type.opened;
    if (instance == null) {
      instance = new ClassInstance(type.name, null, Traits.PACKAGE);
      type.opened = instance;
      inheritance.expand(instance, type, Modifier.NONE);
    }
    return instance;
  }

  ClassInstance model(ScopedClass type) {
    ClassInstance instance = new ClassInstance("", null, Traits.MODEL);
    inheritance.expand(instance, type, Modifier.NONE);
    return instance;
  }

  Declared declared(Member member) {
    Component component = member.declaration;
    Scope scope = member.scope;
    Modifier own = Modifier.of(component.modification(), scope, component.place(), false);
    Modifier.Redeclaration other = member.modifier.redeclared();
    if (other != null && other.declaration() instanceof Component replacement) {
      own = scope.kept(component.name(), component.modification(), component.place());
      component = replacement;
      scope = other.scope();
      own = Modifier.of(replacement.modification(), scope, replacement.place(), false).over(own);
    } else if (component.prefixes().contains(Prefix.FINAL)
        && member.modifier.value() instanceof Modifier.Written written) {
      throw written
          .origin()
          .error("'" + component.name() + "' is final, so it cannot be given another value.");
    }
    own =
        own.over(member.scope.constraints.getOrDefault(component.name(), Modifier.NONE))
            .over(member.kept);
    return new Declared(
        component,
        scope,
        flattener.lookup.type(scope, component.type()),
        member.modifier.over(own));
  }

  Value value(Member member) {
    Value value = member.value;
    if (value == null) {
      if (member.open) {
        throw member
            .scope
            .origin(member.declaration.place())
            .error("the size of '" + member.declaration.name() + "' depends on itself.");
      }
      member.open = true;
      try {
        value = build(member);
      } finally {
        member.open = false;
      }
      member.value = value;
    }
    return value;
  }

  private Value build(Member member) {
    Component original = member.declaration;
    ClassInstance parent = member.scope.instance;
    if (original.prefixes().contains(Prefix.OUTER) && !original.prefixes().contains(Prefix.INNER)) {
      return inner(member);
    }
    Expression condition = original.condition();
    if (condition != null
        && flattener.expressions.known(condition, flattener.context(member.scope)) == 0) {
      return new Value.Absent();
    }
    Declared declared = declared(member);
    Component component = declared.component;
    List<Dimension> dimensions = dimensions(component.dimensions(), declared.scope);
    Traits traits =
        parent
            .traits
            .with(original.prefixes(), original.description())
            .with(component.prefixes(), original.description());
    return new Builder(parent, original)
        .build(
            parent.pathOf(original.name()),
            declared.type,
            declared.modifier,
            dimensions.isEmpty() ? dimensions(original.dimensions(), member.scope) : dimensions,
            traits);
  }

  static List<Dimension> dimensions(List<Expression> sizes, Scope scope) {
    return sizes.stream().map(size -> new Dimension(size, scope)).toList();
  }

  private Value inner(Member outer) {
    String name = outer.declaration.name();
    for (ClassInstance at = outer.scope.instance.parent; at != null; at = at.parent) {
      Member found = at.components.get(name);
      if (found != null && found.declaration.prefixes().contains(Prefix.INNER)) {
        return value(found);
      }
    }
    throw outer
        .scope
        .origin(outer.declaration.place())
        .error("'" + name + "' is outer, so declare an inner '" + name + "' in a model around it.");
  }

  /** What a type stands for, if it is only another name for a class or extends a number. */
  ScopedClass.@Nullable Base alias(ScopedClass type) {
    ClassDefinition definition = type.definition;
    if (type.base == null && definition.form() instanceof ClassDefinition.Alias alias) {
      type.base = inheritance.base(type, alias.base(), type.enclosing);
    } else if (type.base == null && definition.kind() == ClassDefinition.Kind.TYPE) {
      for (Declaration declaration : definition.declarations()) {
        if (declaration instanceof Declaration.Extension clause) {
          type.base = inheritance.base(type, clause, type.enclosing);
        }
      }
    }
    return type.base;
  }

  /** The class at the end of a chain of aliases, whose dimensions are added to the list. */
  ScopedClass resolved(ScopedClass type, List<Dimension> dimensions) {
    ScopedClass at = type;
    for (int depth = 1; ; depth++) {
      flattener.budget.check(Limit.INSTANCE_DEPTH, depth, type.definition.place());
      ScopedClass.Base base = alias(at);
      if (base == null) {
        return at;
      }
      dimensions.addAll(ownDimensions(at));
      at = base.type();
    }
  }

  private static List<Dimension> ownDimensions(ScopedClass type) {
    return type.definition.form() instanceof ClassDefinition.Alias alias
        ? dimensions(alias.dimensions(), type.enclosing)
        : List.of();
  }

  /** Builds one declared component. */
  private final class Builder {
    private final ClassInstance parent;
    private final String name;
    private final Place place;
    private final Origin origin;

    Builder(ClassInstance parent, Component component) {
      this.parent = parent;
      name = component.name();
      place = component.place();
      origin = Origin.of(place, parent.path);
    }

    Value build(
        String path, ScopedClass type, Modifier modifier, List<Dimension> sizes, Traits traits) {
      resolved(type, new ArrayList<>()); // Refuses a type that is defined by itself.
      return array(path, type, modifier, sizes, traits, 1);
    }

    private Value array(
        String path,
        ScopedClass type,
        Modifier modifier,
        List<Dimension> sizes,
        Traits traits,
        long count) {
      if (sizes.isEmpty()) {
        return single(path, type, modifier, traits, count);
      }
      int size = size(sizes.get(0), modifier);
      flattener.budget.check(Limit.ARRAY_SIZE, count * size, place);
      flattener.budget.spend(size, place);
      if (size == 0) {
        return empty(sizes, modifier);
      }
      String opening = path.endsWith("]") ? path.substring(0, path.length() - 1) + "," : path + "[";
      return Value.Array.of(
          size,
          i ->
              array(
                  opening + (i + 1) + "]",
                  type,
                  modifier.element(i, size),
                  sizes.subList(1, sizes.size()),
                  traits,
                  count * size));
    }

    private Value empty(List<Dimension> sizes, Modifier modifier) {
      Modifier.Bound bound = modifier.value();
      List<Integer> given = bound == null ? List.of() : flattener.bindings.value(bound).shape();
      List<Integer> inner = new ArrayList<>();
      for (int k = 1; k < sizes.size(); k++) {
        boolean open = sizes.get(k).size instanceof Expression.Blank;
        inner.add(!open ? size(sizes.get(k), modifier) : k < given.size() ? given.get(k) : 0);
      }
      return new Value.Array(List.of(), inner);
    }

    private int size(Dimension dimension, Modifier modifier) {
      if (!(dimension.size instanceof Expression.Blank) && !isOwnSize(dimension.size)) {
        return flattener.expressions.size(dimension.size, flattener.context(dimension.scope));
      }
      Modifier.Bound bound =
          modifier.value() == null ? modifier.attribute("start") : modifier.value();
      if (bound != null && flattener.bindings.value(bound) instanceof Value.Array array) {
        return array.size();
      }
      throw origin.error("a size of ':' needs an array after '='. Give that, or a size.");
    }

    /** As in {@code A[:, size(A, 1)] = ...}, which the value must settle. */
    private boolean isOwnSize(Expression size) {
      return size instanceof Expression.Call call
          && call.function().dotted().equals("size")
          && call.arguments().size() == 2
          && call.arguments().get(0) instanceof Expression.Reference array
          && array.dotted().equals(name);
    }

    private Value single(String path, ScopedClass type, Modifier outer, Traits given, long count) {
      ClassDefinition definition = type.definition;
      ClassDefinition.Kind kind = definition.kind();
      Traits traits = kind == ClassDefinition.Kind.CONNECTOR ? given.inConnectorOf(parent) : given;
      ScopedClass.Base base = alias(type);
      if (base != null) {
        Set<Prefix> direction = new HashSet<>(definition.prefixes());
        direction.retainAll(Set.of(Prefix.INPUT, Prefix.OUTPUT));
        return array(
            path,
            base.type(),
            outer.over(type.modifier).over(base.modifier()).over(type.kept),
            ownDimensions(type),
            direction.isEmpty() ? traits : traits.with(direction, traits.description()),
            count);
      }
      if (!(definition.form() instanceof ClassDefinition.Body)) {
        return leaf(path, definition.name(), outer, traits);
      }
      boolean plain = kind == ClassDefinition.Kind.CONNECTOR || kind == ClassDefinition.Kind.RECORD;
      ClassInstance instance = new ClassInstance(path, parent, plain ? traits : traits.inModel());
      flattener.budget.check(Limit.INSTANCE_DEPTH, instance.depth, place);
      Inheritance.checkNames(outer, inheritance.expand(instance, type, outer));
      return instance;
    }

    private Leaf leaf(String path, String type, Modifier modifier, Traits traits) {
      Symbols symbols = flattener.model.symbols;
      flattener.budget.check(Limit.EQUATIONS, leaves.size() + 1, place);
      boolean text = type.equals("String");
      Symbol symbol = symbols.add(path, text ? Symbol.Kind.CONSTANT : traits.kind(), origin);
      symbol.discrete = !type.equals("Real") || traits.has(Prefix.DISCRETE);
      Leaf leaf = new Leaf(symbol, modifier, parent, traits, text);
      leaves.put(symbol, leaf);
      return leaf;
    }
  }
}
