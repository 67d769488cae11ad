package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.Declaration;
import io.optiloop.models.internal.language.syntax.Declaration.Component;
import io.optiloop.models.internal.language.syntax.Declaration.Extension;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;

/** Gives an instance the members of its class and of that class's bases. */
final class Inheritance {
  private final Flattener flattener;
  private int depth;

  Inheritance(Flattener flattener) {
    this.flattener = flattener;
  }

  /** The class behind a short definition or an {@code extends}. */
  ScopedClass.Base base(ScopedClass type, Extension clause, Scope scope) {
    ScopedClass base = clause.inherited() ? type.replaced : null;
    if (base == null && clause.inherited()) {
      throw scope
          .origin(clause.base().place())
          .error("no base class has a '" + type.definition.name() + "' for this one to extend.");
    }
    base = base == null ? flattener.lookup.type(scope, clause.base()) : base;
    boolean ofType = type.definition.kind() == ClassDefinition.Kind.TYPE;
    return new ScopedClass.Base(
        base, Modifier.of(clause.modification(), scope, clause.base().place(), ofType));
  }

  Scope expand(ClassInstance instance, ScopedClass type, Modifier outer) {
    ClassDefinition definition = type.definition;
    flattener.budget.check(Limit.INSTANCE_DEPTH, depth + 1, definition.place());
    flattener.budget.spend(1 + definition.declarations().size(), definition.place());
    refuseUnsupported(definition);
    Modifier modifier = outer.over(type.modifier);
    Scope scope = new Scope(instance, definition, type.name, type.enclosing);
    // While it is incomplete, a base class that lies within it can already be found.
    instance.scopes.add(scope);
    depth++;
    try {
      if (definition.form() instanceof ClassDefinition.Alias alias) {
        ScopedClass.Base base = base(type, alias.base(), type.enclosing);
        inherit(
            scope, new ScopedClass.Base(base.type(), base.modifier().over(type.kept)), modifier);
      } else {
        modifier = modifier.over(type.kept);
      }
      declareFirst(scope, modifier);
      for (Declaration declaration : definition.declarations()) {
        if (declaration instanceof Extension clause) {
          inherit(scope, base(type, clause, scope), modifier);
        } else if (declaration instanceof Component component && !redeclares(component)) {
          declare(scope, component, modifier);
        }
      }
    } finally {
      depth--;
    }
    instance.scopes.remove(scope);
    instance.scopes.add(scope);
    return scope;
  }

  private static void refuseUnsupported(ClassDefinition definition) {
    if (definition.kind() == ClassDefinition.Kind.OPTIMIZATION) {
      throw definition
          .place()
          .error("an Optimica problem cannot be used; name the model that it optimizes.");
    }
    if (definition.prefixes().contains(Prefix.EXPANDABLE)) {
      throw definition
          .place()
          .error("expandable connectors are not supported. Export this model as an FMU.");
    }
  }

  private static boolean redeclares(Component component) {
    return component.prefixes().contains(Prefix.REDECLARE);
  }

  /** What the bases must find in place: imports, classes, and whatever replaces their members. */
  private void declareFirst(Scope scope, Modifier modifier) {
    for (Declaration declaration : scope.definition.declarations()) {
      if (declaration instanceof Declaration.Constraint clause) {
        scope.constraints.put(
            clause.member(), Modifier.of(clause.modification(), scope, clause.place(), false));
      }
    }
    for (Declaration declaration : scope.definition.declarations()) {
      if (declaration instanceof Declaration.Import clause) {
        scope.imports.add(clause);
      } else if (declaration instanceof Component component && redeclares(component)) {
        declare(scope, component, modifier);
      } else if (declaration instanceof ClassDefinition inner) {
        declare(scope, inner, modifier);
      }
    }
  }

