package io.optiloop.control.internal.problem;

import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.Predictor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongToDoubleFunction;

/**
 * Everything that the loop's methods may know. It holds nothing of the plant. Immutable.
 *
 * @param sample seconds between samples
 * @param timeUnit the model's unit of time, in seconds
 * @param settled whether the model starts at the steady state of the first inputs
 * @param parameters the model's input vector ends with those of them that are no disturbances
 */
public record ControlProblem(
    double sample,
    double timeUnit,
    List<Input> inputs,
    List<Output> outputs,
    List<ExogenousSignal> conditions,
    Economics economics,
    Model model,
    boolean settled,
    List<Parameter> parameters,
    VariableScales scales) {

  /** Surveys the model for the scales. */
  public static ControlProblem of(
      double sample,
      double timeUnit,
      List<Input> inputs,
      List<Output> outputs,
      List<ExogenousSignal> conditions,
      Economics economics,
      Model model,
      boolean settled,
      List<Parameter> parameters) {
    Function<VariableScales, ControlProblem> with =
        scales ->
            new ControlProblem(
                sample,
                timeUnit,
                inputs,
                outputs,
                conditions,
                economics,
                model,
                settled,
                parameters,
                scales);
    return with.apply(VariableScales.survey(with.apply(VariableScales.NONE)));
  }

  /** A copy of the economics, for the caller's thread. */
  @Override
  public Economics economics() {
    return economics.copy();
  }

  /** A new copy of the model at its start. */
  public Predictor predictor() {
    Predictor predictor = model.predictor();
    if (settled) {
      predictor.settle(modelInputs(startInputs(), startConditions()));
    }
    return predictor;
  }

  public List<String> inputNames() {
    return inputs.stream().map(Input::name).toList();
  }

  public List<String> outputNames() {
    return outputs.stream().map(Output::name).toList();
  }

  public List<String> conditionNames() {
    return conditions.stream().map(ExogenousSignal::name).toList();
  }

  public double[] startInputs() {
    return inputs.stream().mapToDouble(Input::start).toArray();
  }

  public double[] startConditions() {
    return conditions.stream().mapToDouble(ExogenousSignal::start).toArray();
  }

  /**
   * The conditions so many samples after a step: those known ahead, and the others as they are now.
   */
  public double[] conditionsAhead(long step, int ahead, double[] now) {
    double[] expected = now.clone();
    for (int c = 0; c < expected.length; c++) {
      LongToDoubleFunction preview = conditions.get(c).preview();
      if (preview != null && ahead > 0) {
        expected[c] = preview.applyAsDouble(step + ahead);
      }
    }
    return expected;
  }

  /** The model's input vector. */
  public double[] modelInputs(double[] input, double[] condition) {
    double[] vector = Arrays.copyOf(input, inputs.size() + condition.length + parameters.size());
    int next = inputs.size();
    for (int i = 0; i < condition.length; i++) {
      if (conditions.get(i).inModel()) {
        vector[next++] = condition[i];
      }
    }
    for (Parameter parameter : parameters) {
      if (!parameter.disturbance()) {
        vector[next++] = parameter.value();
      }
    }
    return Arrays.copyOf(vector, next);
  }

  /** Likewise, with values for the {@link #learnt()} parameters, if there are any. */
  public double[] modelInputs(Inputs input, Conditions condition, ValueVector learnt) {
    double[] vector = modelInputs(input, condition);
    int next = 0;
    for (Parameter parameter : parameters) {
      if (parameter.deviation() > 0 && next < learnt.size()) {
        vector[parameter.index()] = learnt.get(next++);
      }
    }
    return vector;
  }

  public List<Parameter> learnt() {
    return parameters.stream().filter(parameter -> parameter.deviation() > 0).toList();
  }

  public ControlProblem with(List<Parameter> others) {
    return with(others, scales);
  }

  public ControlProblem with(VariableScales others) {
    return with(parameters, others);
  }

  private ControlProblem with(List<Parameter> learnt, VariableScales sizes) {
    return new ControlProblem(
        sample, timeUnit, inputs, outputs, conditions, economics, model, settled, learnt, sizes);
  }

  public double[] modelInputs(Inputs input, Conditions condition) {
    return modelInputs(input.toArray(), condition.toArray());
  }

  public double[] scale(Inputs input) {
    return scale(input.toArray());
  }

  public double[] scale(double[] input) {
    double[] scaled = new double[inputs.size()];
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] = inputs.get(i).scale(input[i]);
    }
    return scaled;
  }

  public double[] unscale(double[] scaled) {
    double[] input = new double[inputs.size()];
    for (int i = 0; i < input.length; i++) {
      input[i] = inputs.get(i).unscale(scaled[i]);
    }
    return input;
  }

  /** The allowed inputs nearest to the wanted ones; see {@link Input#limit}. */
  public Inputs limit(double[] wanted, Inputs previous) {
    double[] allowed = new double[wanted.length];
    Arrays.setAll(allowed, i -> inputs.get(i).limit(wanted[i], previous.get(i)));
    return new Inputs(allowed);
  }

  /** The most samples by which any measurement is late. */
  public int longestDelay() {
    return outputs.stream().mapToInt(Output::delay).max().orElse(0);
  }

  /** Whether the model has states that an estimator can set. */
  public boolean hasStates() {
    return model instanceof OdeModel equations && equations.stateScales().length > 0;
  }

  public boolean stable() {
    return Double.isFinite(model.timeConstant());
  }

  /** The model's slowest time constant in samples, kept within what defaults can be built on. */
  public double tau() {
    return stable() ? Math.max(0.5, model.timeConstant() / sample) : 10;
  }

  /** A duration as a whole number of samples, rounded up. */
  public long samples(Duration duration) {
    return (long) Math.ceil(duration.toNanos() / 1e9 / sample - 1e-9);
  }

  /** The same problem, begun at the steady state of other inputs and conditions. */
  public ControlProblem restingAt(Inputs input, Conditions condition) {
    List<Input> moved = new ArrayList<>();
    inputs.forEach(each -> moved.add(each.startingAt(input.get(moved.size()))));
    List<ExogenousSignal> changed = new ArrayList<>();
    conditions.forEach(each -> changed.add(each.startingAt(condition.get(changed.size()))));
    return new ControlProblem(
        sample, timeUnit, moved, outputs, changed, economics, model, true, parameters, scales);
  }
}
