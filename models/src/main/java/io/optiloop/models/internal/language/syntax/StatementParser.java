package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.Statement.Branch;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Parses equations, or the statements of an algorithm. */
final class StatementParser {
  private static final Set<String> ENDS = Set.of("elseif", "elsewhen", "else", "end");
  private static final Set<String> DECLARING =
      Set.of("Real", "Integer", "Boolean", "parameter", "constant", "input", "output");

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final boolean algorithm;
  private final Set<String> declared;

  /** A word that is among the {@code declared} names is not a keyword. */
  StatementParser(
      Tokens tokens, ExpressionParser expressions, boolean algorithm, Set<String> declared) {
    this.tokens = tokens;
    this.expressions = expressions;
    this.algorithm = algorithm;
    this.declared = declared;
  }

  Statement statement() {
    Statement statement = bare();
    Comments.comment(tokens);
    tokens.expect(";");
    return statement;
  }

  private Statement bare() {
    Token first = tokens.peek();
    Place place = first.place();
    if (keyword("if")) {
      List<Branch> branches = branches("elseif");
      List<Statement> otherwise = tokens.take("else") ? body() : List.of();
      end("if");
      return new Statement.If(branches, otherwise, place);
    } else if (keyword("when")) {
      List<Branch> branches = branches("elsewhen");
      end("when");
      return new Statement.When(branches, place);
    } else if (keyword("for")) {
      List<Expression.Index> indexes = expressions.indexes();
      tokens.expect("loop");
      List<Statement> body = body();
      end("for");
      return new Statement.For(indexes, body, place);
    } else if (keyword("while")) {
      if (!algorithm) {
        throw first.error("'while' belongs in an algorithm. Among equations, use 'for'.");
      }
      Branch loop = branch("loop");
      end("while");
      return new Statement.While(loop, place);
    } else if (algorithm && (keyword("break") || keyword("return"))) {
      return new Statement.Exit(first.is("return"), place);
    } else if (first.isAny(DECLARING) && !tokens.second().is("(")) {
      String word = algorithm ? "algorithm" : "equation";
      throw first.error("move this declaration above the word '" + word + "'.");
    }
    return simple(place);
  }

  private Statement simple(Place place) {
    Expression left = expressions.arithmetic();
    if (tokens.take(algorithm ? ":=" : "=")) {
      return new Statement.Equality(left, expressions.expression(), place);
    }
    Token next = tokens.peek();
    if (left instanceof Expression.Call call
        && (next.is(";") || next.is("annotation") || next.kind() == Token.Kind.STRING)) {
      return new Statement.Invocation(call, place);
    }
    throw tokens.unexpected(algorithm ? "':='" : "'='");
  }

  private boolean keyword(String word) {
    return !declared.contains(word) && tokens.take(word);
  }

  private List<Branch> branches(String further) {
    List<Branch> branches = new ArrayList<>();
    do {
      branches.add(branch("then"));
    } while (tokens.take(further));
    return branches;
  }

  private Branch branch(String opening) {
    Expression condition = expressions.expression();
    tokens.expect(opening);
    return new Branch(condition, body());
  }

  private List<Statement> body() {
    List<Statement> body = new ArrayList<>();
    while (!tokens.peek().isAny(ENDS)) {
      body.add(expressions.nested(this::statement));
    }
    return body;
  }

  private void end(String word) {
    tokens.expect("end");
    tokens.expect(word);
  }
}
