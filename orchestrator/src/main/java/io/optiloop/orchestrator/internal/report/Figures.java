package io.optiloop.orchestrator.internal.report;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.Experiment;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Numbers and times as people read them. */
public final class Figures {
  private Figures() {}

  /** To so many significant digits, without an exponent in the ordinary range. */
  public static String digits(double value, int digits) {
    if (!Double.isFinite(value)) {
      return "unknown";
    }
    double size = Math.abs(value);
    int whole = size < 1e12 && size >= 1 ? 1 + (int) Math.log10(size) : 0;
    BigDecimal rounded =
        BigDecimal.valueOf(value)
            .round(new MathContext(Math.max(digits, whole)))
            .stripTrailingZeros();
    return size == 0 || (size >= 1e-5 && size < 1e12)
        ? rounded.toPlainString()
        : rounded.toString().toLowerCase(Locale.ROOT);
  }

  public static String quantity(double value, @Nullable String unit) {
    return digits(value, 6) + (unit == null || unit.isEmpty() ? "" : " " + unit);
  }

  public static String percent(double value) {
    return String.format(Locale.ROOT, value < 1 ? "%.3f%%" : "%.2f%%", value);
  }

  /** Named values on one line, each with its unit. */
  public static String inputs(ControlProblem problem, Map<String, Double> values) {
    return problem.inputs().stream()
        .map(
            input ->
                input.name()
                    + " = "
                    + quantity(Objects.requireNonNull(values.get(input.name())), input.unit()))
        .collect(Collectors.joining(", "));
  }

  /** The unit in which the times of a run of some length read best. */
  public record Clock(String unit, double seconds) {
    public static Clock of(Setup setup) {
      Experiment.Time time = setup.filled().time();
      return over(time.endless() ? 1000 * setup.problem().sample() : time.end().toNanos() / 1e9);
    }

    /** For a length in seconds. */
    public static Clock over(double length) {
      if (length > 30 * 86400) {
        return new Clock("d", 86400);
      }
      return length > 10 * 3600
          ? new Clock("h", 3600)
          : length > 600 ? new Clock("min", 60) : new Clock("s", 1);
    }

    public String text(double time) {
      return digits(time / seconds, 4) + " " + unit;
    }
  }
}
