package io.optiloop.models.internal.language;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.Expression.Call;
import io.optiloop.models.internal.language.terms.Builtin;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * Turns a formula into a term. Its names are whole texts, such as {@code x[1]}, and all are
 * numbers.
 *
 * @param variables gives the term of a name that stands at a place
 * @param tables gives the term of a call to a function that is not built in
 */
record FormulaTerms(
    Graph graph, BiFunction<String, Place, Term> variables, BiFunction<Call, Term[], Term> tables) {
  private static final String CONSTANTS = "Modelica.Constants.";

  Term term(Expression expression) {
    if (expression instanceof Expression.Literal literal) {
      return graph.constant(literal.value());
    } else if (expression instanceof Expression.Reference name) {
      return name.dotted().startsWith(CONSTANTS)
          ? constant(name)
          : variables.apply(spelling(name), name.place());
    } else if (expression instanceof Expression.Negation sign) {
      return sign.logical() ? graph.not(term(sign.operand())) : graph.negate(term(sign.operand()));
    } else if (expression instanceof Expression.Chain chain) {
      Term value = term(chain.first());
      for (Expression.Link link : chain.links()) {
        value = Builtin.operator(link.operator()).build(graph, value, term(link.operand()));
      }
      return value;
    } else if (expression instanceof Expression.Conditional choice) {
      return conditional(choice);
    } else if (expression instanceof Call call
        && call.named().isEmpty()
        && call.indexes().isEmpty()) {
      return call(call);
    }
    throw expression
        .place()
        .error(
            "a formula has no arrays, lists or texts. Name each element, as in x[1], and write"
                + " decimals with a point.");
  }

  private Term conditional(Expression.Conditional choice) {
    List<Term> terms = new ArrayList<>();
    int count = choice.conditions().size();
    for (int k = 0; k < count; k++) {
      terms.add(term(choice.conditions().get(k)));
      terms.add(term(choice.values().get(k)));
    }
    Term value = term(choice.values().get(count));
    for (int k = count - 1; k >= 0; k--) {
      value = graph.select(terms.get(2 * k), terms.get(2 * k + 1), value);
    }
    return value;
  }

  private static String spelling(Expression.Reference name) {
    return name.spelling()
        .orElseThrow(
            () -> name.place().error("in a formula, a subscript is a plain number, as in x[1]."));
  }

  /** The library's constants are known to the flattening alone. */
  private Term constant(Expression.Reference name) {
    String text = "model M constant Real c = " + name.dotted() + "; end M;";
    try {
      return graph.constant(Equations.parse(text, "", 1).variables().get(0).start());
    } catch (BadInputException e) {
      throw name.place()
          .error("'" + name.dotted() + "' is not supported; declare it as a constant.");
    }
  }

  private Term call(Call call) {
    String name = call.function().dotted();
    if (name.equals("der")) {
      if (call.arguments().size() != 1
          || !(call.arguments().get(0) instanceof Expression.Reference state)) {
        throw call.place().error("der() takes the name of one variable; give this term a name.");
      }
      return variables.apply("der(" + spelling(state) + ")", state.place());
    }
    Term[] arguments = call.arguments().stream().map(this::term).toArray(Term[]::new);
    Builtin function = Builtin.find(name);
    if (function == null) {
      return tables.apply(call, arguments);
    }
    Optional<String> objection = function.objection(name, arguments.length);
    if (objection.isPresent()) {
      throw call.place().error(objection.get());
    }
    return function.build(graph, arguments);
  }
}
