package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.flattening.Value.Array;
import io.optiloop.models.internal.language.flattening.Value.Scalar;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.Expression.Call;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The built-in functions that make, measure and reduce arrays, and the conversions. */
record ArrayFunctions(Operators operators, Call call) {
  /** Empty if the call is to none of them. */
  Optional<Value> apply() {
    String name = call.function().dotted();
    boolean single = call.arguments().size() == 1;
    return Optional.ofNullable(
        switch (name) {
          case "sum", "product" -> reduce(name);
          case "min", "max" -> single ? reduce(name) : null;
          case "size" -> size();
          case "ndims" -> number(shape(given(1, "A").get(0)).size());
          case "zeros" -> filled(number(0), call.arguments());
          case "ones" -> filled(number(1), call.arguments());
          case "fill" -> filled(first("s"), rest());
          case "identity" -> operators.diagonal(operators.array(filled(number(1), given(1, "n"))));
          case "diagonal" -> operators.diagonal(vector(only("v")));
          case "linspace" -> linspace();
          case "transpose" -> operators.transpose(operators.array(only("A")));
          case "cat" -> concatenated();
          case "array" ->
              call.indexes().isEmpty()
                  ? operators.arrayOf(all(call.arguments()))
                  : expressions().comprehension(call.arguments().get(0), call.indexes(), context());
          case "scalar" -> scalar(only("A"));
          case "vector" -> new Array(only("A").terms().stream().<Value>map(Scalar::new).toList());
          case "matrix" -> matrix(operators.array(operators.promoted(only("A"))));
          case "symmetric" -> symmetric(operators.array(only("A")));
          case "outerProduct" -> outerProduct(all(given(2, "x", "y")));
          case "cross" -> cross(all(given(2, "x", "y")));
          case "semiLinear" -> semiLinear();
          case "Integer" -> only("e");
          case "String" -> text(first("x"));
          case "getInstanceName" -> new Value.Text(context().scope().instance.path, List.of());
          default -> null;
        });
  }

  private Context context() {
    return operators.context();
  }

  private ExpressionFlattener expressions() {
    return operators.flattener().expressions;
  }

  private List<Expression> given(int required, String... names) {
    return Calls.arguments(call, List.of(names), required, context());
  }

  private List<Value> all(List<Expression> arguments) {
    return expressions().all(arguments, context());
  }

  private Value only(String name) {
    return all(given(1, name)).get(0);
  }

  private Value first(String name) {
    return call.arguments().isEmpty() ? only(name) : all(call.arguments().subList(0, 1)).get(0);
  }

  private List<Expression> rest() {
    return call.arguments().stream().skip(1).toList();
  }

  private Value number(double value) {
    return new Scalar(operators.graph().constant(value));
  }

  private Array vector(Value value) {
    Array array = operators.array(value);
    array.elements().forEach(operators::term);
    return array;
  }

  private Value scalar(Value value) {
    List<Term> terms = value.terms();
    return new Scalar(terms.size() == 1 ? terms.get(0) : operators.term(value));
  }

  private Value matrix(Array rows) {
    return rows.map(row -> operators.array(row).map(this::scalar));
  }

  private Value symmetric(Array rows) {
    Array columns = operators.transpose(rows);
    if (!rows.shape().equals(columns.shape())) {
      throw operators.mismatch(rows, columns);
    }
    int n = rows.size();
    return Array.of(
        n, i -> Array.of(n, j -> operators.array((i <= j ? rows : columns).get(i)).get(j)));
  }

  private static Value text(Value value) {
    return value instanceof Scalar scalar ? new Value.Text("\0", List.of(scalar.term())) : value;
  }

  /** A name's size is found without reading its elements. */
  private List<Integer> shape(Expression array) {
    return array instanceof Expression.Reference name
        ? operators.flattener().references.declared(name, context()).shape()
        : expressions().evaluate(array, context()).shape();
  }

