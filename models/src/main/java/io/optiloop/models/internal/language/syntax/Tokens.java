package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Place;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads text as Modelica's tokens, one at a time. */
public final class Tokens {
  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?+\\d++)?+");
  private static final Set<String> PAIRS =
      Set.of("<=", ">=", "==", "<>", ":=", "**", "!=", "&&", "||", ".+", ".-", ".*", "./", ".^");
  // What a word processor or a paper leaves in a pasted formula.
  private static final Map<String, String> TYPESET =
      Map.of("−", "-", "–", "-", "×", "*", "·", "*", "≤", "<=", "≥", ">=");

  private final String text;
  private final String file;
  private final boolean placed;
  private int at;
  private int counted;
  private int line;
  private int column;
  private Token current;
  private Token previous;
  private @Nullable Token following;

  public Tokens(String text, Place start) {
    this.text = text;
    file = start.file();
    placed = start.line() > 0;
    line = start.line();
    column = start.column();
    previous = new Token(Token.Kind.END, "", start, 0, 0);
    current = read();
  }

  /** The names in a text, up to the first place where it cannot be read. */
  public static Set<String> names(String text) {
    Set<String> names = new HashSet<>();
    try {
      Tokens tokens = new Tokens(text, Place.of(""));
      for (; tokens.current.kind() != Token.Kind.END; tokens.next()) {
        if (tokens.current.isName()) {
          names.add(tokens.current.text());
        }
      }
      return names;
    } catch (BadInputException e) {
      return names;
    }
  }

  public Token peek() {
    return current;
  }

  Token previous() {
    return previous;
  }

  public Token next() {
    previous = current;
    current = following == null ? read() : following;
    following = null;
    return previous;
  }

  /** The token after the next. */
  Token second() {
    if (following == null) {
      following = read();
    }
    return following;
  }

  /** The text from a token up to the last one taken. */
  public String since(Token first) {
    return text.substring(first.from(), Math.max(first.from(), previous.to()));
  }

  /** Takes a name, or complains. */
  Token name() {
    if (!current.isName()) {
      throw unexpected("a name");
    }
    return next();
  }

  /** Moves past the keyword or symbol if it comes next. */
  boolean take(String expected) {
    boolean found = current.is(expected);
    if (found) {
      next();
    }
    return found;
  }

  void expect(String expected) {
    if (!take(expected)) {
      throw unexpected("'" + expected + "'");
    }
  }

  public BadInputException unexpected(String expected) {
    String hint =
        switch (current.kind() == Token.Kind.SYMBOL ? current.text() : "") {
          case "**" -> " Write a power with '^'.";
          case "!=" -> " Write '<>' for unequal.";
          case "&&", "&", "||", "|", "!" -> " Write 'and', 'or' and 'not'.";
          case ":=" -> " Write an equation with '='.";
          case "=" -> expected.equals("':='") ? " An algorithm assigns with ':='." : "";
          case "#", "%" -> " A comment begins with '//'.";
          case "," -> previous.kind() == Token.Kind.NUMBER ? " Write decimals with a point." : "";
          default -> "";
        };
    String after = previous.kind() == Token.Kind.END ? "" : " after " + previous.shown();
    // What is missing at the end of a line is reported there, not at the next line's first word.
    boolean lineEnded = expected.equals("';'") && previous.place().line() < current.place().line();
    return (lineEnded ? previous : current)
        .error("expected " + expected + after + ", but found " + current.shown() + "." + hint);
  }

  private Token read() {
    skipBlanks();
    int from = at;
    Place place = place();
    if (at == text.length()) {
      return new Token(Token.Kind.END, "", place, from, at);
    }
    char first = text.charAt(at);
    if (first == '"' || first == '\'') {
      Token.Kind kind = first == '"' ? Token.Kind.STRING : Token.Kind.QUOTED;
      return new Token(kind, quoted(place), place, from, at);
    }
    if (Character.isLetter(first) || first == '_') {
      return word(place);
    }
    if (first == '.' || Character.isDigit(first)) {
      Matcher number = NUMBER.matcher(text).region(at, text.length());
      if (number.lookingAt()) {
        at = number.end();
        return new Token(Token.Kind.NUMBER, number.group(), place, from, at);
      }
    }
    boolean pair = PAIRS.contains(text.substring(at, Math.min(text.length(), at + 2)));
    at += pair ? 2 : Character.charCount(text.codePointAt(at));
    String symbol = text.substring(from, at);
    return new Token(Token.Kind.SYMBOL, TYPESET.getOrDefault(symbol, symbol), place, from, at);
  }

  private Token word(Place place) {
    int from = at;
    while (at < text.length()
        && (Character.isLetterOrDigit(text.charAt(at)) || text.charAt(at) == '_')) {
      at++;
    }
    return new Token(Token.Kind.WORD, text.substring(from, at), place, from, at);
  }

  private String quoted(Place place) {
    char quote = text.charAt(at++);
    StringBuilder inner = new StringBuilder();
    while (at < text.length() && (quote == '"' || text.charAt(at) != '\n')) {
      char c = text.charAt(at++);
      if (c == quote) {
        return inner.toString();
      }
      if (c == '\\' && at < text.length()) {
        c = text.charAt(at++);
        c = c == 'n' ? '\n' : c == 't' ? '\t' : c;
      }
      inner.append(c);
    }
    throw place.error(
        "this " + quote + " is never closed." + (quote == '"' ? "" : " Write a rate as der(x)."));
  }

  private void skipBlanks() {
    while (at < text.length()) {
      char c = text.charAt(at);
      if (Character.isWhitespace(c)
          || Character.isSpaceChar(c)
          || Character.getType(c) == Character.FORMAT) {
        at++;
      } else if (text.startsWith("//", at)) {
        while (at < text.length() && text.charAt(at) != '\n' && text.charAt(at) != '\r') {
          at++;
        }
      } else if (text.startsWith("/*", at)) {
        int end = text.indexOf("*/", at + 2);
        if (end < 0) {
          throw place().error("this comment is never closed; end it with '*/'.");
        }
        at = end + 2;
      } else {
        return;
      }
    }
  }

  private Place place() {
    for (; placed && counted < at; counted++) {
      if (text.charAt(counted) == '\n') {
        line++;
        column = 1;
      } else if (column > 0) {
        column++;
      }
    }
    return new Place(file, line, column);
  }
}
