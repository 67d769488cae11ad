package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.internal.io.Place;
import java.util.List;

/** An item of an equation section or of an algorithm, which are written nearly alike. */
public sealed interface Statement {
  Place place();

  /** An equation, or in an algorithm an assignment. */
  record Equality(Expression left, Expression right, Place place) implements Statement {}

  record Branch(Expression condition, List<Statement> body) {}

  record If(List<Branch> branches, List<Statement> otherwise, Place place) implements Statement {}

  record When(List<Branch> branches, Place place) implements Statement {}

  record For(List<Expression.Index> indexes, List<Statement> body, Place place)
      implements Statement {}

  record While(Branch loop, Place place) implements Statement {}

  /** A call that stands alone, such as {@code connect}, {@code assert} or {@code reinit}. */
  record Invocation(Expression.Call call, Place place) implements Statement {}

  /**
   * A {@code break} or a {@code return}.
   *
   * @param function true if it leaves the function, and not just a loop
   */
  record Exit(boolean function, Place place) implements Statement {}
}
