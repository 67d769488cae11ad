package io.optiloop.control.internal.adaptation;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Exploration;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.models.internal.io.Names;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the published estimators share: they work in the user's units on the measured cost and
 * constraints, or outputs, and filter their modifiers (Oliveira-Silva et al. 2021, equation 15).
 */
final class PublishedModifiers {
  final int rows;
  final int inputs;

  /** The filtered gradient modifiers, by the inputs in the user's units. */
  final double[] slopes;

  private final AdaptationContext context;
  private final ControlProblem problem;
  private final Economics economics;
  private final double gain;
  private final SquareProbe probe;
  private final double[] offsets;
  private final double[] latest;

  PublishedModifiers(
      AdaptationContext context,
      @Nullable Double gain,
      @Nullable Map<String, ByName> initial,
      SquareProbe probe) {
    this.context = context;
    this.gain = Objects.requireNonNull(gain);
    this.probe = probe;
    problem = context.problem();
    economics = problem.economics();
    inputs = problem.inputs().size();
    slopes =
        Objects.requireNonNull(initial).values().stream()
            .map(ByName::values)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    rows = slopes.length / inputs;
    offsets = new double[rows];
    latest = new double[problem.outputs().size()];
    Arrays.fill(latest, Double.NaN);
  }

  /** Completes the first modifiers, which only a published form takes. */
  static @Nullable Map<String, ByName> initial(
      @Nullable Map<String, ByName> given, boolean published, AdaptationContext context) {
    Map<String, ByName> known = Objects.requireNonNullElse(given, Map.of());
    if (!published) {
      if (!known.isEmpty()) {
        throw new SettingException(
            "initial",
            "the settled form starts from zero. Remove 'initial', or use 'form: published'.");
      }
      return null;
    }
    List<String> names = context.form().names(context.problem());
    for (String name : known.keySet()) {
      if (!names.contains(name)) {
        throw new SettingException(
            "initial." + name, "'" + name + "' is not modified. " + Names.suggest(name, names));
      }
    }
    Map<String, ByName> complete = new LinkedHashMap<>();
    names.forEach(
        name ->
            complete.put(
                name,
                ByName.complete(
                    "initial." + name, known.get(name), context.problem().inputNames(), i -> 0)));
    return complete;
  }

  /** The plant's values of what is modified. A missing measurement keeps its last value. */
  double[] measured(Observation seen, Estimate estimate) {
    double[] outputs = estimate.outputs().toArray();
    for (int o = 0; o < outputs.length; o++) {
      latest[o] = Double.isNaN(seen.measurements().get(o)) ? latest[o] : seen.measurements().get(o);
      outputs[o] = Double.isNaN(latest[o]) ? outputs[o] : latest[o];
    }
    return inForm(seen, outputs);
  }

  /** What is modified, at a sample's inputs and these outputs. */
  double[] inForm(Observation seen, double[] outputs) {
    if (context.form() == Modifiers.Form.OUTPUTS) {
      return outputs;
    }
    double[] channels = new double[rows];
    economics.evaluate(seen.inputs(), outputs, seen.heldConditions(), channels);
    return channels;
  }

  /**
   * Filters new gradient modifiers, and the gap between measurement and estimate (equation 4.c).
   */
  Modifiers filter(Observation seen, Estimate estimate, double[] measured, double[] newSlopes) {
    double[] modelled = inForm(seen, estimate.outputs().toArray());
    double[] scaled = new double[slopes.length];
    for (int k = 0; k < slopes.length; k++) {
      slopes[k] += Double.isFinite(newSlopes[k]) ? gain * (newSlopes[k] - slopes[k]) : 0;
      scaled[k] = slopes[k] * problem.inputs().get(k % inputs).range();
    }
    for (int row = 0; row < rows; row++) {
      double gap = measured[row] - modelled[row];
      offsets[row] += Double.isFinite(gap) ? gain * (gap - offsets[row]) : 0;
    }
    return Modifiers.zero(context.form(), problem)
        .with(offsets, scaled)
        .with(Exploration.of(probe.at(seen.step(), inputs), context.stepLimit()));
  }
}
