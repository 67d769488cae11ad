package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.Expression.Reference;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a class holds above its equations. */
public sealed interface Declaration
    permits ClassDefinition,
        Declaration.Component,
        Declaration.Constraint,
        Declaration.Extension,
        Declaration.Import {

  /** The words that may stand before a component or a class. */
  enum Prefix {
    REDECLARE,
    FINAL,
    INNER,
    OUTER,
    REPLACEABLE,
    EACH,
    ENCAPSULATED,
    PARTIAL,
    EXPANDABLE,
    OPERATOR,
    PURE,
    IMPURE,
    FLOW,
    STREAM,
    DISCRETE,
    PARAMETER,
    CONSTANT,
    INPUT,
    OUTPUT,
    PROTECTED
  }

  /** What follows a name, as in {@code (start = 1) = 2*a}. */
  record Modification(List<Argument> arguments, @Nullable Expression value) {
    public static final Modification NONE = new Modification(List.of(), null);
  }

  /** One entry of a modification. A dotted name has become an argument within an argument. */
  record Argument(
      String name,
      Set<Prefix> prefixes,
      Modification modification,
      @Nullable Declaration redeclared,
      Place place) {}

  /**
   * A variable, or an instance of a model.
   *
   * @param condition without which it does not exist
   * @param text its dimensions and modification as written, to tell whether two are the same
   */
  record Component(
      String name,
      Set<Prefix> prefixes,
      Reference type,
      List<Expression> dimensions,
      Modification modification,
      @Nullable Expression condition,
      String description,
      String text,
      Place place)
      implements Declaration {}

  /**
   * The {@code constrainedby} of a replaceable member. Its modification holds for any replacement;
   * that a replacement fits its type is not checked.
   */
  record Constraint(String member, Modification modification, Place place) implements Declaration {}

  /**
   * An {@code extends}.
   *
   * @param inherited true if the base is the class that this one redeclares
   */
  record Extension(Reference base, Modification modification, boolean inherited)
      implements Declaration {}

  /**
   * An {@code import}.
   *
   * @param alias empty if everything in the package is imported
   */
  record Import(String alias, Reference target) implements Declaration {}
}
