package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A class as scalar variables and equations. Only the flattening adds to it. */
public final class FlatModel {
  /**
   * A scalar equation.
   *
   * @param optional true for the zero flow through a connector of the outermost model, which yields
   *     to the model's own equations
   */
  public record Equation(Term left, Term right, Origin origin, boolean optional) {
    public Equation(Term left, Term right, Origin origin) {
      this(left, right, origin, false);
    }
  }

  /**
   * A condition that must hold.
   *
   * @param message with a zero character where each of the {@code values} belongs
   */
  public record Assertion(Term holds, String message, List<Term> values, Origin origin) {
    /** What to say when it does not hold, given the numbers that its values have. */
    public String failure(double[] numbers) {
      String[] pieces = message.split("\0", -1);
      StringBuilder text = new StringBuilder(pieces[0]);
      for (int k = 1; k < pieces.length; k++) {
        text.append(k <= numbers.length ? Origin.shown(numbers[k - 1]) : "").append(pieces[k]);
      }
      return origin.say("an assertion fails: " + text);
    }
  }

  /** Gives a state a new value at an event where {@code active} is true. */
  public record Reinit(Symbol state, Term active, Term value, Origin origin) {}

  /**
   * A {@code delay()}. Its place in the list is the number of the subroutine that reads its past.
   *
   * @param longest how much of the past is needed
   * @param lag a state that has its first value, and follows the signal while the clock is stopped
   */
  public record Delay(Term signal, Term duration, Term longest, Symbol lag) {}

  /** Where a word of the language, such as {@code when}, first occurs. */
  public record Mention(String word, Origin origin) {}

  public final String name;
  public final Place place;
  public final Symbols symbols;

  /** Those that the user declared, in order. */
  public final List<Symbol> variables = new ArrayList<>();

  public final List<Equation> equations = new ArrayList<>();
  public final List<Equation> initial = new ArrayList<>();
  public final List<Assertion> assertions = new ArrayList<>();
  public final List<Reinit> reinits = new ArrayList<>();
  public final List<Delay> delays = new ArrayList<>();

  /** The parameters that decide sizes or which equations there are, with the values they had. */
  public final Map<String, Double> structural = new LinkedHashMap<>();

  /** The numbers in the class's experiment annotation. */
  public final Map<String, Double> experiment = new LinkedHashMap<>();

  /** The hidden variables that hold the conditions of {@code when}. */
  public final Set<Symbol> triggers = new HashSet<>();

  /** The previous values that no equation uses, but a change from which is an event. */
  public final List<Symbol> watched = new ArrayList<>();

  public final List<String> warnings = new ArrayList<>();

  @Nullable Origin timeUse;
  @Nullable Mention eventUse;
  boolean sampled;

  FlatModel(String name, Place place) {
    this.name = name;
    this.place = place;
    symbols = new Symbols(new Origin(place, ""));
  }

  /** Where the time is first used outside an initial section. */
  public Origin timeUse() {
    return timeUse == null ? symbols.time.origin : timeUse;
  }

  /** The first use of something that remembers the past. */
  public Optional<Mention> eventUse() {
    return Optional.ofNullable(eventUse);
  }

  public boolean isSampled() {
    return sampled;
  }
}
