package io.optiloop.fmus.internal.description;

import java.util.List;

/** One number: a scalar variable, or an entry of an array in row-major order. */
public record Element(FmuVariable variable, int offset) {
  public String name() {
    return variable.elementName(offset);
  }

  /** Equal for all the names of one number. */
  public List<Long> address() {
    return List.of(variable.storage(), (long) offset);
  }
}
