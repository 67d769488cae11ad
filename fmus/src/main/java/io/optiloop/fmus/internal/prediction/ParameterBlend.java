package io.optiloop.fmus.internal.prediction;

import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.prediction.Binding;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Stands in for parameters that cannot be changed once an FMU has started. Copies are started at
 * nearby values, and what they compute is interpolated. Immutable.
 *
 * <p>The first copy has the given values. Two follow for each parameter, and then, where that is
 * cheap, one for each pair.
 */
public final class ParameterBlend {
  /** The copies lie one usual prior, 30%, from the given value: amid the values that are asked. */
  private static final double SPACING = 1.3;

  /** Up to this many parameters, the pairs add less than half to the copies. */
  private static final int MAX_PAIRED = 3;

  /** Under this share of the given value, 1/p nears its pole, and the weights go on straight. */
  private static final double LEAST_SHARE = 0.25;

  /** Of the spacing: about the cube root of the rounding, as central differences want. */
  private static final double DIFFERENCE = 1e-5;

  /** The places in the whole input vector of what the copies take as inputs. */
  final int[] passed;

  /** The places of the blended parameters. */
  final int[] blended;

  private final VariableIndexes whole;

  /** For each parameter, its given value and the two others. */
  private final double[][] nodes;

  private final List<int[]> pairs = new ArrayList<>();

  /**
   * Blends those of the inputs that are parameters, but for those at the places that can be set.
   */
  public ParameterBlend(VariableIndexes whole, List<Variable> variables, IntPredicate settable) {
    this.whole = whole;
    int[] inputs = whole.inputs();
    IntPredicate fixed =
        j -> variables.get(inputs[j]).role() == Variable.Role.PARAMETER && !settable.test(j);
    passed = IntStream.range(0, inputs.length).filter(fixed.negate()).toArray();
    blended = IntStream.range(0, inputs.length).filter(fixed).toArray();
    nodes =
        IntStream.of(blended)
            .mapToObj(j -> nodes(variables.get(inputs[j]), whole.binding().start()[j]))
            .toArray(double[][]::new);
    for (int p = 0; p < blended.length && blended.length <= MAX_PAIRED; p++) {
      for (int q = 0; q < p; q++) {
        pairs.add(new int[] {p, q});
      }
    }
  }

  /** On either side of the value, or both on one if a declared bound leaves no room. */
  private static double[] nodes(Variable variable, double value) {
    double size = variable.nominal() > 0 ? variable.nominal() : 1;
    double outer = value == 0 ? (SPACING - 1) * size : value * SPACING;
    double inner = value == 0 ? -outer : value / SPACING;
    double low = Math.max(variable.min(), Math.min(inner, outer));
    double high = Math.min(variable.max(), Math.max(inner, outer));
    double room = (high - low) / 10;
    return new double[] {
      value,
      high - value < room ? (low + value) / 2 : high,
      value - low < room ? (high + value) / 2 : low
    };
  }

  int size() {
    return 1 + 2 * blended.length + pairs.size();
  }

  /** How each copy is started and used. */
  public List<VariableIndexes> copies() {
    List<VariableIndexes> copies = new ArrayList<>();
    double[] given = Arrays.stream(nodes).mapToDouble(each -> each[0]).toArray();
    copies.add(copy(given));
    for (int k = 0; k < 2 * blended.length; k++) {
      double[] values = given.clone();
      values[k / 2] = nodes[k / 2][1 + k % 2];
      copies.add(copy(values));
    }
    for (int[] pair : pairs) {
      double[] values = given.clone();
      IntStream.of(pair).forEach(p -> values[p] = nodes[p][1]);
      copies.add(copy(values));
    }
    return copies;
  }

  private VariableIndexes copy(double[] parameters) {
    Binding all = whole.binding();
    StartValues values = all.values();
    for (int p = 0; p < blended.length; p++) {
      values = values.with(all.inputs().get(blended[p]), parameters[p]);
    }
    return new VariableIndexes(
        new Binding(
            IntStream.of(passed).mapToObj(all.inputs()::get).toList(),
            all.manipulated(),
            passed(all.start()),
            passed(all.lower()),
            passed(all.upper()),
            all.outputs(),
            values,
            all.sample()),
        IntStream.of(passed).map(j -> whole.inputs()[j]).toArray(),
        whole.outputs(),
        whole.variables());
  }

  /** The part of a whole input vector that the copies take. */
  double[] passed(double[] inputs) {
    return IntStream.of(passed).mapToDouble(j -> inputs[j]).toArray();
  }

  /** Each copy's weight for a whole input vector. They add up to one. */
  double[] weights(double[] inputs) {
    double[] weights = new double[size()];
    for (int k = 0; k < 2 * blended.length; k++) {
      weights[1 + k] = basis(nodes[k / 2], 1 + k % 2, inputs[blended[k / 2]]);
    }
    int next = 1 + 2 * blended.length;
    for (int[] pair : pairs) {
      double product = 1;
      for (int p : pair) {
        product *= (inputs[blended[p]] - nodes[p][0]) / (nodes[p][1] - nodes[p][0]);
      }
      weights[next++] = product;
      weights[1 + 2 * pair[0]] -= product;
      weights[1 + 2 * pair[1]] -= product;
    }
    weights[0] = 1 - Arrays.stream(weights).sum();
    return weights;
  }

  /** The derivatives of the weights by one of the blended parameters. */
  double[] slopes(double[] inputs, int parameter) {
    double change = DIFFERENCE * Math.abs(nodes[parameter][1] - nodes[parameter][0]);
    double[] moved = inputs.clone();
    moved[blended[parameter]] -= change;
    double[] below = weights(moved);
    moved[blended[parameter]] += 2 * change;
    double[] slopes = weights(moved);
    Arrays.setAll(slopes, c -> (slopes[c] - below[c]) / (2 * change));
    return slopes;
  }

  /**
   * The weight of one node. Parameters mostly multiply or divide, so the interpolant is a + b p +
   * c/p; about zero it is a parabola.
   */
  private static double basis(double[] nodes, int node, double value) {
    double other = nodes[3 - node];
    double scale = (nodes[node] - nodes[0]) * (nodes[node] - other);
    if (nodes[0] == 0) {
      return value * (value - other) / scale;
    }
    double at = value / nodes[0] < LEAST_SHARE ? LEAST_SHARE * nodes[0] : value;
    double slope = 1 - nodes[0] * other / (at * at);
    return nodes[node] * ((at - nodes[0]) * (at - other) / at + slope * (value - at)) / scale;
  }

  /** The weighted sum of the first entries of each copy's array. */
  static void combine(double[] weights, double[][] parts, double[] into) {
    for (int i = 0; i < parts[0].length; i++) {
      into[i] = combine(weights, parts, i);
    }
  }

  /** A copy without weight is left out, so that it may have no value. */
  static double combine(double[] weights, double[][] parts, int entry) {
    double sum = 0;
    for (int c = 0; c < weights.length; c++) {
      sum += weights[c] == 0 ? 0 : weights[c] * parts[c][entry];
    }
    return sum;
  }
}