  private static void declare(Scope scope, ClassDefinition inner, Modifier modifier) {
    if (!scope.visible.add(inner.name())) {
      throw inner.place().error("'" + inner.name() + "' is defined twice. Rename one.");
    }
    Modifier given = modifier.children().getOrDefault(inner.name(), Modifier.NONE);
    Modifier.Redeclaration other = given.redeclared();
    ScopedClass type =
        other != null && other.declaration() instanceof ClassDefinition replacement
            ? new ScopedClass(replacement, other.scope(), given)
            : new ScopedClass(inner, scope, given);
    Declaration.Modification own =
        inner.form() instanceof ClassDefinition.Alias alias
            ? alias.base().modification()
            : Declaration.Modification.NONE;
    Modifier kept = scope.kept(inner.name(), own, inner.place());
    type.kept = other == null ? scope.constraints.getOrDefault(inner.name(), Modifier.NONE) : kept;
    type = inner.prefixes().contains(Prefix.OUTER) ? inner(scope.instance, type) : type;
    ScopedClass derived = scope.instance.classes.putIfAbsent(inner.name(), type);
    if (derived != null && derived.definition.prefixes().contains(Prefix.REDECLARE)) {
      derived.kept = derived.kept.over(kept);
    }
    for (; derived != null; derived = derived.replaced) {
      if (derived.replaced == null) {
        derived.replaced = derived.equals(type) ? null : type;
        break;
      }
    }
  }

  /** The class that an outer one stands for. */
  private static ScopedClass inner(ClassInstance instance, ScopedClass outer) {
    for (ClassInstance at = instance.parent; at != null; at = at.parent) {
      ScopedClass found = at.classes.get(outer.definition.name());
      if (found != null && found.definition.prefixes().contains(Prefix.INNER)) {
        return found;
      }
    }
    return outer;
  }

  private void inherit(Scope scope, ScopedClass.Base base, Modifier modifier) {
    Scope inherited = expand(scope.instance, base.type(), modifier.over(base.modifier()));
    checkNames(base.modifier(), inherited);
    // A class that is inherited along two paths gives its equations once.
    if (scope.instance.scopes.stream().filter(each -> each.name.equals(inherited.name)).count() > 1
        && inherited.definition.sections().size() > 0
        && !inherited.name.equals(scope.name)) {
      scope.instance.scopes.remove(inherited);
    }
    scope.bases.add(inherited);
    scope.visible.addAll(inherited.visible);
  }

  private void declare(Scope scope, Component component, Modifier modifier) {
    String name = component.name();
    if (name.equals("time") && scope.instance.parent == null && !scope.instance.traits.packaged()) {
      throw component.place().error("'time' is built in; remove this declaration.");
    }
    scope.visible.add(name);
    ClassInstance.Member earlier =
        scope.instance.components.putIfAbsent(
            name, new ClassInstance.Member(component, scope, modifier.child(name)));
    if (earlier != null && redeclares(earlier.declaration)) {
      earlier.kept =
          earlier.kept.over(scope.kept(name, component.modification(), component.place()));
    } else if (earlier != null
        && (earlier.scope.equals(scope) || !same(earlier.declaration, component))) {
      Origin origin = scope.origin(component.place());
      throw origin.error(
          "'%s' is declared twice, here and on %s."
              .formatted(name, new Origin(earlier.declaration.place(), "").from(origin)));
    }
  }

  private static boolean same(Component a, Component b) {
    return a.type().dotted().equals(b.type().dotted())
        && a.text().replaceAll("\\s", "").equals(b.text().replaceAll("\\s", ""));
  }

  /** Refuses a modifier of something that the class does not have. */
  static void checkNames(Modifier modifier, Scope scope) {
    modifier
        .children()
        .forEach(
            (name, child) -> {
              if (!scope.visible.contains(name)
                  && scope.definition.form() instanceof ClassDefinition.Body) {
                throw child
                    .place()
                    .error(
                        "'%s' has no '%s' to modify. %s"
                            .formatted(
                                scope.definition.name(), name, Names.suggest(name, scope.visible)));
              }
            });
    if (scope.definition.form() instanceof ClassDefinition.Alias) {
      scope.bases.forEach(base -> checkNames(modifier, base));
    }
  }
}
