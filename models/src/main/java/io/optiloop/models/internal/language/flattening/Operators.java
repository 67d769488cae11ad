package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.flattening.Value.Array;
import io.optiloop.models.internal.language.flattening.Value.Scalar;
import io.optiloop.models.internal.language.terms.Builtin;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Applies operators to numbers, arrays and records, at one place in the text. */
record Operators(Flattener flattener, Place place, Context context) {
  static Term term(Value value, Place place, Context context) {
    if (value instanceof Scalar scalar) {
      return scalar.term();
    }
    throw context.error(place, "expected a single number, but this is " + value.described() + ".");
  }

  Term term(Value value) {
    return term(value, place, context);
  }

  Array array(Value value) {
    if (value instanceof Array array) {
      return array;
    }
    throw context.error(place, "expected an array, but this is " + value.described() + ".");
  }

  Graph graph() {
    return flattener.model.symbols.graph;
  }

  BadInputException mismatch(Value a, Value b) {
    return context.error(
        place, "the sizes do not fit: " + a.described() + " and " + b.described() + ".");
  }

  Value apply(String operator, Value a, Value b) {
    Builtin function = Builtin.operator(operator);
    if (a instanceof Scalar x && b instanceof Scalar y) {
      return new Scalar(function.build(graph(), x.term(), y.term()));
    } else if (a instanceof Value.Text x && b instanceof Value.Text y) {
      return texts(function, x, y);
    } else if (operator.equals("*") && a instanceof Array x && b instanceof Array y) {
      return product(x, y);
    } else if (operator.equals("^") && a instanceof Array x) {
      return power(x, b);
    }
    boolean scaling = operator.startsWith(".") || operator.equals("*");
    if (operator.equals("/") && a instanceof Array && b instanceof Array) {
      throw context.error(place, "write './' to divide arrays element by element.");
    }
    if (!scaling && !operator.equals("/") && a instanceof Array != b instanceof Array) {
      throw mismatch(a, b);
    }
    return elementwise(List.of(a, b), terms -> function.build(graph(), terms));
  }

  private Value texts(Builtin function, Value.Text a, Value.Text b) {
    if (function == Builtin.ADD) {
      flattener.budget.spend(a.text().length() + b.text().length(), place);
      List<Term> numbers = Stream.concat(a.numbers().stream(), b.numbers().stream()).toList();
      return new Value.Text(a.text() + b.text(), numbers);
    }
    Term order = graph().constant(a.text().compareTo(b.text()));
    return new Scalar(function.build(graph(), order, graph().constant(0)));
  }

  /** Applies a function of numbers to arrays of one size; a number counts for every element. */
  Value elementwise(List<Value> values, Function<Term[], Term> function) {
    Array model = null;
    for (Value value : values) {
      if (value instanceof Array array) {
        if (model != null && model.size() != array.size()) {
          throw mismatch(model, array);
        }
        model = array;
      }
    }
    if (model == null) {
      return new Scalar(function.apply(values.stream().map(this::term).toArray(Term[]::new)));
    }
    if (model.size() == 0) {
      return model;
    }
    return Array.of(
        model.size(),
        i ->
            elementwise(
                values.stream().map(each -> each instanceof Array a ? a.get(i) : each).toList(),
                function));
  }

  private Value product(Array a, Array b) {
    List<Integer> left = a.shape();
    List<Integer> right = b.shape();
    if (left.size() > 2 || right.size() > 2 || !left.get(left.size() - 1).equals(right.get(0))) {
      throw mismatch(a, b);
    }
    if (left.contains(0) || right.contains(0)) {
      List<Integer> shape = new ArrayList<>(left.subList(0, left.size() - 1));
      shape.addAll(right.subList(1, right.size()));
      return ArrayFunctions.filled(this, new Scalar(graph().constant(0)), shape);
    }
    if (left.size() == 2) {
      return a.map(row -> product(array(row), b));
    }
    flattener.budget.spend((long) a.size() * (right.size() == 2 ? right.get(1) : 1), place);
    return right.size() == 1 ? dot(a, b) : transpose(b).map(column -> dot(a, array(column)));
  }

