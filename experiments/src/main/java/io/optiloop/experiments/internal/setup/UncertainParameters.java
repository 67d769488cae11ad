package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.ModelSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads {@code model.uncertain}, and adds the parameters that may be learnt to the model's inputs.
 */
final class UncertainParameters {
  private static final Pattern DEVIATION =
      Pattern.compile("(\\d*\\.?\\d+(?:[eE][-+]?\\d+)?)\\s*(%?)");

  /** Each candidate costs a column in the model's Jacobian. */
  private static final int MAX_CANDIDATES = 200;

  private UncertainParameters() {}

  /** A prior that is left to the model's sensitivities is NaN. */
  static List<Parameter> read(
      ExperimentFile file,
      @Nullable Node given,
      ModelSource source,
      Binding binding,
      Signals signals) {
    if (given instanceof Node.Scalar word && word.text().equalsIgnoreCase("none")) {
      return List.of();
    }
    Map<String, Double> values = source.parameters(binding.values());
    Map<String, Node> named = named(given, values.keySet());
    // A formula that names a parameter, such as a price, means the value that the user gave it.
    List<String> chosen =
        given != null
            ? List.copyOf(named.keySet())
            : values.keySet().stream()
                .filter(
                    name -> source.uncertainByDefault(name) && !binding.outputs().contains(name))
                .limit(MAX_CANDIDATES)
                .toList();
    Catalog model = new Catalog("model", source.variables());
    List<Parameter> parameters = new ArrayList<>();
    for (String name : chosen) {
      double value = Objects.requireNonNull(values.get(name));
      Node prior = named.get(name);
      double deviation = prior == null ? Double.NaN : deviation(name, prior, value);
      boolean relative = prior instanceof Node.Scalar text ? text.text().contains("%") : value != 0;
      parameters.add(
          new Parameter(
              model.readable(name, file.place("model")),
              binding.inputs().size() + parameters.size(),
              value,
              deviation,
              relative));
    }
    int index = binding.manipulated();
    for (ExogenousSignal condition : signals.conditions) {
      if (condition.inModel() && condition.kind() == ExogenousSignal.Kind.UNMEASURED) {
        Variable variable = model.readable(binding.inputs().get(index), file.place("model"));
        parameters.add(new Parameter(variable, index, condition.start(), Double.NaN, false));
      }
      index += condition.inModel() ? 1 : 0;
    }
    return parameters;
  }

  private static Map<String, Node> named(@Nullable Node given, Set<String> known) {
    Map<String, Node> named = new LinkedHashMap<>();
    if (given instanceof Node.Mapping group) {
      group
          .entries()
          .forEach(
              (name, entry) -> {
                if (!known.contains(name)) {
                  throw entry
                      .place()
                      .error(
                          "model.uncertain: the model has no parameter '"
                              + name
                              + "'. "
                              + Names.suggest(name, known));
                }
                named.put(name, entry.value());
              });
    } else if (given != null) {
      throw given
          .place()
          .error(
              "model.uncertain is "
                  + given.describe()
                  + ". Write none, or standard deviations by name, such as {k1: 30%, UA: 5}.");
    }
    return named;
  }

  private static double deviation(String name, Node prior, double value) {
    Matcher number =
        DEVIATION.matcher(prior instanceof Node.Scalar text ? text.text().strip() : "");
    double deviation =
        !number.matches()
            ? 0
            : Double.parseDouble(number.group(1))
                * (number.group(2).isEmpty() ? 1 : Math.abs(value) / 100);
    if (!(deviation > 0 && Double.isFinite(deviation))) {
      throw prior
          .place()
          .error(
              "model.uncertain."
                  + name
                  + " is "
                  + prior.describe()
                  + ", which gives no standard deviation above zero. Write a number in the"
                  + " parameter's unit, or for a parameter that is not zero a percentage such as"
                  + " 30%.");
    }
    return deviation;
  }

  /** The binding whose inputs end with these parameters. */
  static Binding bound(Binding binding, List<Parameter> parameters) {
    Map<String, Double> values = new LinkedHashMap<>();
    parameters.stream()
        .filter(each -> !each.disturbance())
        .forEach(each -> values.put(each.name(), each.value()));
    return binding.withParameters(values);
  }
}
