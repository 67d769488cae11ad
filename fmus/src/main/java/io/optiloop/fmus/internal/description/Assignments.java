package io.optiloop.fmus.internal.description;

import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Checks the values that a user gives to variables or elements, and gathers them by variable. */
public final class Assignments {
  private record Given(String name, String value) {}

  private record Address(long storage, int offset) {}

  private final Place place;
  private final Map<String, FmuVariable> variables;
  private final Map<String, Element> elements = new LinkedHashMap<>();
  private final Map<Long, FmuVariable> settable = new HashMap<>();

  public Assignments(ModelDescription description, Place place) {
    this.place = place;
    variables = description.byName();
    description.elements().forEach(element -> elements.put(element.name(), element));
    for (FmuVariable variable : variables.values()) {
      // Our own plants take a value in place of a formula, and say themselves what they refuse.
      if ((variable.isSettable() || description.isFrom("Optiloop"))
          && variable.alias() != FmuVariable.Alias.NEGATED) {
        settable.putIfAbsent(variable.storage(), variable);
      }
    }
  }

  /** What a name stands for: all the elements of a variable, or one of an array. */
  public List<Element> find(String name) {
    FmuVariable whole = variables.get(name);
    if (whole != null && whole.type() != FmiType.CLOCK) {
      return IntStream.range(0, whole.size()).mapToObj(i -> new Element(whole, i)).toList();
    }
    Element element = elements.get(name);
    if (element == null) {
      throw place.error(
          whole != null
              ? "'" + name + "' is a clock, which cannot be read or set."
              : "there is no variable '" + name + "'. " + Names.suggest(name, variables.keySet()));
    }
    return List.of(element);
  }

  /** Splits and checks the text for what {@link #find} gave. One value serves for a whole array. */
  public static List<String> parse(List<Element> targets, String text, Place place) {
    if (targets.isEmpty()) {
      return List.of();
    }
    FmuVariable variable = targets.get(0).variable();
    List<String> words =
        targets.size() == 1 ? List.of(text) : Values.words(text.replaceAll("[\\[\\],]", " "));
    if (words.size() != 1 && words.size() != targets.size()) {
      throw place.error(
          "'%s' has %s elements, but %s values are given."
              .formatted(variable.name(), targets.size(), words.size()));
    }
    return IntStream.range(0, targets.size())
        .mapToObj(i -> Values.checked(variable, words.get(i % words.size()), place))
        .toList();
  }

  /** Elements of an array that are not given keep their declared start. */
  public List<VariableValues> resolve(Map<String, String> settings) {
    Map<Address, Given> given = new HashMap<>();
    Set<FmuVariable> touched = new LinkedHashSet<>();
    settings.forEach(
        (name, text) -> {
          List<Element> targets = find(name);
          List<String> values = parse(targets, text, place);
          for (int i = 0; i < targets.size(); i++) {
            FmuVariable variable = owner(targets.get(i).variable());
            touched.add(variable);
            Address address = new Address(variable.storage(), targets.get(i).offset());
            Given before = given.put(address, new Given(name, values.get(i)));
            if (before != null && !before.value.equals(values.get(i))) {
              throw place.error(conflict(before.name, name));
            }
          }
        });
    List<VariableValues> assignments = new ArrayList<>();
    for (FmuVariable variable : touched) {
      List<String> values = new ArrayList<>();
      for (int i = 0; i < variable.size(); i++) {
        Given value = given.get(new Address(variable.storage(), i));
        values.add(
            value != null
                ? value.value
                : Values.checked(variable, variable.startOf(i).orElse("0"), place));
      }
      assignments.add(new VariableValues(variable.name(), values));
    }
    return assignments;
  }

  /** Whether a variable, or another name for it, may be given a start value. */
  public boolean isSettable(FmuVariable variable) {
    return settable.containsKey(variable.storage())
        && variable.alias() != FmuVariable.Alias.NEGATED;
  }

  /** The sentence that refuses two values for one variable. */
  public static String conflict(String first, String second) {
    return "'%s' and '%s' are one value in the FMU, but are given different ones. Set only one."
        .formatted(first, second);
  }

  private FmuVariable owner(FmuVariable variable) {
    FmuVariable owner = settable.get(variable.storage());
    if (owner == null || variable.alias() == FmuVariable.Alias.NEGATED) {
      throw place.error(
          "'%s' cannot be set: it is %s. Set a parameter, an input or a start value."
              .formatted(
                  variable.name(),
                  variable.variability() == FmuVariable.Variability.CONSTANT
                      ? "a constant"
                      : "computed by the FMU"));
    }
    return owner;
  }
}