  private Value dot(Array a, Array b) {
    return new Scalar(graph().sum(apply(".*", a, b).terms()));
  }

  private Value power(Array matrix, Value exponent) {
    double count = flattener.bindings.decide(term(exponent), context.origin(place));
    if (matrix.shape().size() != 2 || count != Math.rint(count) || count < 0) {
      throw context.error(place, "write '.^' for the power of each element.");
    }
    Value result = diagonal(matrix.map(row -> new Scalar(graph().constant(1))));
    for (int k = 0; k < count; k++) {
      result = product(array(result), matrix);
    }
    return result;
  }

  Array diagonal(Array entries) {
    int n = entries.size();
    flattener.budget.reserve(List.of(n, n), place);
    Value zero = new Scalar(graph().constant(0));
    return Array.of(n, i -> Array.of(n, j -> i == j ? entries.get(i) : zero));
  }

  Array transpose(Array matrix) {
    List<Integer> shape = matrix.shape();
    if (shape.size() < 2) {
      throw context.error(place, "expected a matrix, but this is " + matrix.described() + ".");
    }
    IntFunction<Value> column = j -> Array.of(matrix.size(), i -> array(matrix.get(i)).get(j));
    return new Array(Array.of(shape.get(1), column).elements(), List.of(matrix.size()));
  }

  /** An array of these, which must all have one shape. */
  Array arrayOf(List<Value> elements) {
    List<Integer> shape = elements.isEmpty() ? List.of() : elements.get(0).shape();
    for (Value element : elements) {
      if (!element.shape().equals(shape)) {
        throw mismatch(elements.get(0), element);
      }
    }
    Array array = new Array(elements);
    flattener.budget.reserve(array.shape(), place);
    return array;
  }

  /** Joins arrays along a dimension, counted from 1. */
  Value concatenate(int dimension, List<Value> arrays) {
    if (dimension <= 1) {
      long count = arrays.stream().mapToLong(each -> array(each).size()).sum();
      flattener.budget.check(Limit.ARRAY_SIZE, count, place);
      return arrayOf(arrays.stream().flatMap(each -> array(each).elements().stream()).toList());
    }
    Array first = array(arrays.get(0));
    for (Value other : arrays) {
      if (array(other).size() != first.size()) {
        throw mismatch(first, other);
      }
    }
    return Array.of(
        first.size(),
        i -> concatenate(dimension - 1, arrays.stream().map(each -> array(each).get(i)).toList()));
  }

  /** A number or a vector as a matrix of one column. */
  Value promoted(Value value) {
    Array rows = value instanceof Array array ? array : new Array(List.of(value));
    return rows.map(row -> row instanceof Array ? row : new Array(List.of(row)));
  }

  Value select(Term condition, Value then, Value otherwise) {
    if (then instanceof Value.Text && otherwise instanceof Value.Text && condition.free) {
      return then; // Texts only ever reach messages.
    }
    return paired(then, otherwise, (a, b) -> graph().select(condition, a, b));
  }

  /** Combines two values of the same structure, number by number. */
  Value paired(Value a, Value b, BinaryOperator<Term> function) {
    if (a instanceof Scalar x && b instanceof Scalar y) {
      return new Scalar(function.apply(x.term(), y.term()));
    } else if (a instanceof Array x && b instanceof Array y && x.size() == y.size()) {
      return Array.of(x.size(), i -> paired(x.get(i), y.get(i), function));
    } else if (a instanceof Value.Fields x
        && b instanceof Value.Fields y
        && x.fields().keySet().equals(y.fields().keySet())) {
      Map<String, Value> fields = new LinkedHashMap<>(x.fields());
      fields.replaceAll(
          (name, value) -> paired(value, y.fields().getOrDefault(name, value), function));
      return new Value.Fields(fields);
    } else if (a.equals(b)) {
      return a;
    }
    throw a instanceof Value.Text && b instanceof Value.Text
        ? context.error(place, "a text cannot change; give it one value where it is declared.")
        : mismatch(a, b);
  }
}
