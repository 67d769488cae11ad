package io.optiloop.fmus.internal.prediction;

import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.prediction.Binding;
import java.util.List;

/** A loop's inputs and outputs, as indexes among an FMU's variables. */
public record VariableIndexes(
    Binding binding, int[] inputs, int[] outputs, List<Variable> variables) {
  public static VariableIndexes of(Binding binding, List<Variable> variables, Place place) {
    List<String> names = variables.stream().map(Variable::name).toList();
    VariableIndexes indexes =
        new VariableIndexes(
            binding,
            find(binding.inputs(), names, place),
            find(binding.outputs(), names, place),
            variables);
    for (int j = 0; j < indexes.inputs.length; j++) {
      int input = indexes.inputs[j];
      Variable.Role role = variables.get(input).role();
      boolean learnt = j >= binding.manipulated() && binding.lower()[j] == binding.upper()[j];
      if (role != Variable.Role.INPUT && !(learnt && role == Variable.Role.PARAMETER)) {
        throw place.error(
            "the experiment changes '"
                + names.get(input)
                + "', but it is not an input of the FMU.");
      }
    }
    return indexes;
  }

  /** The parameters and start values, with the first inputs. */
  public StartValues startValues() {
    StartValues values = binding.values();
    for (int i = 0; i < inputs.length; i++) {
      values = values.with(binding.inputs().get(i), binding.start()[i]);
    }
    return values;
  }

  /** A share of an input's range, signed so that it leads from this value towards the middle. */
  double perturbation(int input, double value, double share) {
    double range = binding.upper()[input] - binding.lower()[input];
    if (!(range > 0 && Double.isFinite(range))) {
      double change = share * Math.max(1, Math.abs(value));
      return value + change > variables.get(inputs[input]).max() ? -change : change;
    }
    return value > binding.lower()[input] + range / 2 ? -share * range : share * range;
  }

  private static int[] find(List<String> wanted, List<String> names, Place place) {
    for (String name : wanted) {
      if (!names.contains(name)) {
        throw place.error("there is no variable '" + name + "'. " + Names.suggest(name, names));
      }
    }
    return wanted.stream().mapToInt(names::indexOf).toArray();
  }
}
