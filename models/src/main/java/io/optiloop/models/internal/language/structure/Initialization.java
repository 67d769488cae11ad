package io.optiloop.models.internal.language.structure;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.language.code.DelayLine;
import io.optiloop.models.internal.language.code.Interpreter;
import io.optiloop.models.internal.language.code.Subroutine;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.flattening.Origin;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Finds a model's parameters and first values, as an array by slot. Threads may share it. */
public final class Initialization {
  private static final double CONSISTENT = 1e-6;

  /** What the user should know about the start, although the model runs. */
  public final List<String> warnings = new ArrayList<>();

  private final SortedModel model;
  private final FlatModel flat;
  private final Symbols symbols;

  /** Of parameters and constants, each after those that it uses. */
  private final List<Definition> parameters = new ArrayList<>();

  /** The parameters that initial equations may determine, and those that follow from them. */
  private final Set<Symbol> solved = new LinkedHashSet<>();

  private final Map<Set<Symbol>, InitialSystem> systems = new HashMap<>();
  private final Set<Symbol> settable = new HashSet<>();
  private final double[] defaults;

  public Initialization(SortedModel model) {
    this.model = model;
    flat = model.flat;
    symbols = flat.symbols;
    sortParameters();
    InitialSystem system = system(Set.of());
    settable.addAll(system.started);
    settable.addAll(model.states);
    defaults = declared(Map.of(), 0, false);
    double[] values = system.sorted.evaluate(defaults, subroutines(system));
    model.states.forEach(state -> defaults[state.slot] = values[state.slot]);
    solved.forEach(parameter -> defaults[parameter.slot] = values[parameter.slot]);
    review(system, values);
  }

  /** Whether a variable's first value can be set. */
  public boolean isSettable(Symbol symbol) {
    return symbol.kind == Symbol.Kind.INPUT
        || (symbol.kind == Symbol.Kind.PARAMETER
            ? !symbol.attributes().sealed()
            : settable.contains(symbol));
  }

  /** Whether a parameter's value may come from the initial equations. */
  public boolean isSolved(Symbol parameter) {
    return solved.contains(parameter);
  }

  /** Whether a first value comes from the initial equations, or from a formula of other values. */
  public boolean isCalculated(Symbol symbol) {
    Term first = symbol.first();
    return solved.contains(symbol)
        || (symbol.kind == Symbol.Kind.VARIABLE && !system(Set.of()).started.contains(symbol))
        || (first != null
            && symbols.in(first).stream().anyMatch(used -> isSettable(used) || isCalculated(used)));
  }

  /** A term of parameters when nothing is set, or a variable's start; NaN if it has no value. */
  public double byDefault(Term term) {
    return new Interpreter(argument -> defaults[argument.index()]).value(term);
  }

  private void sortParameters() {
    List<Symbol> fixed = flat.variables.stream().filter(Symbol::isFixed).toList();
    Map<Symbol, Integer> places = new HashMap<>();
    fixed.forEach(symbol -> places.put(symbol, places.size()));
    List<int[]> needs =
        fixed.stream()
            .map(Symbol::first)
            .map(value -> value == null ? List.<Symbol>of() : symbols.in(value))
            .map(
                used ->
                    used.stream()
                        .mapToInt(each -> places.getOrDefault(each, -1))
                        .filter(k -> k >= 0)
                        .toArray())
            .toList();
    for (List<Integer> block : StrongComponents.of(fixed.size(), needs::get)) {
      int k = block.get(0);
      Symbol symbol = fixed.get(k);
      if (block.size() > 1 || IntStream.of(needs.get(k)).anyMatch(other -> other == k)) {
        throw symbol.origin.error(
            "values are defined in a circle: "
                + Definition.names(block.stream().map(fixed::get).toList())
                + ". Rewrite one of them so that it does not need the others.");
      }
      if (!flat.structural.containsKey(symbol.name)
          && (!symbol.attributes().fixed()
              || IntStream.of(needs.get(k)).mapToObj(fixed::get).anyMatch(solved::contains))) {
        solved.add(symbol);
      }
      Term value = symbol.first();
      if (value != null) {
        parameters.add(new Definition(symbol, value, symbol.origin));
      }
    }
  }

  private synchronized InitialSystem system(Set<Symbol> given) {
    return systems.computeIfAbsent(given, key -> new InitialSystem(model, solved, key));
  }

  /** At the start, a delay is its input, so only derived equations can ask for its past. */
  private Subroutine[] subroutines(InitialSystem system) {
    return system.sorted.subroutines(flat.delays.stream().map(each -> new DelayLine()).toList());
  }

  /** The values that declarations give. Unless {@code complete}, what has none is NaN, not 0. */
  private double[] declared(Map<Symbol, Double> given, double time, boolean complete) {
    double[] values = new double[symbols.all().size()];
    Arrays.fill(values, complete ? 0 : Double.NaN);
    values[symbols.time.slot] = time;
    values[symbols.clock.slot] = 1;
    flat.variables.stream()
        .filter(each -> each.isFixed() && flat.structural.containsKey(each.name))
        .forEach(each -> values[each.slot] = flat.structural.getOrDefault(each.name, Double.NaN));
    given.forEach((symbol, value) -> values[symbol.slot] = value);
    Interpreter interpreter = new Interpreter(argument -> values[argument.index()]);
    List<Definition> all = new ArrayList<>(parameters);
    for (Symbol symbol : flat.variables) {
      Term first = symbol.first();
      if (first != null && !symbol.isFixed()) {
        all.add(new Definition(symbol, first, symbol.origin));
      }
    }
    for (Definition each : all) {
      Symbol symbol = each.symbol();
      if (!given.containsKey(symbol) && !flat.structural.containsKey(symbol.name)) {
        values[symbol.slot] = interpreter.value(each.value());
        boolean last = symbol.kind != Symbol.Kind.VARIABLE && !solved.contains(symbol);
        if (complete && last && !Double.isFinite(values[symbol.slot])) {
          throw new BadInputException(each.failure(symbols, values));
        }
      }
    }
    return values;
  }

