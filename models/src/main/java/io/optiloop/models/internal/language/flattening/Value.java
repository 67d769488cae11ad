package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What an expression gives. A name first leads to declared things, which are a {@link Leaf}, a
 * {@link ClassInstance} or an array of them; reading those gives numbers, texts and records.
 */
sealed interface Value
    permits Value.Scalar, Value.Text, Value.Array, Value.Fields, Value.Absent, Leaf, ClassInstance {

  /** A number; Booleans and enumerations count as numbers. */
  record Scalar(Term term) implements Value {}

  /** A string, with a zero character where each of the {@code numbers} is to be shown. */
  record Text(String text, List<Term> numbers) implements Value {}

  /**
   * A matrix is an array of its rows.
   *
   * @param inner the further dimensions of an array that has no elements to show them
   */
  record Array(List<Value> elements, List<Integer> inner) implements Value {
    Array(List<Value> elements) {
      this(elements, List.of());
    }

    static Array of(int size, IntFunction<Value> element) {
      return new Array(IntStream.range(0, size).mapToObj(element).toList());
    }

    Value get(int index) {
      return elements.get(index);
    }

    int size() {
      return elements.size();
    }

    Array map(UnaryOperator<Value> function) {
      return new Array(elements.stream().map(function).toList(), inner);
    }
  }

  /** A record, or the results of a function. */
  record Fields(Map<String, Value> fields) implements Value {
    Fields map(UnaryOperator<Value> function) {
      Map<String, Value> mapped = new LinkedHashMap<>(fields);
      mapped.replaceAll((name, value) -> function.apply(value));
      return new Fields(mapped);
    }
  }

  /** A component whose condition is false. */
  record Absent() implements Value {}

  /** The size of each dimension; none for a scalar. */
  default List<Integer> shape() {
    List<Integer> sizes = new ArrayList<>();
    for (Value at = this; at instanceof Array array; ) {
      sizes.add(array.size());
      sizes.addAll(array.size() == 0 ? array.inner : List.of());
      at = array.size() == 0 ? new Absent() : array.get(0);
    }
    return sizes;
  }

  /** What it is, for a message. */
  default String described() {
    if (this instanceof Array) {
      return shape().stream()
          .map(String::valueOf)
          .collect(Collectors.joining(", ", "an array of size [", "]"));
    }
    if (this instanceof Scalar || this instanceof Leaf) {
      return "a single number";
    }
    return this instanceof Text ? "a text" : "a record or a component";
  }

  /** The same shape, with each number replaced. */
  default Value mapTerms(UnaryOperator<Term> function) {
    if (this instanceof Scalar scalar) {
      return new Scalar(function.apply(scalar.term));
    }
    if (this instanceof Array array) {
      return array.map(element -> element.mapTerms(function));
    }
    return this instanceof Fields record ? record.map(field -> field.mapTerms(function)) : this;
  }

  /** Its numbers, row by row. */
  default List<Term> terms() {
    List<Term> terms = new ArrayList<>();
    mapTerms(
        term -> {
          terms.add(term);
          return term;
        });
    return terms;
  }
}
