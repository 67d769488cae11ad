package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.ScaledInputs;
import java.util.Arrays;
import java.util.List;

/**
 * Corrections to the controller's model, as polynomials in the distance of the scaled inputs from
 * {@link Observation#intended()}.
 *
 * @param offsets one for each output, or for each channel of the {@link Economics}
 * @param slopes a row for each offset, a column for each input
 * @param curvatures a matrix for each offset; empty if the corrections are linear
 * @param margins for each channel, the squared margin that is kept from it, as a matrix that is
 *     taken of 1 and the distance on both sides; empty if there are none
 */
public record Modifiers(
    Form form,
    ValueVector offsets,
    ValueVector slopes,
    ValueVector curvatures,
    ValueVector margins,
    Exploration exploration,
    Learning learning) {

  /** Of a sample at which nothing was estimated. */
  static final Modifiers NONE =
      new Modifiers(
          Form.OUTPUTS,
          ValueVector.NONE,
          ValueVector.NONE,
          ValueVector.NONE,
          ValueVector.NONE,
          Exploration.of(new double[0], 0),
          Learning.NONE);

  /** What is corrected. */
  public enum Form {
    /** The outputs (Oliveira-Silva's thesis, equation 5.18). */
    OUTPUTS,
    /** The cost and constraints (Oliveira-Silva et al. 2021, equations 5 and 6.c). */
    COST;

    public List<String> names(ControlProblem problem) {
      return this == OUTPUTS ? problem.outputNames() : problem.economics().channelNames();
    }
  }

  /** No correction. */
  public static Modifiers zero(Form form, ControlProblem problem) {
    int rows = form.names(problem).size();
    int inputs = problem.inputs().size();
    return new Modifiers(
        form,
        new ValueVector(new double[rows]),
        new ValueVector(new double[rows * inputs]),
        ValueVector.NONE,
        ValueVector.NONE,
        Exploration.of(new double[inputs], Double.POSITIVE_INFINITY),
        Learning.NONE);
  }

  public ScaledInputs probe() {
    return exploration.probe();
  }

  /** One correction at a scaled distance; its gradient goes to {@code slope}. */
  public double at(int row, double[] distance, double[] slope) {
    int n = distance.length;
    double value = offsets.get(row);
    for (int i = 0; i < n; i++) {
      double bend = 0;
      for (int j = 0; j < n && curvatures.size() > 0; j++) {
        bend += curvatures.get((row * n + i) * n + j) * distance[j];
      }
      slope[i] = slopes.get(row * n + i) + bend;
      value += (slopes.get(row * n + i) + bend / 2) * distance[i];
    }
    return value;
  }

  /** The margin that is kept from a constraint at the present inputs, in its own unit. */
  public double backOff(int channel) {
    return backOff(channel, new double[probe().size()], new double[probe().size()]);
  }

  /** The margin at a scaled distance; its gradient by the distance goes to {@code slope}. */
  public double backOff(int channel, double[] distance, double[] slope) {
    int n = 1 + distance.length;
    double square = 0;
    Arrays.fill(slope, 0);
    for (int a = 0; a < n && margins.size() > 0; a++) {
      double row = margins.get((channel * n + a) * n);
      for (int i = 1; i < n; i++) {
        row += margins.get((channel * n + a) * n + i) * distance[i - 1];
      }
      square += a == 0 ? row : row * distance[a - 1];
      slope[Math.max(0, a - 1)] = row;
    }
    double margin = square > 0 ? Math.sqrt(square) : 0;
    Arrays.setAll(slope, i -> margin > 0 ? slope[i] / margin : 0);
    return margin;
  }

  public Modifiers with(Learning learnt, ValueVector newMargins) {
    return new Modifiers(form, offsets, slopes, curvatures, newMargins, exploration, learnt);
  }

  /** With other offsets and slopes. */
  public Modifiers with(double[] newOffsets, double[] newSlopes) {
    return new Modifiers(
        form,
        new ValueVector(newOffsets),
        new ValueVector(newSlopes),
        curvatures,
        margins,
        exploration,
        learning);
  }

  public Modifiers with(Exploration other) {
    return new Modifiers(form, offsets, slopes, curvatures, margins, other, learning);
  }
}
