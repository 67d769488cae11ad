package io.optiloop.models.internal.language.structure;

import io.optiloop.models.internal.language.code.Interpreter;
import io.optiloop.models.internal.language.code.NewtonSolver;
import io.optiloop.models.internal.language.code.Subroutine;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Equations that have been solved, in an order of evaluation. In their terms, a variable that is
 * held, and not free, stands for a guess of it.
 *
 * @param loops their subroutines are numbered after those of the model's delays
 */
public record SortedEquations(
    FlatModel model, List<Definition> definitions, List<NewtonSolver.Problem> loops) {
  /** The variables that Newton's method iterates on. */
  public List<Symbol> iterated() {
    return definitions.stream()
        .filter(each -> !each.loop().isEmpty())
        .map(Definition::symbol)
        .toList();
  }

  /** New solvers for one thread, after a subroutine for each delay. */
  public Subroutine[] subroutines(List<? extends Subroutine> delays) {
    return Stream.concat(delays.stream(), loops.stream().map(NewtonSolver::new))
        .toArray(Subroutine[]::new);
  }

  /** Only what these symbols need. */
  SortedEquations towards(Collection<Symbol> wanted) {
    Set<Symbol> needed = new HashSet<>(wanted);
    Set<Term> seen = new HashSet<>();
    List<Definition> kept = new ArrayList<>();
    for (int k = definitions.size() - 1; k >= 0; k--) {
      Definition definition = definitions.get(k);
      if (needed.contains(definition.symbol())) {
        kept.add(definition);
        for (Term node :
            Graph.walk(definition.value(), each -> !each.free || seen.contains(each))) {
          seen.add(node);
          if (node.isArgument()) {
            needed.add(model.symbols.of(node));
          }
        }
      }
    }
    Collections.reverse(kept);
    return new SortedEquations(model, kept, loops);
  }

  /** Computes without compiling: gives the values by slot, with those defined here filled in. */
  public double[] evaluate(double[] known, Subroutine[] subroutines) {
    double[] values = known.clone();
    Interpreter interpreter =
        new Interpreter(
            argument -> (argument.free ? values : known)[argument.index()], subroutines);
    definitions.forEach(each -> values[each.symbol().slot] = interpreter.value(each.value()));
    return values;
  }

  /** Says which equation keeps one of the wanted among the evaluated values from being finite. */
  public Optional<String> explain(double[] values, Collection<Symbol> wanted) {
    Map<Symbol, Definition> causes = new HashMap<>();
    for (Definition definition : definitions) {
      if (!Double.isFinite(values[definition.symbol().slot])) {
        List<Symbol> used =
            Graph.arguments(definition.value()).stream()
                .filter(each -> each.free)
                .map(model.symbols::of)
                .toList();
        causes.put(definition.symbol(), first(causes, used).orElse(definition));
      }
    }
    return first(causes, wanted).map(cause -> cause.failure(model.symbols, values));
  }

  private static Optional<Definition> first(
      Map<Symbol, Definition> causes, Collection<Symbol> among) {
    return among.stream().map(causes::get).filter(Objects::nonNull).findFirst();
  }
}