  /** The first values. An input or state that has none is zero, as in Modelica. */
  public double[] start(Map<Symbol, Double> given, double time) {
    Set<Symbol> unknowns = new LinkedHashSet<>(given.keySet());
    unknowns.removeIf(each -> each.kind != Symbol.Kind.VARIABLE && !solved.contains(each));
    InitialSystem system = system(unknowns);
    for (Symbol symbol : flat.variables) {
      if (symbol.isFixed()
          && symbol.first() == null
          && !given.containsKey(symbol)
          && !flat.structural.containsKey(symbol.name)
          && (!solved.contains(symbol) || system.started.contains(symbol))) {
        throw symbol.origin.error(
            "'" + symbol.name + "' has no value. Give it one here, or under 'set'.");
      }
    }
    double[] known = declared(given, time, true);
    double[] values = system.sorted.evaluate(known, subroutines(system));
    checkAssertions(system, values);
    List<Symbol> needed = new ArrayList<>(model.states);
    needed.addAll(solved);
    Optional<String> failure = system.sorted.explain(values, needed);
    if (failure.isPresent()) {
      throw new BadInputException(failure.get());
    }
    for (int slot = 0; slot < values.length; slot++) {
      values[slot] = Double.isFinite(values[slot]) ? values[slot] : known[slot];
    }
    model.remembered.forEach(previous -> values[previous.slot] = values[previous.base.slot]);
    return values;
  }

  /** Those of parameters and of initial sections; a plant checks the others as it runs. */
  private synchronized void checkAssertions(InitialSystem system, double[] values) {
    Interpreter interpreter =
        new Interpreter(argument -> values[argument.index()], subroutines(system));
    for (FlatModel.Assertion assertion : flat.assertions) {
      if ((!assertion.holds().free || symbols.in(assertion.holds()).contains(symbols.initial))
          && interpreter.value(system.phase.apply(assertion.holds())) == 0) {
        throw new BadInputException(
            assertion.failure(
                assertion.values().stream()
                    .map(system.phase)
                    .mapToDouble(interpreter::value)
                    .toArray()));
      }
    }
  }

  /**
   * The definitions of the parameters that change with these, in order, but for those that are set.
   */
  public List<Definition> following(Collection<Symbol> varied, Set<Symbol> set) {
    Set<Symbol> changing = new HashSet<>(varied);
    List<Definition> found = new ArrayList<>();
    for (Definition each : parameters) {
      if (!set.contains(each.symbol())
          && each.symbol().attributes().fixed()
          && symbols.in(each.value()).stream().anyMatch(changing::contains)) {
        changing.add(each.symbol());
        found.add(each);
      }
    }
    return found;
  }

  /** Refuses initial equations that contradict each other, and warns of starts without effect. */
  private void review(InitialSystem system, double[] values) {
    Interpreter interpreter =
        new Interpreter(argument -> values[argument.index()], subroutines(system));
    Predicate<Equation> broken =
        equation -> {
          double left = interpreter.value(equation.left());
          double right = interpreter.value(equation.right());
          return Math.abs(left - right)
              > CONSISTENT * (Math.abs(left) + Math.abs(right) + CONSISTENT);
        };
    for (Equation equation : system.surplus) {
      if (broken.test(equation)) {
        Term left = equation.left();
        throw equation
            .origin()
            .error(
                (left.isArgument()
                        ? "'" + symbols.of(left).name + "' has two initial equations: "
                        : "")
                    + "the other equations already decide what this one says, and disagree. Remove"
                    + " one.");
      }
    }
    system.unusedStarts.forEach(
        (symbol, equation) -> {
          if (symbol.attributes().ownStart() && broken.test(equation)) {
            warnings.add(
                symbol.origin.say(
                    "the start of '%s' is fixed, but other conditions make it %s. Remove one of them."
                        .formatted(symbol.name, Origin.shown(interpreter.value(equation.left())))));
          }
        });
    for (Definition definition : model.continuous.definitions()) {
      Symbol symbol = definition.symbol();
      if (symbol.attributes().ownStart()
          && !settable.contains(symbol)
          && definition.loop().isEmpty()
          && !symbol.isDiscrete()) {
        symbols.in(definition.value()).stream()
            .filter(
                used ->
                    used.kind == Symbol.Kind.VARIABLE
                        && system.started.contains(used)
                        && used.first() == null
                        && !used.isDiscrete())
            .findFirst()
            .ifPresent(
                state ->
                    warnings.add(
                        symbol.origin.say(
                            "the start of '%s' is only a guess, so '%s' starts at 0. To start from it, add 'fixed = true'."
                                .formatted(symbol.name, state.name))));
      }
    }
  }
}
