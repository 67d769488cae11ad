package io.optiloop.models.internal.language;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.code.Evaluator;
import io.optiloop.models.internal.language.code.Program;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.terms.Builtin;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Formulas of the same arguments, compiled together. Used by one thread; no call allocates. */
public final class Formulas {
  private final Evaluator evaluator;
  private final int argumentCount;

  private Formulas(Evaluator evaluator, int argumentCount) {
    this.evaluator = evaluator;
    this.argumentCount = argumentCount;
  }

  /**
   * Compiles the formulas and their derivatives.
   *
   * @throws BadInputException if one is malformed, or uses a name that is not given here
   */
  public static Formulas compile(
      List<Formula> formulas, List<String> arguments, Map<String, Table> tables) {
    Map<String, Integer> places = new LinkedHashMap<>();
    double[] held = new double[0];
    for (Map.Entry<String, Table> table : new TreeMap<>(tables).entrySet()) {
      if (Builtin.find(table.getKey()) != null) {
        throw new BadInputException(
            "The table '" + table.getKey() + "' has the name of a function; give it another.");
      }
      double[] packed = table.getValue().packed();
      int at = held.length;
      places.put(table.getKey(), at);
      held = Arrays.copyOf(held, at + packed.length);
      System.arraycopy(packed, 0, held, at, packed.length);
    }
    Graph graph = new Graph();
    List<Term> by = IntStream.range(0, arguments.size()).mapToObj(graph::free).toList();
    List<Term> roots = new ArrayList<>();
    FormulaTerms terms =
        new FormulaTerms(
            graph,
            (name, place) -> by.get(find(name, place, arguments, tables)),
            (call, given) -> graph.table(Op.LOOKUP, table(call, places), given[0]));
    formulas.forEach(formula -> roots.add(terms.term(formula.parse())));
    Program program = Program.compile(graph, roots, by, held.length);
    return new Formulas(new Evaluator(program, held), arguments.size());
  }

  private static int table(Expression.Call call, Map<String, Integer> places) {
    String name = call.function().dotted();
    Integer at = places.get(name);
    if (at == null) {
      throw call.place()
          .error(
              "the function '"
                  + name
                  + "' is not supported. "
                  + Builtin.suggest(name, places.keySet()));
    }
    if (call.arguments().size() != 1) {
      throw call.place()
          .error(
              "the table '"
                  + name
                  + "' takes one argument, but has "
                  + call.arguments().size()
                  + ".");
    }
    return at;
  }

  private static int find(
      String name, Place place, List<String> arguments, Map<String, Table> tables) {
    int index = arguments.indexOf(name);
    if (index < 0) {
      throw place.error(
          tables.containsKey(name)
              ? "'" + name + "' is a table; call it with an argument, as in " + name + "(x)."
              : "unknown name '" + name + "'. " + Names.suggest(name, arguments));
    }
    return index;
  }

  /** Gives a value for each formula; NaN where it cannot be computed. */
  public void evaluate(double[] arguments, double[] values) {
    evaluator.values(arguments, values);
  }

  /** Also gives the Jacobian: row-major, a row for each formula and a column for each argument. */
  public void evaluate(double[] arguments, double[] values, double[] jacobian) {
    evaluator.linearize(arguments, values);
    evaluator.expand(0, argumentCount, jacobian);
  }

  /** An instance for another thread, which shares the compiled code. */
  public Formulas copy() {
    return new Formulas(new Evaluator(evaluator.program, evaluator.held), argumentCount);
  }
}
