package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a declaration, and those around it, say of a component.
 *
 * @param exposed whether it belongs to the outermost model, directly or in a connector or record
 * @param owner the model whose connector it is, or is a part of
 * @param packaged whether it lies in a class that is used as a package
 */
record Traits(
    Set<Prefix> prefixes,
    boolean exposed,
    @Nullable ClassInstance owner,
    boolean packaged,
    String description) {
  static final Traits MODEL = new Traits(Set.of(), true, null, false, "");
  static final Traits PACKAGE = new Traits(Set.of(), false, null, true, "");

  boolean has(Prefix prefix) {
    return prefixes.contains(prefix);
  }

  Traits with(Set<Prefix> more, String text) {
    Set<Prefix> all = EnumSet.noneOf(Prefix.class);
    all.addAll(prefixes);
    all.addAll(more);
    return new Traits(all, exposed, owner, packaged, text);
  }

  Traits inConnectorOf(ClassInstance model) {
    return owner == null ? new Traits(prefixes, exposed, model, packaged, description) : this;
  }

  Traits inModel() {
    return new Traits(prefixes, false, owner, packaged, description);
  }

  Symbol.Kind kind() {
    if (has(Prefix.CONSTANT) || has(Prefix.PARAMETER)) {
      return has(Prefix.CONSTANT) ? Symbol.Kind.CONSTANT : Symbol.Kind.PARAMETER;
    }
    return exposed && has(Prefix.INPUT) ? Symbol.Kind.INPUT : Symbol.Kind.VARIABLE;
  }
}
