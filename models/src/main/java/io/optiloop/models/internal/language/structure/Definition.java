package io.optiloop.models.internal.language.structure;

import io.optiloop.models.internal.language.flattening.Origin;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.terms.Term;
import java.util.List;
import java.util.stream.Collectors;

/**
 * How one value is computed from others.
 *
 * @param loop the equations that Newton's method solves for it; empty if a formula gives it
 */
public record Definition(Symbol symbol, Term value, Origin origin, List<Origin> loop) {
  private static final int MAX_SHOWN = 12;

  Definition(Symbol symbol, Term value, Origin origin) {
    this(symbol, value, origin, List.of());
  }

  /** Says that this gives no finite number, and from which values. */
  String failure(Symbols symbols, double[] values) {
    String given =
        symbols.in(value).stream()
            .filter(used -> used.slot != symbol.slot)
            .distinct()
            .limit(MAX_SHOWN)
            .map(used -> used.name + " = " + Origin.shown(values[used.slot]))
            .collect(Collectors.joining(", "));
    String with = given.isEmpty() ? "." : " with " + given + ".";
    if (loop.isEmpty()) {
      return origin.say(
          "the equation for '%s' gives %s%s".formatted(symbol.name, values[symbol.slot], with));
    }
    return origin.say(
        "no value of '%s' was found that solves %s%s If there is one, give '%s' a start near it."
            .formatted(
                symbol.name,
                loop.size() == 1 ? "this equation" : "the equations on " + lines(loop, origin),
                with,
                symbol.name));
  }

  /** Lists some equations within a message that begins at another place. */
  static String lines(List<Origin> origins, Origin from) {
    return listed(origins.stream().map(each -> each.from(from)).distinct().toList());
  }

  static String names(List<Symbol> symbols) {
    return listed(symbols.stream().map(each -> "'" + each.name + "'").toList());
  }

  private static String listed(List<String> items) {
    int more = items.size() - MAX_SHOWN;
    return String.join(", ", items.subList(0, Math.min(MAX_SHOWN, items.size())))
        + (more > 0 ? " and " + more + " more" : "");
  }
}
