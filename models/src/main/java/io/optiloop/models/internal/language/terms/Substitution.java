package io.optiloop.models.internal.language.terms;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** Rebuilds terms with their arguments replaced, in their own graph or in another. */
public final class Substitution {
  private final Graph target;
  private final UnaryOperator<Term> arguments;
  private final Map<Term, Term> done = new HashMap<>();

  /** Each argument is asked for once, when it is first met. */
  public Substitution(Graph target, UnaryOperator<Term> arguments) {
    this.target = target;
    this.arguments = arguments;
  }

  /** From now on, this stands for a node, whatever its operands are. */
  public void put(Term node, Term replacement) {
    done.put(node, replacement);
  }

  public Term apply(Term root) {
    for (Term node : Graph.walk(root, done::containsKey)) {
      Term[] operands = new Term[node.operands.length];
      for (int k = 0; k < operands.length; k++) {
        operands[k] = Objects.requireNonNull(done.get(node.operands[k]));
      }
      done.put(node, node.isArgument() ? arguments.apply(node) : target.like(node, operands));
    }
    return Objects.requireNonNull(done.get(root));
  }
}
