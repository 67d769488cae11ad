package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.Declaration;
import io.optiloop.models.internal.language.syntax.Declaration.Argument;
import io.optiloop.models.internal.language.syntax.Declaration.Modification;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import io.optiloop.models.internal.language.syntax.Expression;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Modifications merged from the outside in, each with the scope in which it was written.
 *
 * @param stronger the children that were modified further out than the whole was given its value
 * @param each whether it applies whole to each element of an array
 * @param sealed whether it is final
 */
record Modifier(
    @Nullable Bound value,
    Map<String, Modifier> children,
    Set<String> stronger,
    @Nullable Redeclaration redeclared,
    boolean each,
    boolean sealed,
    Place place) {

  static final Modifier NONE =
      new Modifier(null, Map.of(), Set.of(), null, false, false, Place.of(""));

  /** A value after an equals sign, or the part of one that falls to an element or a field. */
  sealed interface Bound {
    Written source();
  }

  /** It is evaluated once, however many elements take a part of it. */
  static final class Written implements Bound {
    final Expression expression;
    final Scope scope;

    /** Whether it is part of the definition of a type. */
    final boolean ofType;

    @Nullable Value value;

    Written(Expression expression, Scope scope, boolean ofType) {
      this.expression = expression;
      this.scope = scope;
      this.ofType = ofType;
    }

    @Override
    public Written source() {
      return this;
    }

    Origin origin() {
      return scope.origin(expression.place());
    }
  }

  record ElementOf(Bound whole, int index, int size) implements Bound {
    @Override
    public Written source() {
      return whole.source();
    }
  }

  record FieldOf(Bound whole, String name) implements Bound {
    @Override
    public Written source() {
      return whole.source();
    }
  }

  record Redeclaration(Declaration declaration, Scope scope) {}

  static Modifier of(Modification written, Scope scope, Place place, boolean ofType) {
    return of(new Argument("", Set.of(), written, null, place), scope, ofType);
  }

  private static Modifier of(Argument argument, Scope scope, boolean ofType) {
    Map<String, Modifier> children = new LinkedHashMap<>();
    for (Argument inner : argument.modification().arguments()) {
      children.merge(
          inner.name(), of(inner, scope, ofType), (first, second) -> first.and(second, inner));
    }
    Expression value = argument.modification().value();
    Declaration redeclared = argument.redeclared();
    return new Modifier(
        value == null ? null : new Written(value, scope, ofType),
        children,
        Set.of(),
        redeclared == null ? null : new Redeclaration(redeclared, scope),
        argument.prefixes().contains(Prefix.EACH),
        argument.prefixes().contains(Prefix.FINAL),
        argument.place());
  }

  /** Joins two entries of one list, as in {@code (a.min = 0, a.max = 1)}. */
  private Modifier and(Modifier other, Argument entry) {
    if (clashes(other)) {
      throw entry.place().error("'" + entry.name() + "' is given twice; remove one.");
    }
    return other.merged(this);
  }

  private boolean clashes(Modifier other) {
    return (value != null && other.value != null)
        || children.entrySet().stream()
            .anyMatch(
                child ->
                    child.getValue().clashes(other.children.getOrDefault(child.getKey(), NONE)));
  }

  boolean isEmpty() {
    return value == null && children.isEmpty() && redeclared == null;
  }

  /** This modifier, with an inner one filling in what it leaves open. */
  Modifier over(Modifier inner) {
    if (inner.sealed && value != null) {
      throw place.error(
          "this changes what is final at " + inner.place + ". Remove one or the other.");
    }
    return isEmpty() ? inner : inner.isEmpty() ? this : merged(inner);
  }

  private Modifier merged(Modifier inner) {
    Map<String, Modifier> all = new LinkedHashMap<>(inner.children);
    children.forEach((name, child) -> all.merge(name, child, (in, out) -> out.over(in)));
    Set<String> winning = stronger;
    if (value == null && inner.value != null) {
      winning = new HashSet<>(inner.stronger);
      winning.addAll(children.keySet());
    }
    return new Modifier(
        value == null ? inner.value : value,
        all,
        winning,
        redeclared == null ? inner.redeclared : redeclared,
        (value == null && inner.value != null) ? inner.each : each,
        sealed || inner.sealed,
        place);
  }

  /** What falls to a member of a component, which includes its part of a record's value. */
  Modifier child(String name) {
    Modifier own = children.getOrDefault(name, NONE);
    if (value == null) {
      return own;
    }
    Modifier part =
        new Modifier(new FieldOf(value, name), Map.of(), Set.of(), null, false, false, place);
    return stronger.contains(name) ? own.merged(part) : part.merged(own);
  }

  /** What falls to one element of an array. */
  Modifier element(int index, int size) {
    return element(index, size, true);
  }

  /** An {@code each} further in speaks of the dimensions there. */
  private Modifier element(int index, int size, boolean outermost) {
    if (isEmpty()) {
      return this;
    }
    Map<String, Modifier> parts = new LinkedHashMap<>(children);
    parts.replaceAll(
        (name, child) -> outermost && child.each ? child : child.element(index, size, false));
    Bound part = value == null ? null : new ElementOf(value, index, size);
    return new Modifier(part, parts, stronger, redeclared, each, sealed, place);
  }

  /** The value given to an attribute such as {@code start}. */
  @Nullable Bound attribute(String name) {
    return children.getOrDefault(name, NONE).value;
  }
}
