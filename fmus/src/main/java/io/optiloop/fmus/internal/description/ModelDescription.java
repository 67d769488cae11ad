package io.optiloop.fmus.internal.description;

import io.optiloop.models.Variable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The content of modelDescription.xml, in one form for FMI 1, 2 and 3.
 *
 * @param version 1, 2 or 3
 * @param token the GUID or instantiation token
 * @param elements every number of the variables; instances address them by their place here
 * @param units the definitions of units, by name
 */
public record ModelDescription(
    int version,
    String modelName,
    String token,
    String description,
    String tool,
    Optional<Capabilities> coSimulation,
    Optional<Capabilities> modelExchange,
    DefaultExperiment experiment,
    List<FmuVariable> variables,
    List<Element> elements,
    ModelStructure structure,
    List<String> logCategories,
    Map<String, BaseUnit> units) {

  /** Whether the name of the exporting tool begins so. */
  public boolean isFrom(String exporter) {
    return tool.startsWith(exporter);
  }

  public Capabilities capabilities(boolean exchange) {
    return (exchange ? modelExchange : coSimulation).orElseThrow();
  }

  public Map<String, FmuVariable> byName() {
    Map<String, FmuVariable> byName = new LinkedHashMap<>();
    variables.forEach(variable -> byName.put(variable.name(), variable));
    return byName;
  }

  /** The elements as a plant shows them. */
  public List<Variable> numbers() {
    return numbers(name -> false);
  }

  /** Likewise, with those of the tunable parameters as inputs that a loop drives. */
  public List<Variable> numbers(Predicate<String> driven) {
    Set<Long> states = new HashSet<>();
    structure.states().forEach(state -> states.add(state.storage()));
    List<Variable> numbers = new ArrayList<>();
    for (Element element : elements) {
      FmuVariable variable = element.variable();
      FmuVariable.Details details = variable.details();
      Variable.Role role =
          variable.isTunableParameter() && driven.test(element.name())
              ? Variable.Role.INPUT
              : role(variable, states.contains(variable.storage()));
      double start = variable.startOf(element.offset()).map(Values::number).orElse(Double.NaN);
      numbers.add(details.variable(element.name(), role, start, details.nominal()));
    }
    return List.copyOf(numbers);
  }

  private static Variable.Role role(FmuVariable variable, boolean state) {
    return switch (variable.causality()) {
      case INPUT -> Variable.Role.INPUT;
      case OUTPUT -> Variable.Role.OUTPUT;
      case PARAMETER, STRUCTURAL_PARAMETER -> Variable.Role.PARAMETER;
      default -> state ? Variable.Role.STATE : Variable.Role.LOCAL;
    };
  }
}
