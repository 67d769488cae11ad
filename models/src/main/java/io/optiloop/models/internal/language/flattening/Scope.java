package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.Declaration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The text of one class within an instance, from which names are looked up. */
final class Scope {
  final ClassInstance instance;
  final ClassDefinition definition;

  /** The class's full name; empty above all classes. */
  final String name;

  final @Nullable Scope enclosing;

  /** The instance's members that this class declares or inherits; it sees no others. */
  final Set<String> visible = new LinkedHashSet<>();

  final List<Scope> bases = new ArrayList<>();
  final List<Declaration.Import> imports = new ArrayList<>();

  /** The modifiers after {@code constrainedby}, by member. */
  final Map<String, Modifier> constraints = new HashMap<>();

  Scope(
      ClassInstance instance, ClassDefinition definition, String name, @Nullable Scope enclosing) {
    this.instance = instance;
    this.definition = definition;
    this.name = name;
    this.enclosing = enclosing;
  }

  /** What a replacement of a member keeps: its constraint, or else the member's own modifiers. */
  Modifier kept(String member, Declaration.Modification own, Place place) {
    Modifier constraint = constraints.get(member);
    return constraint == null ? Modifier.of(own, this, place, false) : constraint;
  }

  Origin origin(Place place) {
    return Origin.of(place, instance.path);
  }
}
