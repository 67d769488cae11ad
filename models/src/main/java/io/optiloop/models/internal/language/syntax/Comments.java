package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.internal.io.Place;
import java.util.HashMap;
import java.util.Map;

/** Reads descriptions, and skips annotations. */
final class Comments {
  private Comments() {}

  /** Gives the description that comes next, if any, and skips an annotation after it. */
  static String comment(Tokens tokens) {
    String description = description(tokens);
    annotation(tokens);
    return description;
  }

  static String description(Tokens tokens) {
    StringBuilder text = new StringBuilder();
    while (tokens.peek().kind() == Token.Kind.STRING) {
      text.append(tokens.next().text());
      if (!tokens.take("+")) {
        break;
      }
    }
    return text.toString();
  }

  /** Skips an annotation if one comes next, and gives the plain numbers of its experiment. */
  static Map<String, Double> annotation(Tokens tokens) {
    if (!tokens.take("annotation")) {
      return Map.of();
    }
    Map<String, Double> experiment = new HashMap<>();
    Place place = tokens.previous().place();
    tokens.expect("(");
    boolean inside = false;
    for (int open = 1; open > 0; ) {
      Token token = tokens.next();
      if (token.kind() == Token.Kind.END) {
        throw place.error("this annotation is never closed; a ')' is missing.");
      }
      inside = open == 1 ? token.is("experiment") || (inside && token.is("(")) : inside;
      open += token.is("(") ? 1 : token.is(")") ? -1 : 0;
      if (inside
          && tokens.take("=")
          && tokens.peek().kind() == Token.Kind.NUMBER
          && (tokens.second().is(",") || tokens.second().is(")"))) {
        experiment.put(token.text(), Double.parseDouble(tokens.next().text()));
      }
    }
    return experiment;
  }
}
