package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.internal.io.Place;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An expression as it is written. Only brackets make the tree deep; a long sum does not. */
public sealed interface Expression {
  Place place();

  /** A number; false is 0 and true is 1. */
  record Literal(double value, Place place) implements Expression {}

  record Quotation(String text, Place place) implements Expression {}

  /** One step of a dotted name. */
  record Part(String name, boolean quoted, List<Expression> subscripts) {}

  /**
   * A name such as {@code tank[2].level}.
   *
   * @param global whether it begins with a dot
   */
  record Reference(List<Part> parts, boolean global, Place place) implements Expression {
    /** Without subscripts. */
    public String dotted() {
      return parts.size() == 1
          ? parts.get(0).name
          : parts.stream().map(Part::name).collect(Collectors.joining("."));
    }

    /** As a variable of an FMU is named; empty unless every subscript is a plain number. */
    public Optional<String> spelling() {
      StringJoiner whole = new StringJoiner(".");
      for (Part part : parts) {
        StringJoiner subscripts = new StringJoiner(",", "[", "]").setEmptyValue("");
        for (Expression subscript : part.subscripts) {
          if (!(subscript instanceof Literal number) || number.value != (int) number.value) {
            return Optional.empty();
          }
          subscripts.add(Integer.toString((int) number.value));
        }
        boolean alone = parts.size() == 1 && part.subscripts.isEmpty();
        whole.add((part.quoted && !alone ? "'" + part.name + "'" : part.name) + subscripts);
      }
      return Optional.of(whole.toString());
    }
  }

  /** The {@code i in 1:n} of a loop, a reduction or an array. */
  record Index(String name, Expression range) {}

  record Call(
      Reference function,
      List<Expression> arguments,
      Map<String, Expression> named,
      List<Index> indexes,
      Place place)
      implements Expression {}

  record Link(String operator, Expression operand, Place place) {}

  /** Binary operators of one precedence, applied from left to right. */
  record Chain(Expression first, List<Link> links, Place place) implements Expression {}

  /**
   * A minus sign or a {@code not}.
   *
   * @param logical true for {@code not}
   */
  record Negation(boolean logical, Expression operand, Place place) implements Expression {}

  /** Has one more value than conditions. */
  record Conditional(List<Expression> conditions, List<Expression> values, Place place)
      implements Expression {}

  record Range(Expression from, @Nullable Expression step, Expression to, Place place)
      implements Expression {}

  /** {@code {a, b}}, or with indexes {@code {a for i in r}}. */
  record Braces(List<Expression> elements, List<Index> indexes, Place place)
      implements Expression {}

  /** {@code [a, b; c, d]}. */
  record Brackets(List<List<Expression>> rows, Place place) implements Expression {}

  /** {@code (a, , b)}, which takes the results of a function. */
  record Tuple(List<Expression> elements, Place place) implements Expression {}

  /** Subscripts after a bracket. */
  record Subscripted(Expression array, List<Expression> subscripts, Place place)
      implements Expression {}

  /** The subscript {@code :}, or a gap in a tuple. */
  record Blank(Place place) implements Expression {}

  /** The subscript {@code end}. */
  record End(Place place) implements Expression {}
}
