package io.optiloop.fmus.internal.description;

import io.optiloop.models.Variable;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A variable of a model description, with what its declared type gives filled in.
 *
 * @param reference the value reference, which is unsigned
 * @param dimensions empty for a scalar
 * @param start the declared start of each element, or one for all, or nothing
 * @param items an enumeration's values by name
 */
public record FmuVariable(
    String name,
    int reference,
    FmiType type,
    Causality causality,
    Variability variability,
    Alias alias,
    List<Integer> dimensions,
    List<String> start,
    Details details,
    Map<String, Long> items) {

  /** As in the standard. */
  public enum Causality {
    PARAMETER,
    STRUCTURAL_PARAMETER,
    CALCULATED_PARAMETER,
    INPUT,
    OUTPUT,
    LOCAL,
    INDEPENDENT
  }

  /** As in the standard. */
  public enum Variability {
    CONSTANT,
    FIXED,
    TUNABLE,
    DISCRETE,
    CONTINUOUS
  }

  /** Whether this is declared as another name for a variable. */
  public enum Alias {
    NONE,
    SAME,
    NEGATED
  }

  /** What is declared for people and for scaling; absent values are as in {@link Variable}. */
  public record Details(String unit, String description, double min, double max, double nominal) {
    public static final Details NONE =
        new Details("", "", Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.NaN);

    /** The nearest value to a trial within the bounds, unless its origin is outside them itself. */
    public double within(double origin, double trial) {
      return origin < min || origin > max ? trial : Math.max(min, Math.min(max, trial));
    }

    public Variable variable(String name, Variable.Role role, double start, double size) {
      return new Variable(name, role, unit, description, start, min, max, size);
    }
  }

  public int size() {
    int size = 1;
    for (int dimension : dimensions) {
      size *= dimension;
    }
    return size;
  }

  /** Whether it may be given a value before the simulation starts. */
  public boolean isSettable() {
    return switch (causality) {
      case INPUT, PARAMETER, STRUCTURAL_PARAMETER -> variability != Variability.CONSTANT;
      case OUTPUT, LOCAL -> variability != Variability.CONSTANT && !start.isEmpty();
      default -> false;
    };
  }

  public boolean isTunableParameter() {
    return causality == Causality.PARAMETER && variability == Variability.TUNABLE;
  }

  /** Whether it may be given a value while the simulation runs. */
  public boolean mayChange() {
    return causality == Causality.INPUT || isTunableParameter();
  }

  /** Equal for all the names of one value. */
  public long storage() {
    return (long) type.ordinal() << 32 | Integer.toUnsignedLong(reference);
  }

  /** The name of an element in row-major order, such as A[1,2]. */
  public String elementName(int offset) {
    if (dimensions.isEmpty()) {
      return name;
    }
    String[] indexes = new String[dimensions.size()];
    int rest = offset;
    for (int i = indexes.length - 1; i >= 0; i--) {
      indexes[i] = Integer.toString(rest % dimensions.get(i) + 1);
      rest /= dimensions.get(i);
    }
    return name + "[" + String.join(",", indexes) + "]";
  }

  public Optional<String> startOf(int offset) {
    return start.isEmpty()
        ? Optional.empty()
        : Optional.of(start.get(Math.min(offset, start.size() - 1)));
  }
}
