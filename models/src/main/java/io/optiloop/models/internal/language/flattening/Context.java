package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.library.StandardLibrary;
import io.optiloop.models.internal.language.terms.Term;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Where an expression is evaluated.
 *
 * @param indexes the variables of the loops around it
 * @param frame the variables of the algorithm that it is in
 * @param guard true whenever the branches around it are taken
 * @param end what {@code end} means in a subscript
 */
record Context(
    Scope scope,
    Map<String, Value> indexes,
    @Nullable Frame frame,
    Term guard,
    int end,
    Part part) {

  /** The kind of section. */
  enum Part {
    REGULAR,
    INITIAL,
    WHEN
  }

  Context in(Scope other) {
    return new Context(other, Map.of(), frame, guard, end, part);
  }

  Context with(String index, Value value) {
    Map<String, Value> more = new LinkedHashMap<>(indexes);
    more.put(index, value);
    return new Context(scope, more, frame, guard, end, part);
  }

  Context with(@Nullable Frame variables) {
    return new Context(scope, indexes, variables, guard, end, part);
  }

  Context with(Part section) {
    return new Context(scope, indexes, frame, guard, end, section);
  }

  Context guarded(Term condition) {
    return new Context(scope, indexes, frame, condition, end, part);
  }

  Context ending(int size) {
    return new Context(scope, indexes, frame, guard, size, part);
  }

  boolean inFunction() {
    return frame != null && frame.call != null;
  }

  Origin origin(Place place) {
    StringJoiner where = new StringJoiner(", ");
    if (frame != null && frame.call != null) {
      Origin caller = frame.call.origin();
      if (place.file().equals(StandardLibrary.FILE)) {
        return caller;
      }
      where.add("the call on " + caller.from(new Origin(place, "")));
    } else if (!scope.instance.path.isEmpty()) {
      where.add("'" + scope.instance.path + "'");
    }
    indexes.forEach(
        (name, value) -> {
          if (value instanceof Value.Scalar scalar && scalar.term().isConstant()) {
            where.add(name + " = " + Origin.shown(scalar.term().number));
          }
        });
    return new Origin(place, where.toString());
  }

  BadInputException error(Place place, String problem) {
    return origin(place).error(problem);
  }
}
