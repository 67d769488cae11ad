package io.optiloop.models.internal.language.flattening;

import org.jspecify.annotations.Nullable;

/** A declared scalar of a predefined type or an enumeration. */
final class Leaf implements Value {
  final Symbol symbol;
  final Modifier modifier;
  final ClassInstance parent;
  final Traits traits;
  final boolean text;

  /** What its binding gives, once that has been worked out. */
  @Nullable Value bound;

  /** True while its binding is being worked out, to find a circle. */
  boolean open;

  Leaf(Symbol symbol, Modifier modifier, ClassInstance parent, Traits traits, boolean text) {
    this.symbol = symbol;
    this.modifier = modifier;
    this.parent = parent;
    this.traits = traits;
    this.text = text;
  }
}
