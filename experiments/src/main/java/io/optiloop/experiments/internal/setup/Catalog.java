package io.optiloop.experiments.internal.setup;

import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** The variables of a plant or model, looked up by the user's names. */
final class Catalog {
  private final String owner;
  private final List<Variable> variables;
  private final Map<String, Integer> indexes = new LinkedHashMap<>();

  /** The owner is "plant" or "model". */
  Catalog(String owner, List<Variable> variables) {
    this.owner = owner;
    this.variables = variables;
    for (int i = 0; i < variables.size(); i++) {
      indexes.putIfAbsent(variables.get(i).name(), i);
    }
  }

  Optional<Variable> find(String name) {
    return Optional.ofNullable(indexes.get(name)).map(variables::get);
  }

  Set<String> names() {
    return indexes.keySet();
  }

  int index(String name) {
    return Objects.requireNonNull(indexes.get(name));
  }

  Variable readable(String name, Place place) {
    return find(name).orElseThrow(() -> place.error(unknown("variable", name, names())));
  }

  Variable input(String name, Place place) {
    List<String> inputs =
        variables.stream()
            .filter(each -> each.role() == Variable.Role.INPUT)
            .map(Variable::name)
            .toList();
    Variable variable = find(name).orElseThrow(() -> place.error(unknown("input", name, inputs)));
    if (variable.role() != Variable.Role.INPUT) {
      throw place.error(
          String.format(
              "'%s' is not an input of the %s, so it cannot be changed during a run. Declare it as"
                  + " an input%s. %s",
              name,
              owner,
              variable.role() == Variable.Role.PARAMETER
                  ? ", or in an FMU as a tunable parameter"
                  : "",
              inputs.isEmpty()
                  ? "It has no inputs now."
                  : "Or choose from: " + String.join(", ", inputs) + "."));
    }
    return variable;
  }

  private String unknown(String kind, String name, Collection<String> known) {
    return "the %s has no %s '%s'. %s If it has another name there, add '%s: NAME'."
        .formatted(owner, kind, name, Names.suggest(name, known), owner);
  }
}
