package io.optiloop.control.internal.solvers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.hipparchus.analysis.differentiation.Gradient;

/**
 * A nonlinear program written as formulas in x1, x2 and so on, which Hipparchus differentiates.
 * Constraints are "formula = 0" or "formula > 0".
 */
final class TextbookProblem implements NonlinearProgram {
  private final List<String> formulas = new ArrayList<>();
  private int equalities;
  private double[] point = {};
  private String text = "";
  private int at;

  TextbookProblem(String cost, String... constraints) {
    formulas.add(cost);
    for (String constraint : constraints) {
      if (constraint.endsWith("= 0")) {
        formulas.add(++equalities, constraint.replace("= 0", ""));
      } else {
        formulas.add("-(" + constraint.replace("> 0", "") + ")");
      }
    }
  }

  SqpSolver solver(int variables) {
    return new SqpSolver(
        variables,
        equalities,
        formulas.size() - 1 - equalities,
        new SqpSolver.Settings(1e-8, 300, 1e6));
  }

  @Override
  public boolean evaluate(double[] x, double[] values, double[] jacobian) {
    point = x;
    for (int i = 0; i < formulas.size(); i++) {
      text = formulas.get(i).replace(" ", "");
      at = 0;
      Gradient result = sum();
      assertThat(at).as(text).isEqualTo(text.length());
      values[i] = result.getValue();
      System.arraycopy(result.getGradient(), 0, jacobian, i * x.length, x.length);
    }
    return true;
  }

  private Gradient sum() {
    Gradient sum = skip("-") ? product().negate() : product();
    while (text.startsWith("+", at) || text.startsWith("-", at)) {
      sum = text.charAt(at++) == '+' ? sum.add(product()) : sum.subtract(product());
    }
    return sum;
  }

  private Gradient product() {
    Gradient product = power();
    while (text.startsWith("*", at) || text.startsWith("/", at)) {
      product = text.charAt(at++) == '*' ? product.multiply(power()) : product.divide(power());
    }
    return product;
  }

  private Gradient power() {
    Gradient base = atom();
    return skip("^") ? base.pow((int) number()) : base;
  }

  private Gradient atom() {
    if (skip("x")) {
      int index = (int) number() - 1;
      return Gradient.variable(point.length, index, point[index]);
    } else if (skip("ln")) {
      return atom().log();
    } else if (skip("sin")) {
      return atom().sin();
    } else if (skip("exp")) {
      return atom().exp();
    } else if (skip("sqrt")) {
      return atom().sqrt();
    } else if (skip("(")) {
      Gradient inner = sum();
      at++;
      return inner;
    }
    return Gradient.constant(point.length, number());
  }

  private double number() {
    int from = at;
    while (at < text.length() && "0123456789.".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    return Double.parseDouble(text.substring(from, at));
  }

  private boolean skip(String word) {
    boolean found = text.startsWith(word, at);
    at += found ? word.length() : 0;
    return found;
  }
}
