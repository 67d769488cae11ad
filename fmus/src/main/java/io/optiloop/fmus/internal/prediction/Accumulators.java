package io.optiloop.fmus.internal.prediction;

import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.running.DerivativeRequest;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.models.internal.prediction.Binding;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds the states on which nothing depends, such as an energy meter. They never come to rest, and
 * so would deny the model a steady state.
 */
final class Accumulators {
  // The small changes come first, so that only a state that seems idle gets the wild ones.
  private static final double[] PERTURBATIONS = {1e-3, -1e-3, 1e9, -1e9};

  private Accumulators() {}

  /** The places of the other states. No state is tried outside its declared bounds. */
  static int[] others(
      Instance instance,
      VariableIndexes indexes,
      double[] start,
      List<FmuVariable.Details> states) {
    Binding binding = indexes.binding();
    boolean[] matters = new boolean[start.length];
    for (double[] inputs : List.of(binding.start(), binding.lower(), binding.upper())) {
      if (!DoubleStream.of(inputs).allMatch(Double::isFinite)) {
        continue;
      }

      // Off the start, where a factor of zero could hide a dependence.
      double[] base = new double[start.length];
      Arrays.setAll(
          base, j -> states.get(j).within(start[j], start[j] + 1e-4 * Math.abs(start[j]) + 1e-9));
      double[] before = effects(instance, indexes, inputs, base);
      for (int j = 0; j < start.length; j++) {
        for (int k = 0; k < PERTURBATIONS.length && !matters[j]; k++) {
          double[] moved = base.clone();
          moved[j] =
              states.get(j).within(base[j], base[j] + PERTURBATIONS[k] * (1 + Math.abs(base[j])));
          matters[j] =
              before.length == 0
                  || !Arrays.equals(before, effects(instance, indexes, inputs, moved));
        }
      }
    }
    return IntStream.range(0, start.length).filter(j -> matters[j]).toArray();
  }

  /** The rates and the outputs; empty if they cannot be computed. */
  private static double[] effects(
      Instance instance, VariableIndexes indexes, double[] inputs, double[] state) {
    DoubleStream.Builder effects = DoubleStream.builder();
    for (int[] read : List.of(new int[0], indexes.outputs())) {
      double[] values = new double[read.length == 0 ? state.length : read.length];
      if (!instance.evaluate(
          new DerivativeRequest(state, indexes.inputs(), inputs, read, values, new double[0]))) {
        return new double[0];
      }
      DoubleStream.of(values).map(value -> value + 0.0).forEach(effects); // no negative zeros
    }
    return effects.build().toArray();
  }
}
