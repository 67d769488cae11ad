package io.optiloop.models.internal.language.code;

import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/** Evaluates terms where that happens too seldom to be worth compiling. It reads no tables. */
public final class Interpreter {
  private final ToDoubleFunction<Term> arguments;
  private final Subroutine[] subroutines;
  private final Map<Term, double[]> known = new HashMap<>();

  /** An argument must keep its value once it has been asked for. */
  public Interpreter(ToDoubleFunction<Term> arguments, Subroutine... subroutines) {
    this.arguments = arguments;
    this.subroutines = subroutines;
  }

  public double value(Term root) {
    if (root.isConstant()) {
      return root.number;
    }
    for (Term node : Graph.walk(root, known::containsKey)) {
      known.put(node, node.op.calls() ? call(node) : new double[] {compute(node)});
    }
    return known(root)[0];
  }

  private double[] known(Term node) {
    return Objects.requireNonNull(known.get(node));
  }

  private double compute(Term node) {
    Term[] operands = node.operands;
    if (operands.length == 0) {
      return node.isConstant() ? node.number : arguments.applyAsDouble(node);
    }
    if (node.op == Op.RESULT) {
      return known(operands[0])[operands[0].operands.length + node.index()];
    }
    int last = operands.length - 1;
    return node.op.apply(
        known(operands[0])[0], known(operands[Math.min(1, last)])[0], known(operands[last])[0]);
  }

  private double[] call(Term node) {
    double[] work = new double[node.operands.length + Subroutine.resultCount(node)];
    for (int k = 0; k < node.operands.length; k++) {
      work[k] = known(node.operands[k])[0];
    }
    if (node.op == Op.CALL) {
      subroutines[node.index()].solve(work, 0);
    } else {
      subroutines[node.index()].differentiate(work, 0);
    }
    return work;
  }
}
