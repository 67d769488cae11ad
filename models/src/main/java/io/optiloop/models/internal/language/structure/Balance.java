package io.optiloop.models.internal.language.structure;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.flattening.Origin;
import io.optiloop.models.internal.language.flattening.Symbol;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Checks that there is one equation for each variable, and says which is too many or missing. */
final class Balance {
  private final FlatModel model;
  private final Set<Symbol> states;
  private final Matching matching = new Matching();
  private final List<Equation> equations;

  private Balance(FlatModel model, List<Equation> equations, Set<Symbol> states) {
    this.model = model;
    this.equations = equations;
    this.states = states;
  }

  /** The places in the list of the optional equations that there is no room for. */
  static BitSet check(
      FlatModel model, List<Equation> equations, BitSet variables, Set<Symbol> states) {
    Balance balance = new Balance(model, equations, states);
    Matching matching = balance.matching;
    matching.open(variables);
    BitSet dropped = new BitSet();
    // A state and its derivative count as one here; the choice of states comes later.
    for (Equation equation : equations) {
      matching.add(
          IntStream.of(EquationSystem.solvable(equation))
              .mapToObj(model.symbols::get)
              .sorted(Comparator.comparing(states::contains))
              .mapToInt(each -> each.kind == Symbol.Kind.DERIVATIVE ? each.base.slot : each.slot)
              .distinct()
              .toArray());
    }
    for (boolean optional : List.of(false, true)) {
      for (int row = 0; row < equations.size(); row++) {
        if (equations.get(row).optional() == optional && !matching.match(row)) {
          if (!optional) {
            throw balance.surplus(row);
          }
          dropped.set(row);
        }
      }
    }
    variables.stream()
        .filter(slot -> matching.rowOf(slot) < 0)
        .findFirst()
        .ifPresent(
            slot -> {
              throw balance.lack(model.symbols.get(slot));
            });
    return dropped;
  }

  private BadInputException lack(Symbol symbol) {
    String needed = states.contains(symbol) ? "der(" + symbol.name + ")" : symbol.name;
    String remedy =
        symbol.origin.instance().isEmpty()
            ? "Add " + needed + " = ..., or declare it as an input or a parameter."
            : "Add " + needed + " = ..., or connect it.";
    return symbol.origin.error("'" + symbol.name + "' has no equation. " + remedy);
  }

  private BadInputException surplus(int row) {
    Equation equation = equations.get(row);
    Origin origin = equation.origin();
    List<Integer> rivals = matching.reached().stream().filter(other -> other != row).toList();
    List<Symbol> taken =
        rivals.stream().map(other -> model.symbols.get(matching.columnOf(other))).toList();
    String lines =
        Definition.lines(
            rivals.stream().map(other -> equations.get(other).origin()).toList(), origin);
    if (rivals.size() == 1) {
      Symbol symbol = taken.get(0);
      return origin.error(
          "'%s' has two equations, here and on %s. %s"
              .formatted(
                  symbol.name,
                  lines,
                  states.contains(symbol)
                      ? "Remove one; for its first value, declare it with (start = ...)."
                      : "Remove one."));
    } else if (!rivals.isEmpty()) {
      return origin.error(
          "there is one equation too many: this one and those on %s have only %s to determine. Remove one."
              .formatted(lines, Definition.names(taken)));
    } else if (equation.left().isArgument()) {
      return origin.error(
          "'"
              + model.symbols.of(equation.left()).name
              + "' is an input, a parameter or a constant, so it cannot have an equation."
              + " Remove the equation, or declare it as a plain Real.");
    }
    return origin.error(
        "this equation has no variable that it could be solved for. Remove it, or declare one of"
            + " its names as a plain Real.");
  }
}
