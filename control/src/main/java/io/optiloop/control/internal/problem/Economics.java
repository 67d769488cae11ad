package io.optiloop.control.internal.problem;

import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.models.internal.language.Formulas;
import io.optiloop.models.internal.language.Relation;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The objective and constraints as functions of inputs, outputs and conditions. Channel 0 is the
 * cost, to be minimized; each further channel is a constraint's excess, which must not be positive.
 * An instance belongs to one thread.
 */
public final class Economics {
  /** The channels as functions of the arguments, with a row-major Jacobian. For one thread. */
  public interface Functions {
    void evaluate(double[] arguments, double[] values, double[] jacobian);

    Functions copy();
  }

  private record Compiled(Formulas formulas) implements Functions {
    @Override
    public void evaluate(double[] arguments, double[] values, double[] jacobian) {
      formulas.evaluate(arguments, values, jacobian);
    }

    @Override
    public Functions copy() {
      return new Compiled(formulas.copy());
    }
  }

  private final Functions formulas;
  private final boolean maximize;
  private final List<Relation> constraints;
  private final int inputs;
  private final int outputs;
  private final double[] arguments;
  private final double[] jacobian;

  /**
   * Takes the objective and then each constraint's excess, compiled for the inputs, the outputs and
   * the conditions, in that order.
   */
  public Economics(
      Formulas formulas,
      boolean maximize,
      List<Relation> constraints,
      int inputs,
      int outputs,
      int conditions) {
    this(new Compiled(formulas), maximize, constraints, inputs, outputs, conditions);
  }

  public Economics(
      Functions formulas,
      boolean maximize,
      List<Relation> constraints,
      int inputs,
      int outputs,
      int conditions) {
    this.formulas = formulas;
    this.maximize = maximize;
    this.constraints = List.copyOf(constraints);
    this.inputs = inputs;
    this.outputs = outputs;
    arguments = new double[inputs + outputs + conditions];
    jacobian = new double[channels() * arguments.length];
  }

  public Economics copy() {
    return new Economics(
        formulas.copy(),
        maximize,
        constraints,
        inputs,
        outputs,
        arguments.length - inputs - outputs);
  }

  public int channels() {
    return 1 + constraints.size();
  }

  public List<Relation> constraints() {
    return constraints;
  }

  public boolean isEquality(int channel) {
    return channel > 0 && constraints.get(channel - 1).equality();
  }

  /** The constraints' channels with the equalities first, as the solver wants them. */
  public int[] solverOrder() {
    return IntStream.concat(
            IntStream.range(1, channels()).filter(this::isEquality),
            IntStream.range(1, channels()).filter(c -> !isEquality(c)))
        .toArray();
  }

  public int equalities() {
    return (int) constraints.stream().filter(Relation::equality).count();
  }

  /** How far a channel's value is from meeting its constraint. */
  public double violation(int channel, double excess) {
    return isEquality(channel) ? Math.abs(excess) : Math.max(0, excess);
  }

  public List<String> channelNames() {
    return IntStream.range(0, channels())
        .mapToObj(c -> c == 0 ? "cost" : "constraint" + c)
        .toList();
  }

  public boolean maximize() {
    return maximize;
  }

  /** The objective as the user wrote it. */
  public double objective(double cost) {
    return maximize ? -cost : cost;
  }

  /** Gives each channel's value, and keeps its derivatives for the methods below. */
  public void evaluate(double[] input, double[] output, double[] conditions, double[] values) {
    System.arraycopy(input, 0, arguments, 0, inputs);
    System.arraycopy(output, 0, arguments, inputs, outputs);
    System.arraycopy(conditions, 0, arguments, inputs + outputs, conditions.length);
    formulas.evaluate(arguments, values, jacobian);
    if (maximize) {
      values[0] = -values[0];
      for (int i = 0; i < arguments.length; i++) {
        jacobian[i] = -jacobian[i];
      }
    }
  }

  public void evaluate(Inputs input, double[] output, Conditions conditions, double[] values) {
    evaluate(input.toArray(), output, conditions.toArray(), values);
  }

  public double byInput(int channel, int input) {
    return jacobian[channel * arguments.length + input];
  }

  public double byOutput(int channel, int output) {
    return jacobian[channel * arguments.length + inputs + output];
  }

  /** The derivative by an input when the outputs follow it with these row-major gains. */
  public double total(int channel, int input, double[] gains) {
    double sum = byInput(channel, input);
    for (int o = 0; o < outputs; o++) {
      sum += byOutput(channel, o) * gains[o * inputs + input];
    }
    return sum;
  }

  public int inequalities() {
    return constraints().size() - equalities();
  }
}
