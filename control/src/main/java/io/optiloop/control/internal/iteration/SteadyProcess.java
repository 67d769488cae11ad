package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One output's steady residual as a Gaussian process with a squared-exponential kernel and an
 * unknown mean (Rasmussen and Williams 2006, algorithm 2.1). All is in spans. Immutable.
 */
final class SteadyProcess {
  /**
   * The kernel's settings.
   *
   * @param floor the scatter that the declared noise does not explain
   */
  record Shape(double length, double size, double floor) {
    static final Shape USUAL = new Shape(1, 0.4, FLOORS[0]);

    /** Log-normal round the usual length and size, which is all there is to go by at first. */
    double logPrior() {
      return -Math.pow(Math.log(length / 0.8) / 0.7, 2) / 2
          - Math.pow(Math.log(size / 0.5) / 1.3, 2) / 2
          - (floor > FLOORS[0] ? 3 : 0);
    }
  }

  /** The posterior at a place, with slopes by the inputs. */
  record Belief(double mean, double[] meanSlopes, double variance, double[] varianceSlopes) {}

  private static final double[] LENGTHS = {0.2, 0.35, 0.6, 1, 1.7, 3};
  private static final double[] SIZES = {1e-4, 3e-3, 0.02, 0.06, 0.15, 0.4, 1, 3, 10, 40};
  private static final double[] FLOORS = {1e-5, 3e-4, 3e-3, 0.02};

  /** The prior variance of the mean. */
  private static final double OFFSET = 4;

  private final List<GpTrainingSet.Site> sites;
  private final int era;
  private final Shape shape;
  private final double[] factor;
  private final double[] weights;
  private final double evidence;

  SteadyProcess(GpTrainingSet sites, int output, double noise, Shape shape) {
    this(sites, output, noise, shape, correlations(sites, shape.length));
  }

  private SteadyProcess(
      GpTrainingSet data, int output, double noise, Shape shape, double[] correlations) {
    sites = data.all();
    era = data.era();
    this.shape = shape;
    int n = sites.size();
    double variance = shape.size * shape.size;
    factor = Points.of(n * n, k -> OFFSET + variance * correlations[k]);
    for (int a = 0; a < n; a++) {
      factor[a * (n + 1)] +=
          noise * noise / sites.get(a).count() + shape.floor * shape.floor + 1e-11 * variance;
    }
    double[] residuals = Points.of(n, a -> sites.get(a).residuals()[output]);
    weights = residuals.clone();
    if (Cholesky.factor(factor, n)) {
      Cholesky.solve(factor, n, weights);
      evidence =
          shape.logPrior()
              - Vectors.dot(residuals, weights) / 2
              - IntStream.range(0, n).mapToDouble(a -> Math.log(factor[a * (n + 1)])).sum();
    } else {
      evidence = Double.NEGATIVE_INFINITY;
    }
  }

  private static double[] correlations(GpTrainingSet data, double length) {
    List<GpTrainingSet.Site> sites = data.all();
    int n = sites.size();
    double[] lower = new double[n * n];
    for (int a = 0; a < n; a++) {
      for (int b = 0; b <= a; b++) {
        lower[a * n + b] =
            sites.get(a).correlation(sites.get(b).place(), sites.get(b).era(), length);
      }
    }
    return lower;
  }

  /** The most probable shape: length and size at the last floor, and then the floor. */
  static SteadyProcess fit(GpTrainingSet sites, int output, double noise, Shape last) {
    SteadyProcess best = new SteadyProcess(sites, output, noise, last);
    for (double length : LENGTHS) {
      double[] correlations = correlations(sites, length);
      for (double size : SIZES) {
        Shape tried = new Shape(length, size, last.floor);
        best = best.or(new SteadyProcess(sites, output, noise, tried, correlations));
      }
    }
    for (Shape shape : List.of(best.shape, last)) {
      for (double floor : FLOORS) {
        Shape tried = new Shape(shape.length, shape.size, floor);
        best = best.or(new SteadyProcess(sites, output, noise, tried));
      }
    }
    return best;
  }

  private SteadyProcess or(SteadyProcess other) {
    return other.evidence > evidence ? other : this;
  }

  Shape shape() {
    return shape;
  }

  /** The logarithm of the marginal likelihood times the shape's prior, less a constant. */
  double evidence() {
    return evidence;
  }

  /** For the plant as it is now. */
  Belief at(double[] place, int inputs) {
    int n = sites.size();
    double variance = shape.size * shape.size;
    double[] varying =
        Points.of(n, a -> variance * sites.get(a).correlation(place, era, shape.length));
    double[] covariances = Points.of(n, a -> OFFSET + varying[a]);
    double[] solved = covariances.clone();
    Cholesky.solve(factor, n, solved);
    double[] meanSlopes = new double[inputs];
    double[] varianceSlopes = new double[inputs];
    for (int a = 0; a < n; a++) {
      for (int i = 0; i < inputs; i++) {
        double slope =
            varying[a] * (sites.get(a).place()[i] - place[i]) / (shape.length * shape.length);
        meanSlopes[i] += weights[a] * slope;
        varianceSlopes[i] -= 2 * solved[a] * slope;
      }
    }
    return new Belief(
        Vectors.dot(covariances, weights),
        meanSlopes,
        Math.max(0, OFFSET + variance - Vectors.dot(covariances, solved)),
        varianceSlopes);
  }
}
