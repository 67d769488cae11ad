package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.language.terms.Term;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One scalar of a flattened model. It stands in terms as the argument with its slot. */
public final class Symbol {
  /** What it is. The first two are held arguments, and the others are free. */
  public enum Kind {
    CONSTANT,
    PARAMETER,
    INPUT,
    VARIABLE,
    /** The {@code der()} of its base. */
    DERIVATIVE,
    /** The {@code pre()} of its base. */
    PREVIOUS,
    /** The time, or a flag that the simulation sets. */
    BUILT_IN
  }

  /**
   * What its declaration says.
   *
   * @param sealed whether it is final
   * @param value a parameter's, or what an input has until it is set
   * @param ownStart false if the start is only that of its type
   * @param fixed whether the start, or a parameter's value, holds as it is
   * @param stateSelect from -2 for never to 2 for always
   */
  public record Attributes(
      String unit,
      String description,
      boolean output,
      boolean sealed,
      @Nullable Term value,
      @Nullable Term start,
      boolean ownStart,
      boolean fixed,
      @Nullable Term min,
      @Nullable Term max,
      @Nullable Term nominal,
      int stateSelect) {
    static final Attributes NONE =
        new Attributes("", "", false, false, null, null, false, false, null, null, null, 0);

    Attributes startingAt(Term guess) {
      return new Attributes(
          unit,
          description,
          output,
          sealed,
          value,
          guess,
          true,
          fixed,
          min,
          max,
          nominal,
          stateSelect);
    }
  }

  public final int slot;
  public final String name;
  public final Origin origin;
  public final Term term;

  /** The variable itself, for one that is not a derivative or a previous value. */
  public final Symbol base;

  /** Only the flattening changes it, for an input that has an equation. */
  public Kind kind;

  Attributes attributes = Attributes.NONE;
  boolean discrete;
  @Nullable Symbol derivative;
  @Nullable Symbol previous;

  Symbol(String name, Kind kind, Origin origin, Term term, @Nullable Symbol base) {
    slot = term.index();
    this.name = name;
    this.kind = kind;
    this.origin = origin;
    this.term = term;
    this.base = base == null ? this : base;
  }

  public Attributes attributes() {
    return attributes;
  }

  /** Its {@code pre()}, if that has been written anywhere. */
  public Optional<Symbol> previous() {
    return Optional.ofNullable(previous);
  }

  /** Whether it changes only in jumps. */
  public boolean isDiscrete() {
    return discrete;
  }

  /** Whether it is a parameter or a constant. */
  public boolean isFixed() {
    return !term.free;
  }

  /** What gives its first value, or a first guess of it. */
  public @Nullable Term first() {
    boolean unset = isFixed() && !attributes.ownStart;
    return attributes.value != null || unset ? attributes.value : attributes.start;
  }
}
