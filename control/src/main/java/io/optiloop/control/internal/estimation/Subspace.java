package io.optiloop.control.internal.estimation;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.internal.ode.ObservableStates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The coordinates in which the MHE corrects the state, or the drift. A small model has one for each
 * state. A large one has only those that its outputs show (Solonen et al. 2016). A change of one in
 * any of them is about a typical size.
 */
final class Subspace {
  final int size;

  /** Whether there is one for each state. */
  final boolean whole;

  /** For each coordinate, the change that it makes, and the weights on a vector that give it. */
  final double[][] directions;

  final double[][] weights;

  private final double[] min;
  private final double[] max;

  private Subspace(
      double[][] directions, double[][] weights, double[] min, double[] max, boolean whole) {
    size = directions.length;
    this.directions = directions;
    this.weights = weights;
    this.min = min;
    this.max = max;
    this.whole = whole;
  }

  /**
   * The coordinates are independent under the given variances.
   *
   * @param observable sums of the states; none to correct each state by itself
   */
  static Subspace of(
      List<double[]> observable, double[] typical, double[] variances, double[] min, double[] max) {
    int n = typical.length;
    List<double[]> rows = new ArrayList<>();
    double[] deviations = Points.of(n, i -> Math.sqrt(variances[i]));
    observable.forEach(row -> ObservableStates.append(rows, row.clone(), deviations));
    boolean whole = rows.isEmpty();
    double[][] directions = new double[whole ? n : rows.size()][n];
    double[][] weights = new double[directions.length][n];
    for (int k = 0; k < directions.length; k++) {
      if (whole) {
        directions[k][k] = typical[k];
        weights[k][k] = 1 / typical[k];
      } else {
        double[] row = rows.get(k);
        double largest = Vectors.largest(Points.of(n, i -> variances[i] * row[i] / typical[i]), n);
        Arrays.setAll(directions[k], i -> variances[i] * row[i] / largest);
        Arrays.setAll(weights[k], i -> row[i] * largest);
      }
    }
    return new Subspace(directions, weights, min, max, whole);
  }

  double[] coordinates(double[] vector) {
    return Points.of(size, k -> Vectors.dot(weights[k], vector));
  }

  /** The part of a vector that the coordinates do not reach. */
  double[] remainder(double[] vector) {
    double[] rest = whole ? new double[vector.length] : vector.clone();
    for (int k = 0; k < size && !whole; k++) {
      Vectors.add(-Vectors.dot(weights[k], vector), directions[k], 0, rest, 0, rest.length);
    }
    return rest;
  }

  /** Of the coordinates, from those of the vector's entries. */
  double[] variances(double[] ofEntries) {
    return Points.of(
        size,
        k ->
            Vectors.dot(
                Points.of(ofEntries.length, i -> weights[k][i] * weights[k][i]), ofEntries));
  }

  double lower(int coordinate) {
    return whole ? min[coordinate] / directions[coordinate][coordinate] : Double.NEGATIVE_INFINITY;
  }

  double upper(int coordinate) {
    return whole ? max[coordinate] / directions[coordinate][coordinate] : Double.POSITIVE_INFINITY;
  }

  /**
   * Adds the coordinates from {@code x[from]} to a remainder, and returns the result's derivatives
   * by them. Where a bound is not one on a coordinate, its entry stops there.
   */
  double[][] addTo(double[] vector, double[] x, int from) {
    for (int k = 0; k < size; k++) {
      Vectors.add(x[from + k], directions[k], 0, vector, 0, vector.length);
    }
    double[][] slopes = directions;
    for (int i = 0; i < vector.length && !whole; i++) {
      if (vector[i] < min[i] || vector[i] > max[i]) {
        vector[i] = Vectors.clamp(vector[i], min[i], max[i]);
        slopes =
            slopes == directions
                ? Arrays.stream(slopes).map(double[]::clone).toArray(double[][]::new)
                : slopes;
        for (double[] slope : slopes) {
          slope[i] = 0;
        }
      }
    }
    return slopes;
  }
}
