package io.optiloop.fmus.internal.description;

/** One number: a scalar variable, or an entry of an array in row-major order. */
public record Element(FmuVariable variable, int offset) {
  public String name() {
    return variable.elementName(offset);
  }
}
