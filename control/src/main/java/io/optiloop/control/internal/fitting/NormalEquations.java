package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The least-squares problem of some outputs, linearized and whitened, with each window's start
 * eliminated. The unknowns are the parameters' distances, and then each output's coefficients of
 * the {@link Discrepancy}, in spans. Matrices are lower triangles, whose last row is the
 * residual's.
 */
final class NormalEquations {
  /** Keeps rounding from making a matrix singular where readings are exact. */
  private static final double RIDGE = 1e-13;

  /**
   * The solution under a Gaussian prior round zero.
   *
   * @param factor the Cholesky factor of the posterior precision
   * @param least the sum of squares after the step, priors included
   * @param occam the logarithm of the posterior precision's determinant over the prior's
   * @param fitted about how many unknowns the data determine
   */
  record Step(double[] change, double[] factor, double least, double occam, double fitted) {
    /** Minus twice the logarithm of the marginal likelihood, but for the noise's own term. */
    double deviance() {
      return least + occam;
    }
  }

  private interface RowReader {
    void read(int sample, double[] row);
  }

  final List<WindowModel.Response> responses;
  final List<ResidualNoise> noises;
  final double[] point;
  private final int parameters;
  private final int terms;
  private final int size;
  private final double[][] reduced;

  /** For each window, the columns of the Cholesky factor that belong to its start. */
  private final List<double[][]> eliminated = new ArrayList<>();

  private double squares;
  private double logVariances;
  private double startsOccam;
  private double startsFitted;
  private int count;

  NormalEquations(
      List<WindowModel.Response> responses, List<ResidualNoise> noises, double[] point) {
    this.responses = responses;
    this.noises = noises;
    this.point = point;
    size = point.length;
    terms = responses.get(0).span().period().terms()[0].length;
    parameters = size - terms * noises.size();
    reduced = triangle(size + 1);
    responses.forEach(this::add);
  }

  private static double[][] triangle(int n) {
    double[][] rows = new double[n][];
    Arrays.setAll(rows, i -> new double[i + 1]);
    return rows;
  }

  private void add(WindowModel.Response response) {
    int open = response.shift().length;
    double[][] whole = triangle(open + size + 1);
    for (int s = 0; s < noises.size(); s++) {
      int[] places = places(open, s);
      double[][] own = triangle(places.length);
      logVariances +=
          whitened(
                  response,
                  s,
                  (sample, row) -> {
                    count++;
                    for (int i = 0; i < row.length; i++) {
                      Vectors.add(row[i], row, 0, own[i], 0, i + 1);
                    }
                  })
              .logVariances();
      for (int i = 0; i < places.length; i++) {
        for (int j = 0; j <= i; j++) {
          whole[places[i]][places[j]] += own[i][j];
        }
      }
    }
    double[] last = whole[open + size];
    for (int j = 0; j < open; j++) {
      whole[j][j] += 1 + RIDGE * whole[j][j];
      last[j] -= response.shift()[j];
      last[open + size] += response.shift()[j] * response.shift()[j];
    }
    squares += last[open + size];
    eliminated.add(eliminate(whole, open));
    for (int i = 0; i <= size; i++) {
      Vectors.add(1, whole[open + i], open, reduced[i], 0, i + 1);
    }
  }

  private double[][] eliminate(double[][] whole, int open) {
    double[][] columns = new double[open][whole.length];
    for (int j = 0; j < open; j++) {
      double pivot = Math.max(1, whole[j][j]);
      startsOccam += Math.log(pivot);
      startsFitted += 1 - 1 / pivot;
      double[] column = columns[j];
      column[j] = Math.sqrt(pivot);
      for (int i = j + 1; i < whole.length; i++) {
        column[i] = whole[i][j] / column[j];
        Vectors.add(-column[i], column, j + 1, whole[i], j + 1, i - j);
      }
    }
    return columns;
  }

  /** Where the entries of one output's row stand among a window's unknowns. */
  private int[] places(int open, int noise) {
    int shared = open + parameters;
    return IntStream.rangeClosed(0, shared + terms)
        .map(c -> c < shared ? c : c < shared + terms ? c + noise * terms : open + size)
        .toArray();
  }

  /** The slopes of an output at a sample, and then the residual of a reading. */
  private void fill(WindowModel.Response response, int noise, int k, double reading, double[] row) {
    ResidualNoise own = noises.get(noise);
    double[] slopes = response.slopes()[k][own.output()];
    double[] values = response.span().period().terms()[response.span().from() + k];
    System.arraycopy(slopes, 0, row, 0, slopes.length);
    double residual = reading - response.outputs()[k][own.output()];
    for (int t = 0; t < terms; t++) {
      row[slopes.length + t] = own.span() * values[t];
      residual -= row[slopes.length + t] * point[parameters + noise * terms + t];
    }
    row[row.length - 1] = residual;
  }

