package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.syntax.Declaration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A class with its modifiers and bases applied: a component, a package or a function. */
final class ClassInstance implements Value {
  /** A declared component, whose value is built when it is first needed. */
  static final class Member implements Lookup.Named {
    final Declaration.Component declaration;

    /** Where it is declared. */
    final Scope scope;

    /** What reaches it from outside its declaration. */
    final Modifier modifier;

    /** What it keeps of the inherited members that it redeclares. */
    Modifier kept = Modifier.NONE;

    @Nullable Value value;
    boolean open;

    Member(Declaration.Component declaration, Scope scope, Modifier modifier) {
      this.declaration = declaration;
      this.scope = scope;
      this.modifier = modifier;
    }
  }

  final String path;
  final @Nullable ClassInstance parent;
  final Traits traits;
  final int depth;
  final Map<String, Member> components = new LinkedHashMap<>();
  final Map<String, ScopedClass> classes = new HashMap<>();

  /** Those of its bases, and then its own. */
  final List<Scope> scopes = new ArrayList<>();

  ClassInstance(String path, @Nullable ClassInstance parent, Traits traits) {
    this.path = path;
    this.parent = parent;
    this.traits = traits;
    depth = parent == null ? 0 : parent.depth + 1;
  }

  String pathOf(String member) {
    return path.isEmpty() ? member : path + "." + member;
  }
}
