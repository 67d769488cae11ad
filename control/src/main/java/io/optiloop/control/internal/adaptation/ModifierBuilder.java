package io.optiloop.control.internal.adaptation;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Exploration;
import io.optiloop.control.internal.loop.Learning;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
import java.util.Optional;

/**
 * Turns an estimate of the plant's steady state into modifiers: the estimate less what the
 * controller's own model, drift included, predicts at its horizon when the inputs are held.
 */
public final class ModifierBuilder {
  private final AdaptationContext context;
  private final ControlProblem problem;
  private final Economics economics;
  private final Predictor model;
  private final int inputs;
  private final int[] horizon;
  private final Modifiers zero;

  public ModifierBuilder(AdaptationContext context) {
    this.context = context;
    problem = context.problem();
    economics = problem.economics();
    model = problem.predictor();
    inputs = problem.inputs().size();
    horizon = new int[] {context.horizon()};
    zero = Modifiers.zero(context.form(), problem);
  }

  /** Call it first at every sample. */
  public void follow(Observation seen, Estimate estimate) {
    model.adaptSteps();
    estimate.update(model, problem, seen);
  }

  /** For a sample at which nothing can be said: no correction, and a short step. */
  public Modifiers unknown() {
    return zero.with(Exploration.of(new double[inputs], context.stepLimit()));
  }

  public Modifiers modifiers(
      Observation seen, Estimate estimate, SteadyOutputs plant, double[] probe) {
    Optional<SteadyOutputs> outlook = outlook(seen, estimate);
    if (outlook.isEmpty()) {
      return unknown();
    }
    SteadyOutputs used = outlook.get();
    for (int o = 0; o < used.values().length; o++) {
      if (!problem.outputs().get(o).measured()) {
        plant.values()[o] = used.values()[o];
        System.arraycopy(used.gains(), o * inputs, plant.gains(), o * inputs, inputs);
      }
    }
    SteadyOutputs wanted = inForm(seen, plant);
    SteadyOutputs given = inForm(seen, used);
    double[] offsets = new double[wanted.values().length];
    double[] slopes = new double[wanted.gains().length];
    Arrays.setAll(offsets, k -> wanted.values()[k] - given.values()[k]);
    Arrays.setAll(
        slopes,
        k -> (wanted.gains()[k] - given.gains()[k]) * problem.inputs().get(k % inputs).range());
    if (!Double.isFinite(Arrays.stream(offsets).sum() + Arrays.stream(slopes).sum())) {
      return unknown();
    }
    return new Modifiers(
        context.form(),
        new ValueVector(offsets),
        new ValueVector(slopes),
        new ValueVector(wanted.curvatures()),
        ValueVector.NONE,
        Exploration.of(probe, context.stepLimit()),
        Learning.NONE);
  }

  /** What the controller's model predicts at its horizon when the intended inputs are held. */
  Optional<SteadyOutputs> outlook(Observation seen, Estimate estimate) {
    SteadyOutputs used = SteadyOutputs.blank(problem);
    double[] held = problem.modelInputs(seen.intended(), seen.conditions(), estimate.parameters());
    boolean found =
        horizon[0] == 0
            ? model.steady(held, used.values(), used.gains())
            : model.predict(
                new double[][] {held},
                horizon,
                new double[][] {used.values()},
                new double[][] {used.gains()});
    for (int o = 0; o < used.values().length; o++) {
      used.values()[o] += estimate.bias().get(o);
    }
    return found ? Optional.of(used) : Optional.empty();
  }

  /** The outputs themselves, or the cost and constraints that they give, by the chain rule. */
  SteadyOutputs inForm(Observation seen, SteadyOutputs outputs) {
    if (context.form() == Modifiers.Form.OUTPUTS) {
      return outputs;
    }
    int channels = economics.channels();
    int square = inputs * inputs;
    double[] values = new double[channels];
    double[] gains = new double[channels * inputs];
    double[] curvatures = new double[outputs.curvatures().length == 0 ? 0 : channels * square];
    economics.evaluate(seen.intended(), outputs.values(), seen.conditions(), values);
    Arrays.setAll(gains, k -> economics.total(k / inputs, k % inputs, outputs.gains()));
    for (int k = 0; k < curvatures.length; k++) {
      for (int o = 0; o < outputs.values().length; o++) {
        curvatures[k] +=
            economics.byOutput(k / square, o) * outputs.curvatures()[o * square + k % square];
      }
    }
    return new SteadyOutputs(values, gains, curvatures);
  }
}