  private ResidualNoise.Whitener whitened(
      WindowModel.Response response, int noise, RowReader reader) {
    WindowModel.Span span = response.span();
    double[] row = new double[response.shift().length + parameters + terms + 1];
    ResidualNoise.Whitener whitener = noises.get(noise).new Whitener(row.length);
    for (int k = 0; k < span.rows(); k++) {
      double reading = span.period().kept()[span.from() + k][noises.get(noise).output()];
      if (!Double.isNaN(reading)) {
        fill(response, noise, k, reading, row);
        whitener.whiten(k, row);
        reader.read(k, row);
      }
    }
    return whitener;
  }

  int readings() {
    return count;
  }

  double logVariances() {
    return logVariances;
  }

  /** The sum of squares at the point itself, priors included. */
  double cost(double[] precisions) {
    return squares + Vectors.dot(precisions, Points.of(size, i -> point[i] * point[i]));
  }

  /** The logarithm of the determinant that integrating the starts out adds to the deviance. */
  double startsOccam() {
    return startsOccam;
  }

  Step solve(double[] precisions) {
    return solve(precisions, new BitSet(), new double[size]);
  }

  /** The held unknowns do not move. The tilt is the slope of a further cost, which is zero here. */
  Step solve(double[] precisions, BitSet held, double[] tilt) {
    double[] factor = new double[size * size];
    double[] change =
        Points.of(size, i -> reduced[size][i] - precisions[i] * point[i] - tilt[i] / 2);
    held.stream().forEach(i -> change[i] = 0);
    double ridge = RIDGE;
    do {
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < i; j++) {
          factor[i * size + j] = held.get(i) || held.get(j) ? 0 : reduced[i][j];
        }
        factor[i * size + i] = Math.abs(reduced[i][i]) * (1 + ridge) + precisions[i] * (1 + ridge);
      }
      ridge *= 100;
    } while (!Cholesky.factor(factor, size) && Double.isFinite(ridge));
    Cholesky.forward(factor, size, change);
    double least = cost(precisions) - squares + reduced[size][size] - Vectors.dot(change, change);
    Cholesky.backward(factor, size, change);
    double occam = startsOccam;
    double fitted = startsFitted;
    for (int i = 0; i < size; i++) {
      double narrowed = factor[i * size + i] * factor[i * size + i] / precisions[i];
      occam += Math.log(narrowed);
      fitted += 1 - 1 / narrowed;
    }
    return new Step(change, factor, Math.max(0, least), occam, fitted);
  }

  /** How a window's start changes with a step. */
  double[] startChange(int window, Step step) {
    double[][] columns = eliminated.get(window);
    int open = columns.length;
    double[] all = new double[open + size];
    System.arraycopy(step.change, 0, all, open, size);
    for (int j = open - 1; j >= 0; j--) {
      all[j] =
          (columns[j][open + size] - Vectors.dot(columns[j], all, open + size)) / columns[j][j];
    }
    return Arrays.copyOf(all, open);
  }

  /** What a step leaves of each reading of an output in a window, outliers included. */
  double[] residuals(int window, int noise, Step step) {
    WindowModel.Response response = responses.get(window);
    WindowModel.Span span = response.span();
    double[] starts = startChange(window, step);
    int[] places = places(starts.length, noise);
    double[] change =
        Points.of(
            places.length - 1,
            c -> c < starts.length ? starts[c] : step.change[places[c] - starts.length]);
    double[] row = new double[places.length];
    return Points.of(
        span.rows(),
        k -> {
          double[] readings = span.period().readings()[span.from() + k];
          fill(response, noise, k, readings[noises.get(noise).output()], row);
          return row[change.length] - Vectors.dot(change, row, change.length);
        });
  }

  /** An output's wander as it is expected so many samples after the last window. */
  double wander(int noise, double later) {
    WindowModel.Response last = responses.get(responses.size() - 1);
    return whitened(last, noise, (sample, row) -> {})
        .expected(last.shift().length + parameters + terms, last.span().rows() + later);
  }

  /** The gradient of the likelihood from each of so many equal parts of the time. */
  double[][] scores(int parts) {
    double[][] scores = new double[parts][size];
    long total = responses.stream().mapToLong(each -> each.span().rows()).sum();
    long passed = 0;
    for (int w = 0; w < responses.size(); w++) {
      WindowModel.Response response = responses.get(w);
      double[][] columns = eliminated.get(w);
      double[][] own = new double[parts][columns.length + size];
      long before = passed;
      for (int s = 0; s < noises.size(); s++) {
        int[] places = places(columns.length, s);
        whitened(
            response,
            s,
            (sample, row) -> {
              double[] score = own[(int) ((before + sample) * parts / total)];
              for (int c = 0; c + 1 < row.length; c++) {
                score[places[c]] += row[c] * row[row.length - 1];
              }
            });
      }
      for (int part = 0; part < parts; part++) {
        for (int j = 0; j < columns.length; j++) {
          Vectors.add(-own[part][j] / columns[j][j], columns[j], 0, own[part], 0, own[part].length);
        }
        Vectors.add(1, own[part], columns.length, scores[part], 0, size);
      }
      passed += response.span().rows();
    }
    return scores;
  }
}
