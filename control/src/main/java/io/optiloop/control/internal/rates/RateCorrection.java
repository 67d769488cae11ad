package io.optiloop.control.internal.rates;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * The form of what is added to a model: over each sample a polynomial to the states that the
 * measurements show, and another to each measured output that is not simply a state. Its variables
 * are the inputs, the measured disturbances and those states. Immutable.
 */
public final class RateCorrection {
  /** Up to this many variables every product is a term; beyond it, those of the inputs alone. */
  private static final int FEW_VARIABLES = 5;

  /** Bounds the cost of a sample. Terms give way from the last. */
  private static final int MAX_WEIGHTS = 200;

  /** A variable levels off at this many reaches, so that no plan lives on an extrapolation. */
  private static final double LEVEL = 2;

  public final Excursions excursions;

  /** What is corrected: states, and then outputs counted on from the number of states. */
  final int[] targets;

  private final int n;
  private final int outputs;

  /** Each variable's place among the states and then the model's inputs. */
  private final int[] variables;

  /** Each term's two variables; the last variable is the constant 1. */
  private final int[][] terms;

  /** Without {@code learnt} it corrects nothing. */
  public RateCorrection(ControlProblem problem, int samples, boolean learnt) {
    excursions = Excursions.of(problem, samples);
    n = excursions.paces().length;
    outputs = problem.outputs().size();
    targets = learnt ? targets(problem) : new int[0];
    int m = problem.inputs().size();
    List<ExogenousSignal> inModel =
        problem.conditions().stream().filter(ExogenousSignal::inModel).toList();
    variables =
        IntStream.concat(
                IntStream.range(0, m + inModel.size())
                    .filter(
                        j -> j < m || inModel.get(j - m).kind() == ExogenousSignal.Kind.MEASURED)
                    .map(j -> n + j),
                Arrays.stream(targets).filter(target -> target < n))
            .toArray();
    int one = variables.length;
    List<int[]> all = new ArrayList<>(List.<int[]>of(new int[] {one, one}));
    IntStream.range(0, one).forEach(a -> all.add(new int[] {a, one}));
    int curved = one <= FEW_VARIABLES ? one : m;
    for (int apart = 0; apart < curved; apart++) {
      for (int a = 0; a + apart < curved; a++) {
        all.add(new int[] {a, a + apart});
      }
    }
    terms =
        all.stream()
            .limit(learnt ? Math.max(1, MAX_WEIGHTS / Math.max(1, targets.length)) : 0)
            .toArray(int[][]::new);
  }

  private int[] targets(ControlProblem problem) {
    Ode ode = ((OdeModel) problem.model()).ode();
    double[] byState = new double[outputs * n];
    double[] byInput = new double[outputs * ode.inputCount()];
    ode.hold(
        problem.modelInputs(
            problem.unscale(Points.of(problem.inputs().size(), j -> 0.5)),
            problem.startConditions()));
    ode.outputs(Arrays.copyOf(excursions.middles(), n), new double[outputs], byState, byInput);
    Set<Integer> found = new TreeSet<>();
    for (int o = 0; o < outputs && problem.outputs().get(o).measured(); o++) {
      int row = o;
      List<Integer> shown =
          IntStream.range(0, n)
              .filter(i -> byState[row * n + i] != 0)
              .boxed()
              .sorted(
                  Comparator.comparingDouble(
                      i -> -Math.abs(byState[row * n + i]) * excursions.reaches()[i]))
              .toList();
      shown.stream().findFirst().ifPresent(found::add);
      if (shown.size() != 1
          || Arrays.stream(byInput, o * ode.inputCount(), (o + 1) * ode.inputCount())
              .anyMatch(slope -> slope != 0)) {
        found.add(n + o);
      }
    }
    return found.stream().mapToInt(Integer::intValue).toArray();
  }

  int terms() {
    return terms.length;
  }

  /** There is a weight for each target and term. */
  public int weights() {
    return targets.length * terms.length;
  }

  /** The size that a weight has if the model is wholly wrong. */
  double size(int weight) {
    int target = targets[weight / terms.length];
    boolean product = terms[weight % terms.length][1] < variables.length;
    return (product ? 0.5 : 1)
        * (target < n ? excursions.paces()[target] : excursions.reaches()[target]);
  }

  /**
   * Gives the terms' values, and adds the weighted terms of some targets to those.
   *
   * @param first the number of the first of the values, as a target
   * @param jacobian its columns are the states and then the inputs, of which it may have only some
   */
  void add(
      double[] state,
      double[] vector,
      double[] weights,
      int first,
      double[] values,
      double[] jacobian,
      int columns,
      double[] basis) {
    double[] v = new double[variables.length + 1];
    double[] slopes = new double[v.length];
    v[variables.length] = 1;
    for (int a = 0; a < variables.length && terms.length > 0; a++) {
      int at = variables[a] < n ? variables[a] : variables[a] + outputs;
      double reach = excursions.reaches()[at];
      double distance =
          ((at < n ? state[at] : vector[at - n - outputs]) - excursions.middles()[at]) / reach;
      double fading = 1 / Math.sqrt(1 + distance * distance / (LEVEL * LEVEL));
      v[a] = distance * fading;
      slopes[a] = fading * fading * fading / reach;
    }
    Arrays.setAll(basis, t -> v[terms[t][0]] * v[terms[t][1]]);
    for (int r = 0; r < targets.length; r++) {
      int row = targets[r] - first;
      for (int t = 0; t < terms.length && row >= 0 && row < values.length; t++) {
        double weight = weights[r * terms.length + t];
        values[row] += weight * basis[t];
        for (int side = 0; side < 2; side++) {
          int a = terms[t][side];
          if (a < variables.length && variables[a] < columns) {
            jacobian[row * columns + variables[a]] += weight * slopes[a] * v[terms[t][1 - side]];
          }
        }
      }
    }
  }
}