  private Value size() {
    List<Expression> given = given(1, "A", "i");
    List<Integer> shape = shape(given.get(0));
    if (given.size() == 1) {
      return Array.of(shape.size(), i -> number(shape.get(i)));
    }
    int dimension = expressions().size(given.get(1), context());
    if (dimension < 1 || (dimension > shape.size() && !shape.contains(0))) {
      throw context().error(call.place(), "this has no dimension " + dimension + ".");
    }
    return number(dimension > shape.size() ? 0 : shape.get(dimension - 1));
  }

  private Value filled(Value element, List<Expression> sizes) {
    List<Integer> shape = sizes.stream().map(size -> expressions().size(size, context())).toList();
    return filled(operators, element, shape);
  }

  static Value filled(Operators operators, Value element, List<Integer> shape) {
    Value value = element;
    for (int k = shape.size() - 1; k >= 0; k--) {
      value = new Array(Collections.nCopies(shape.get(k), value), value.shape());
    }
    operators.flattener().budget.reserve(value.shape(), operators.place());
    return value;
  }

  private Value linspace() {
    List<Expression> given = given(3, "x1", "x2", "n");
    Graph graph = operators.graph();
    Term from = expressions().term(given.get(0), context());
    Term width = graph.subtract(expressions().term(given.get(1), context()), from);
    int n = expressions().size(given.get(2), context());
    if (n < 2) {
      throw context().error(call.place(), "'linspace' needs at least two points.");
    }
    return Array.of(
        n, i -> new Scalar(graph.add(from, graph.multiply(width, graph.constant(i / (n - 1.0))))));
  }

  private Value concatenated() {
    if (call.arguments().size() < 2) {
      throw context().error(call.place(), "write this as cat(k, A, B).");
    }
    return operators.concatenate(
        expressions().size(call.arguments().get(0), context()), all(rest()));
  }

  private Value outerProduct(List<Value> given) {
    Array x = vector(given.get(0));
    Array y = vector(given.get(1));
    operators.flattener().budget.reserve(List.of(x.size(), y.size()), call.place());
    return x.map(element -> operators.apply("*", element, y));
  }

  private Value cross(List<Value> given) {
    Array x = vector(given.get(0));
    Array y = vector(given.get(1));
    if (x.size() != 3 || y.size() != 3) {
      throw context().error(call.place(), "'cross' takes two vectors of three elements.");
    }
    return Array.of(
        3,
        i ->
            operators.apply(
                "-",
                operators.apply("*", x.get((i + 1) % 3), y.get((i + 2) % 3)),
                operators.apply("*", x.get((i + 2) % 3), y.get((i + 1) % 3))));
  }

  private Value semiLinear() {
    Graph g = operators.graph();
    return operators.elementwise(
        all(given(3, "x", "positiveSlope", "negativeSlope")),
        t -> g.multiply(t[0], g.select(g.of(Op.LESS, t[0], g.constant(0)), t[2], t[1])));
  }

  private Value reduce(String name) {
    List<Value> items = new ArrayList<>();
    if (call.indexes().isEmpty()) {
      operators.array(only("A")).terms().forEach(term -> items.add(new Scalar(term)));
    } else {
      expressions()
          .loop(
              call.indexes(),
              context(),
              inner -> items.add(expressions().evaluate(call.arguments().get(0), inner)));
    }
    if (items.isEmpty()) {
      double extreme = name.equals("min") ? Double.MAX_VALUE : -Double.MAX_VALUE;
      return number(name.equals("sum") ? 0 : name.equals("product") ? 1 : extreme);
    }
    Graph graph = operators.graph();
    Op op = name.equals("min") ? Op.MIN : name.equals("max") ? Op.MAX : Op.MULTIPLY;
    return operators.elementwise(
        items,
        terms ->
            name.equals("sum")
                ? graph.sum(List.of(terms))
                : Stream.of(terms).reduce((a, b) -> graph.of(op, a, b)).orElseThrow());
  }
}
