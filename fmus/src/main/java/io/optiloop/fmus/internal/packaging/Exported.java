package io.optiloop.fmus.internal.packaging;

import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.List;

/** What one of our FMUs holds. A value reference is an index of its variables. */
public interface Exported {

  String name();

  /** Differs between contents, and is the same on every export of one. */
  String guid();

  List<Variable> variables();

  /** Starts it at a time, in seconds. */
  Plant start(StartValues values, double time);

  /** Whether the first value of a parameter or state follows from others. */
  boolean isCalculated(Variable variable);

  /**
   * Whether it changes only in steps, as a controller does. Its outputs then do not follow its
   * inputs at once, and its parameters are tunable.
   */
  default boolean isSampled() {
    return false;
  }

  /** Takes what it has to say since this was last asked. */
  default List<String> warnings() {
    return List.of();
  }
}
