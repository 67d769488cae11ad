package io.optiloop.models.internal.language;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.Expression;
import io.optiloop.models.internal.language.syntax.ExpressionParser;
import io.optiloop.models.internal.language.syntax.Token;
import io.optiloop.models.internal.language.syntax.Tokens;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * An expression in an experiment, such as its objective. Methods that read the text throw {@link
 * BadInputException} if it is malformed.
 *
 * @param place where the text begins
 */
public record Formula(String text, Place place) {
  /** The variables that it uses, in order; not its functions or tables. */
  public Set<String> names() {
    Set<String> names = new LinkedHashSet<>();
    Graph graph = new Graph();
    BiFunction<String, Place, Term> noted =
        (name, at) -> {
          names.add(name);
          return graph.constant(0);
        };
    new FormulaTerms(graph, noted, (call, arguments) -> graph.constant(0)).term(parse());
    return names;
  }

  /** Reads {@code a <= b}, any other comparison, or a chain such as {@code 5 <= h <= 30}. */
  public static List<Relation> relations(String text, Place place) {
    Tokens tokens = new Tokens(text, place);
    List<Relation> relations = new ArrayList<>();
    Formula left = side(tokens);
    do {
      Token symbol = tokens.peek();
      if (symbol.is("<>") || !(symbol.is("=") || symbol.isAny(ExpressionParser.COMPARISONS))) {
        throw symbol.is("and")
            ? symbol.error("write each constraint as an entry of its own, without 'and'.")
            : tokens.unexpected("'<=', '>=' or '=='");
      }
      tokens.next();
      Formula right = side(tokens);
      relations.add(relate(left, symbol.text(), right));
      left = right;
    } while (tokens.peek().kind() != Token.Kind.END);
    return relations;
  }

  private static Formula side(Tokens tokens) {
    Token first = tokens.peek();
    new ExpressionParser(tokens).arithmetic();
    return new Formula(tokens.since(first), first.place());
  }

  private static Relation relate(Formula left, String symbol, Formula right) {
    // Both forms leave each name in the column where "a <= b" has it, for messages.
    Place at = left.place;
    Formula excess =
        symbol.startsWith(">")
            ? new Formula(
                "-(" + left.text + ") + " + right.text,
                new Place(at.file(), at.line(), Math.max(0, at.column() - 2)))
            : new Formula(left.text + " - (" + right.text + ")", at);
    String text = left.text + " " + symbol + " " + right.text;
    return new Relation(text, excess, symbol.startsWith("="), left, right);
  }

  Expression parse() {
    Tokens tokens = new Tokens(text, place);
    Expression expression = new ExpressionParser(tokens).expression();
    if (tokens.peek().kind() != Token.Kind.END) {
      throw tokens.unexpected("an operator such as '*'");
    }
    return expression;
  }
}
