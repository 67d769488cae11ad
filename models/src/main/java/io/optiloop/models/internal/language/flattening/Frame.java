package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Place;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The variables of an algorithm, at the point that its execution has reached. */
final class Frame {
  /**
   * The call that a frame belongs to.
   *
   * @param caller where the call is written
   */
  record Invocation(
      ClassInstance function, Map<String, Value> arguments, Context caller, Place place) {
    /** That of the outermost call, if functions call each other. */
    Origin origin() {
      return caller.frame() != null && caller.frame().call != null
          ? caller.frame().call.origin()
          : caller.origin(place);
    }
  }

  /** Null for the algorithm of a model. */
  final @Nullable Invocation call;

  /** A function's variables by name, or those of a model that have been assigned, by their term. */
  Map<Object, Value> values = new LinkedHashMap<>();

  /** The variables whose first values are being worked out. */
  final Set<String> open = new HashSet<>();

  Frame(@Nullable Invocation call) {
    this.call = call;
  }
}
