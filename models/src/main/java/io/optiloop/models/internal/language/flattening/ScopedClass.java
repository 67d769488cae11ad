package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.syntax.ClassDefinition;
import org.jspecify.annotations.Nullable;

/** A class as a lookup finds it: with the scope around it, and what modifies it there. */
final class ScopedClass implements Lookup.Named {
  /** The class that another one is a new name for, and what that one adds. */
  record Base(ScopedClass type, Modifier modifier) {}

  final ClassDefinition definition;
  final Scope enclosing;
  final Modifier modifier;
  final String name;

  /** What it keeps of the classes that it replaces, which yields to all else. */
  Modifier kept = Modifier.NONE;

  /** The inherited class that it redeclares. */
  @Nullable ScopedClass replaced;

  /** Its instance as a package or a function, once it has been used as one. */
  @Nullable ClassInstance opened;

  @Nullable Base base;

  ScopedClass(ClassDefinition definition, Scope enclosing, Modifier modifier) {
    this.definition = definition;
    this.enclosing = enclosing;
    this.modifier = modifier;
    name = (enclosing.name.isEmpty() ? "" : enclosing.name + ".") + definition.name();
  }
}
