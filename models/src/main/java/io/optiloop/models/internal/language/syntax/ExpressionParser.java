package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.Expression.Index;
import io.optiloop.models.internal.language.syntax.Expression.Link;
import io.optiloop.models.internal.language.syntax.Expression.Part;
import io.optiloop.models.internal.language.syntax.Expression.Reference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Parses expressions with Modelica's precedence. Only brackets and branches make it recurse. */
public final class ExpressionParser {
  public static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "<>");
  private static final Set<String> OR = Set.of("or");
  private static final Set<String> AND = Set.of("and");
  private static final Set<String> SIGNS = Set.of("+", "-", ".+", ".-");
  private static final Set<String> PRODUCTS = Set.of("*", "/", ".*", "./");
  private static final Set<String> POWERS = Set.of("^", ".^");

  private final Tokens tokens;
  private final long deepest = Limit.NESTING.value();
  private int depth;
  private int openSubscripts;

  public ExpressionParser(Tokens tokens) {
    this.tokens = tokens;
  }

  public Expression expression() {
    Expression from = disjunction();
    if (!tokens.take(":")) {
      return from;
    }
    Expression second = disjunction();
    return tokens.take(":")
        ? new Expression.Range(from, second, disjunction(), from.place())
        : new Expression.Range(from, null, second, from.place());
  }

  /** An expression that stops at a comparison. */
  public Expression arithmetic() {
    return chain(SIGNS, () -> chain(PRODUCTS, this::factor));
  }

  /** Parses something that counts as a level of nesting. */
  <T> T nested(Supplier<T> inner) {
    if (++depth > deepest) {
      Limit.NESTING.check(depth, tokens.peek().place());
    }
    T result = inner.get();
    depth--;
    return result;
  }

  private Expression nested() {
    return nested(this::expression);
  }

  private Expression disjunction() {
    return chain(OR, () -> chain(AND, this::comparison));
  }

  private Expression chain(Set<String> operators, Supplier<Expression> operand) {
    Expression first = operand.get();
    if (!tokens.peek().isAny(operators)) {
      return first;
    }
    List<Link> links = new ArrayList<>();
    while (tokens.peek().isAny(operators)) {
      Token operator = tokens.next();
      links.add(new Link(operator.text(), operand.get(), operator.place()));
    }
    return new Expression.Chain(first, links, first.place());
  }

  private Expression comparison() {
    Place place = tokens.peek().place();
    boolean negated = tokens.take("not");
    Expression left = arithmetic();
    if (tokens.peek().isAny(COMPARISONS)) {
      left = binary(left, tokens.next(), arithmetic());
      if (tokens.peek().isAny(COMPARISONS)) {
        throw tokens.peek().error("join two comparisons with 'and': a < x and x < b.");
      }
    }
    return negated ? new Expression.Negation(true, left, place) : left;
  }

  private static Expression binary(Expression left, Token operator, Expression right) {
    Link link = new Link(operator.text(), right, operator.place());
    return new Expression.Chain(left, List.of(link), left.place());
  }

  private Expression factor() {
    return signed(this::power);
  }

  private Expression power() {
    Expression base = primary();
    if (!tokens.peek().isAny(POWERS)) {
      return base;
    }
    Expression power = binary(base, tokens.next(), signed(this::primary));
    if (tokens.peek().isAny(POWERS)) {
      throw tokens.peek().error("a^b^c is ambiguous; write (a^b)^c or a^(b^c).");
    }
    return power;
  }

  private Expression signed(Supplier<Expression> operand) {
    Place place = tokens.peek().place();
    boolean negative = false;
    while (tokens.peek().isAny(SIGNS)) {
      negative ^= tokens.next().text().endsWith("-");
    }
    return negative ? new Expression.Negation(false, operand.get(), place) : operand.get();
  }

  private Expression primary() {
    Token token = tokens.peek();
    Place place = token.place();
    if (token.kind() == Token.Kind.NUMBER) {
      double value = Double.parseDouble(tokens.next().text());
      if (Double.isInfinite(value)) {
        throw token.error("the number " + token.shown() + " is too large.");
      }
      return new Expression.Literal(value, place);
    } else if (token.kind() == Token.Kind.STRING) {
      return new Expression.Quotation(tokens.next().text(), place);
    } else if (tokens.take("true") || tokens.take("false")) {
      return new Expression.Literal(token.is("true") ? 1 : 0, place);
    } else if (tokens.take("(")) {
      return bracketed(place);
    } else if (tokens.take("{")) {
      List<Expression> elements = tokens.peek().is("}") ? List.of() : list();
      List<Index> indexes = elements.size() == 1 && tokens.take("for") ? indexes() : List.of();
      tokens.expect("}");
      return new Expression.Braces(elements, indexes, place);
    } else if (tokens.take("[")) {
      List<List<Expression>> rows = new ArrayList<>();
      do {
        rows.add(list());
      } while (tokens.take(";"));
      tokens.expect("]");
      return new Expression.Brackets(rows, place);
    } else if (tokens.take("if")) {
      return branches(place);
    } else if (openSubscripts > 0 && tokens.take("end")) {
      return new Expression.End(place);
    } else if (token.isName() || token.is(".")) {
      Reference name = reference(true);
      return tokens.take("(") ? call(name) : name;
    }
    throw tokens.unexpected("a number, a name or '('");
  }

  private List<Expression> list() {
    List<Expression> items = new ArrayList<>();
    do {
      items.add(nested());
    } while (tokens.take(","));
    return items;
  }

  private Expression bracketed(Place place) {
    List<Expression> items = new ArrayList<>();
    do {
      Token next = tokens.peek();
      boolean gap = next.is(",") || (next.is(")") && !items.isEmpty());
      items.add(gap ? new Expression.Blank(next.place()) : nested());
      if (items.get(0) instanceof Expression.Literal) {
        break; // A decimal comma, most likely, which the next message names.
      }
    } while (tokens.take(","));
    tokens.expect(")");
    Expression inner = items.size() == 1 ? items.get(0) : new Expression.Tuple(items, place);
    return tokens.peek().is("[") ? new Expression.Subscripted(inner, subscripts(), place) : inner;
  }

  private Expression branches(Place place) {
    List<Expression> conditions = new ArrayList<>();
    List<Expression> values = new ArrayList<>();
    boolean more = true;
    while (more) {
      conditions.add(nested());
      tokens.expect("then");
      values.add(nested());
      if (!tokens.take("elseif")) {
        tokens.expect("else");
        more = tokens.take("if");
      }
    }
    values.add(nested());
    return new Expression.Conditional(conditions, values, place);
  }

  /** A dotted name. That of a class has no subscripts of its own. */
  Reference reference(boolean subscripted) {
    Place place = tokens.peek().place();
    boolean global = tokens.take(".");
    List<Part> parts = new ArrayList<>();
    do {
      boolean word = !parts.isEmpty() && tokens.peek().kind() == Token.Kind.WORD;
      Token name = word ? tokens.next() : tokens.name();
      boolean quoted = name.kind() == Token.Kind.QUOTED;
      parts.add(new Part(name.text(), quoted, subscripted ? subscripts() : List.of()));
    } while (tokens.peek().is(".") && !tokens.second().is("{") && tokens.take("."));
    return new Reference(parts, global, place);
  }

  /** Those that come next, if any do. */
  List<Expression> subscripts() {
    if (!tokens.take("[")) {
      return List.of();
    }
    openSubscripts++;
    List<Expression> subscripts = new ArrayList<>();
    do {
      Place place = tokens.peek().place();
      subscripts.add(tokens.take(":") ? new Expression.Blank(place) : nested());
    } while (tokens.take(","));
    openSubscripts--;
    tokens.expect("]");
    return subscripts;
  }

  /** What follows the word {@code for}. */
  List<Index> indexes() {
    List<Index> indexes = new ArrayList<>();
    do {
      Token name = tokens.name();
      if (!tokens.take("in")) {
        throw tokens.unexpected("'in' and a range, such as 1:n,");
      }
      indexes.add(new Index(name.text(), nested()));
    } while (tokens.take(","));
    return indexes;
  }

  private Expression call(Reference function) {
    List<Expression> arguments = new ArrayList<>();
    Map<String, Expression> named = new LinkedHashMap<>();
    List<Index> indexes = List.of();
    for (boolean more = !tokens.peek().is(")"); more; more = tokens.take(",")) {
      Token first = tokens.peek();
      if (first.isName() && tokens.second().is("=")) {
        tokens.next();
        tokens.next();
        if (named.put(first.text(), argument()) != null) {
          throw first.error(first.shown() + " is given twice; remove one.");
        }
      } else if (named.isEmpty()) {
        arguments.add(argument());
        indexes = arguments.size() == 1 && tokens.take("for") ? indexes() : List.of();
      } else {
        throw first.error("after a named argument, name the others too.");
      }
    }
    tokens.expect(")");
    return new Expression.Call(function, arguments, named, indexes, function.place());
  }

  /** A function that is passed as an argument reads as a call of "function" on its own call. */
  private Expression argument() {
    Token first = tokens.peek();
    if (!first.is("function") || !tokens.second().isName()) {
      return nested();
    }
    Reference word = reference(false);
    return new Expression.Call(word, List.of(nested()), Map.of(), List.of(), first.place());
  }
}
