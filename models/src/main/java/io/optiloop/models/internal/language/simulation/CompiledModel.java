package io.optiloop.models.internal.language.simulation;

import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.structure.Initialization;
import io.optiloop.models.internal.language.structure.SortedModel;
import io.optiloop.models.internal.language.terms.Term;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.prediction.Binding;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A sorted model with its first values, and its variables as the rest of Optiloop sees them. */
public final class CompiledModel {
  public final SortedModel sorted;
  public final Initialization initialization;

  /** In the order of the flat model's variables. */
  public final List<Variable> variables;

  final FlatModel flat;
  final double timeUnit;
  private final Map<String, Symbol> byName = new LinkedHashMap<>();
  private final Map<Symbol, Variable> described = new HashMap<>();
  private @Nullable PlantCode plantCode;

  /** In the model, der() and time count in units of {@code timeUnit} seconds. */
  public CompiledModel(FlatModel flat, double timeUnit) {
    this.flat = flat;
    this.timeUnit = timeUnit;
    sorted = new SortedModel(flat);
    initialization = new Initialization(sorted);
    Set<Symbol> states = Set.copyOf(sorted.states);
    for (Symbol symbol : flat.variables) {
      byName.put(symbol.name, symbol);
      described.put(symbol, describe(symbol, states.contains(symbol)));
    }
    variables = flat.variables.stream().map(this::variable).toList();
  }

  private Variable describe(Symbol symbol, boolean state) {
    Symbol.Attributes given = symbol.attributes();
    Variable.Role role =
        switch (symbol.kind) {
          case PARAMETER -> given.sealed() ? Variable.Role.LOCAL : Variable.Role.PARAMETER;
          case INPUT -> Variable.Role.INPUT;
          case VARIABLE -> given.output() ? Variable.Role.OUTPUT : Variable.Role.LOCAL;
          default -> Variable.Role.LOCAL;
        };
    return new Variable(
        symbol.name,
        state ? Variable.Role.STATE : role,
        given.unit(),
        given.description(),
        initialization.byDefault(symbol.term),
        number(given.min(), Double.NEGATIVE_INFINITY),
        number(given.max(), Double.POSITIVE_INFINITY),
        Math.abs(number(given.nominal(), Double.NaN)));
  }

  private double number(@Nullable Term attribute, double otherwise) {
    return attribute == null ? otherwise : initialization.byDefault(attribute);
  }

  /** One that the user did not declare can only be a state. */
  public Variable variable(Symbol symbol) {
    Variable known = described.get(symbol);
    return known == null ? Variable.of(symbol.name, Variable.Role.STATE, "", 0) : known;
  }

  /** The symbol of a name that comes from outside the file. */
  public Symbol find(String name) {
    Symbol symbol = byName.get(name);
    if (symbol == null) {
      throw flat.place.error(
          "there is no variable '" + name + "'. " + Names.suggest(name, byName.keySet()));
    }
    return symbol;
  }

  /** The values at the start, by slot. */
  public double[] start(StartValues given) {
    return start(given, 0);
  }

  private double[] start(StartValues given, double time) {
    given
        .texts()
        .forEach(
            (name, text) -> {
              throw flat.place.error(
                  "'%s' takes a number, not the text '%s'.".formatted(find(name).name, text));
            });
    Map<Symbol, Double> values = new LinkedHashMap<>();
    given.numbers().forEach((name, value) -> values.put(settable(name, value), value));
    return initialization.start(values, time);
  }

  private Symbol settable(String name, double value) {
    Symbol symbol = find(name);
    if (!initialization.isSettable(symbol)) {
      throw flat.place.error(
          String.format(
              "'%s' is computed, constant or final, so it cannot be set. Set a parameter, an input"
                  + " or the start of a state.",
              name));
    }
    if (!Double.isFinite(value)) {
      throw flat.place.error(
          "'" + name + "' cannot be set to " + value + "; give a finite number.");
    }
    if (flat.structural.getOrDefault(name, value) != value) {
      throw structural(symbol);
    }
    return symbol;
  }

  private BadInputException structural(Symbol parameter) {
    return parameter.origin.error(
        "'"
            + parameter.name
            + "' decides the model's sizes or equations, so it cannot change once the model is"
            + " read. Change it here, or under 'set' beside 'equations'.");
  }

  /** A new plant. The equations are compiled when the first one starts. */
  public Plant plant(StartValues given) {
    return plant(given, 0);
  }

  /** Likewise, with its clock at so many seconds. */
  public Plant plant(StartValues given, double seconds) {
    return new EquationPlant(plantCode(), start(given, seconds / timeUnit));
  }

  private synchronized PlantCode plantCode() {
    if (plantCode == null) {
      plantCode = new PlantCode(this);
    }
    return plantCode;
  }

  /** The equations with the inputs and outputs that a controller has. */
  public Ode ode(Binding binding) {
    List<Symbol> inputs = binding.inputs().stream().map(this::find).toList();
    StartValues values = binding.values();
    for (int j = 0; j < inputs.size(); j++) {
      Symbol input = inputs.get(j);
      Variable.Role role = variable(input).role();
      if (role != Variable.Role.INPUT && role != Variable.Role.PARAMETER) {
        throw input.origin.error(
            "the experiment changes '%s', so declare it as 'input Real %s'."
                .formatted(input.name, input.name));
      } else if (flat.structural.containsKey(input.name)) {
        throw structural(input);
      }
      values = values.with(input.name, binding.start()[j]);
    }
    double[] start = start(values);
    Set<Symbol> set =
        values.numbers().keySet().stream().map(this::find).collect(Collectors.toSet());
    for (Symbol input : flat.variables) {
      if (input.kind == Symbol.Kind.INPUT && input.first() == null && !set.contains(input)) {
        throw input.origin.error(
            String.format(
                "the input '%s' has no value. List it under the experiment's inputs or"
                    + " disturbances, or declare it with (start = ...).",
                input.name));
      }
    }
    ModelGraph graph =
        new ModelGraph(
            sorted, SortedModel.Phase.CONTINUOUS, false, initialization.following(inputs, set));
    List<Term> outputs = binding.outputs().stream().map(this::find).map(graph::node).toList();
    int[] slots = inputs.stream().mapToInt(input -> input.slot).toArray();
    return new CompiledOde(
        CompiledOde.Code.of(this, graph, slots, slots, outputs), start, List.of());
  }
}
