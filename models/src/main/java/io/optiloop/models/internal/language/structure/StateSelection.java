package io.optiloop.models.internal.language.structure;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.FlatModel.Equation;
import io.optiloop.models.internal.language.flattening.Origin;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Chooses the states. Where equations tie some of them together, it differentiates those equations
 * once (Pantelides, 1988) and computes one of the states from the others (Mattsson and Söderlind,
 * 1993). What would need a second differentiation is refused.
 */
final class StateSelection {
  /** The equations for the time between events, all matched. */
  final EquationSystem system;

  /** The derivatives of equations that have been added to it. */
  final List<Equation> derived = new ArrayList<>();

  private final FlatModel model;
  private final Symbols symbols;
  private final Matching matching;
  private final Set<Symbol> states;
  private final int written;
  private final BitSet differentiated = new BitSet();
  private final BitSet used = new BitSet();

  /** Removes from the {@code states} those that others define. */
  StateSelection(FlatModel model, List<Equation> equations, BitSet variables, Set<Symbol> states) {
    this.model = model;
    this.states = states;
    symbols = model.symbols;
    written = equations.size();
    system = new EquationSystem(model);
    matching = system.matching;
    matching.open(variables);
    for (Symbol state : states) {
      matching.open.clear(state.slot);
      matching.open.set(symbols.derivative(state).slot);
    }
    equations.forEach(
        equation -> IntStream.of(matching.columns(system.add(equation))).forEach(used::set));
    // Those that fail wait, so that a search sees all that is known before anything is changed.
    Deque<Integer> waiting = new ArrayDeque<>();
    IntStream.range(0, written).filter(row -> !matching.offer(row)).forEach(waiting::add);
    while (!waiting.isEmpty()) {
      int row = waiting.pop();
      if (!matching.match(row)) {
        reduce(matching.reached(), waiting);
        waiting.push(row);
      }
    }
    if (matching.open.cardinality() != system.size()) {
      throw higherIndex(IntStream.range(written, system.size()).boxed().toList());
    }
  }

  private void reduce(List<Integer> rows, Deque<Integer> waiting) {
    List<Symbol> involved =
        rows.stream()
            .flatMapToInt(row -> IntStream.of(matching.columns(row)))
            .distinct()
            .mapToObj(symbols::get)
            .toList();
    if (involved.stream().anyMatch(each -> each.kind == Symbol.Kind.DERIVATIVE)
        || involved.stream().noneMatch(states::contains)) {
      throw higherIndex(rows);
    }
    for (int row : rows) {
      int column = matching.columnOf(row);
      if (!differentiated.get(row) && (column < 0 || !symbols.get(column).isDiscrete())) {
        differentiated.set(row);
        waiting.add(differentiate(system.equation(row)));
      }
    }
    Term alone = system.equation(rows.get(0)).left();
    Symbol dependent =
        involved.stream()
            .filter(states::contains)
            .min(
                Comparator.<Symbol>comparingInt(each -> each.attributes().stateSelect())
                    .thenComparing(
                        each -> model.reinits.stream().anyMatch(r -> r.state().equals(each)))
                    .thenComparing(each -> used.get(symbols.derivative(each).slot))
                    .thenComparing(each -> each.attributes().fixed())
                    .thenComparing(each -> each.attributes().ownStart())
                    .thenComparing(each -> !each.term.equals(alone))
                    .thenComparing(each -> -each.slot))
            .orElseThrow();
    states.remove(dependent);
    matching.open.set(dependent.slot);
  }

  private int differentiate(Equation equation) {
    Equation rate =
        new Equation(
            symbols.differentiate(equation.left()),
            symbols.differentiate(equation.right()),
            equation.origin());
    for (Symbol symbol : EquationSystem.uses(rate).mapToObj(symbols::get).toList()) {
      if (symbol.kind == Symbol.Kind.DERIVATIVE) {
        if (symbol.base.kind == Symbol.Kind.INPUT) {
          throw equation
              .origin()
              .error(
                  "this equation ties a state to the input '%s', so the model would need the input's derivative. Put a lag between them."
                      .formatted(symbol.base.name));
        }
        matching.open.set(symbol.slot);
      }
    }
    derived.add(rate);
    return system.add(rate);
  }

  private BadInputException higherIndex(List<Integer> rows) {
    List<Origin> origins = rows.stream().map(row -> system.equation(row).origin()).toList();
    Origin first = origins.isEmpty() ? symbols.time.origin : origins.get(0);
    return first.error(
        "the model has a higher index: the equations on "
            + Definition.lines(origins, first)
            + " would have to be differentiated twice. Write it with fewer states, or export it as"
            + " an FMU.");
  }
}
