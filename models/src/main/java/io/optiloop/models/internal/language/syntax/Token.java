package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Place;
import java.util.Set;

/**
 * A word of the text.
 *
 * @param text without quotes or escapes
 * @param from its first character's offset
 * @param to the offset after its last
 */
public record Token(Kind kind, String text, Place place, int from, int to) {
  // Modelica reserves many more words, but a model that declares one as a name means the name.
  private static final Set<String> RESERVED =
      Set.of("if", "then", "else", "elseif", "and", "or", "not", "true", "false");

  public enum Kind {
    WORD,
    /** A name in single quotes, which is never a keyword. */
    QUOTED,
    NUMBER,
    STRING,
    SYMBOL,
    END
  }

  /** Whether it is this keyword or symbol. */
  public boolean is(String expected) {
    return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equals(expected);
  }

  public boolean isAny(Set<String> expected) {
    return (kind == Kind.WORD || kind == Kind.SYMBOL) && expected.contains(text);
  }

  public boolean isName() {
    return (kind == Kind.QUOTED && !text.isEmpty()) || (kind == Kind.WORD && !isAny(RESERVED));
  }

  public BadInputException error(String problem) {
    return place.error(problem);
  }

  String shown() {
    if (kind == Kind.END) {
      return "the end of the text";
    }
    return "'" + (text.length() > 40 ? text.substring(0, 40) + "..." : text) + "'";
  }
}
