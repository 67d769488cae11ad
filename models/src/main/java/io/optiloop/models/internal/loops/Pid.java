package io.optiloop.models.internal.loops;

import io.optiloop.models.Variable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A PID loop in the standard form, with the derivative on the measure. Times are in seconds.
 *
 * @param valve the input that it drives
 * @param setPoint the name of the input that it adds; null if the set point stays at its first
 *     value
 * @param firstSetPoint NaN until {@link #startingAt} gives that of an input
 * @param start the output while there has been no error
 * @param every the time between executions
 * @param saturates whether the output stops at its bounds
 */
public record Pid(
    String valve,
    String measure,
    @Nullable String setPoint,
    double firstSetPoint,
    Tuning tuning,
    double min,
    double max,
    double start,
    double every,
    boolean saturates) {
  /**
   * The terms of the control law.
   *
   * @param integral zero for none
   * @param weight the share of a set point's change that the gain acts on
   */
  public record Tuning(double gain, double integral, double derivative, double weight) {
    /** The derivative's filter is this many times faster than the derivative time. */
    private static final double FILTER = 10;

    public double filterTime() {
      return derivative / FILTER;
    }

    public double integralRate() {
      return integral > 0 ? 1 / integral : 0;
    }
  }

  /** The output that the start and the proportional term ask for. */
  double proportional(double target, double measured) {
    return start
        + tuning.gain * (firstSetPoint + tuning.weight * (target - firstSetPoint) - measured);
  }

  double limited(double demand) {
    return saturates ? Math.max(min, Math.min(max, demand)) : demand;
  }

  Pid startingAt(double target) {
    return new Pid(valve, measure, setPoint, target, tuning, min, max, start, every, saturates);
  }

  /** For a clock whose unit is so many seconds. */
  public Pid inTimeUnit(double unit) {
    Tuning scaled =
        new Tuning(tuning.gain, tuning.integral / unit, tuning.derivative / unit, tuning.weight);
    return new Pid(
        valve, measure, setPoint, firstSetPoint, scaled, min, max, start, every / unit, saturates);
  }

  /** The variables with the loop closed. Each keeps its index, and a new set point comes last. */
  public List<Variable> variables(List<Variable> open) {
    List<Variable> closed = new ArrayList<>(open);
    int driven = index(open, valve);
    closed.set(driven, Variable.of(valve, Variable.Role.OUTPUT, open.get(driven).unit(), start));
    if (setPoint != null && index(open, setPoint) < 0) {
      closed.add(
          Variable.of(
              setPoint, Variable.Role.INPUT, open.get(index(open, measure)).unit(), Double.NaN));
    }
    return List.copyOf(closed);
  }

  /** Negative if there is no such variable. */
  static int index(List<Variable> variables, @Nullable String name) {
    return variables.stream().map(Variable::name).toList().indexOf(name);
  }
}
