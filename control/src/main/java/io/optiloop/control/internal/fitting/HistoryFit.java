package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.VariableScales;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.stat.StatUtils;

/**
 * A model fitted to a plant's history. The last quarter is first held out, to test the fit of the
 * rest. Parameters and advice then come from all of it.
 *
 * @param values of the problem's learnt parameters, like their standard deviations
 * @param correlations between them
 * @param structureWrong whether the data show an error that no parameter values explain
 * @param scatters one for each output
 */
public record HistoryFit(
    double[] values,
    double[] deviations,
    double[][] correlations,
    boolean structureWrong,
    boolean converged,
    List<Scatter> scatters,
    HoldOut holdOut,
    List<InputEvidence> inputs,
    Advice advice) {

  private static final double HELD_OUT = 0.25;

  /** The greatest span, in ranges of the readings. A stable plant may have been kept very still. */
  private static final double STABLE_SPAN = 100;

  private static final double UNSTABLE_SPAN = 2;

  /** The gain in deviance that shows a row's readings to answer to that row's inputs. */
  private static final double SIMULTANEOUS = 20;

  /** The last rows, in time constants, whose readings must fit the model for it to advise. */
  private static final int LATELY = 3;

  /**
   * What the fit leaves of one output's readings. The figures are NaN if it has none.
   *
   * @param used the readings that it kept
   * @param setAside those that were invalid, spikes, frozen or far from the rest
   * @param variation the standard deviation of the kept ones
   * @param noise that of the white part of their errors
   * @param wander that of the slow part
   * @param memory that part's time constant, in seconds
   */
  public record Scatter(
      long used, long setAside, double variation, double noise, double wander, double memory) {}

  /**
   * Fits the periods, which are in the order of time.
   *
   * @param steady whether the plant is to be run at a steady state, as batches are not
   * @throws BadInputException if no reading can be used
   * @throws SimulationException if the model cannot be simulated
   */
  public static HistoryFit of(ControlProblem posed, List<Period> periods, boolean steady) {
    ControlProblem problem = rescaled(posed, periods);
    Discrepancy discrepancy = new Discrepancy(problem, periods);
    WindowModel model = WindowModel.of(problem);
    List<PeriodRows> rows = aligned(problem, periods, discrepancy, model);
    long cut = cut(periods);
    List<PeriodRows> earlier =
        rows.stream()
            .filter(each -> each.first() < cut)
            .map(each -> each.head((int) Math.min(each.rows(), cut - each.first())))
            .toList();
    Calibration tested =
        new Calibration(problem, model, discrepancy, earlier, new double[problem.learnt().size()]);
    Calibration fit = new Calibration(problem, model, discrepancy, rows, tested.distances());
    if (fit.noises().isEmpty()) {
      throw new BadInputException(
          "every reading of the history is invalid or frozen. Check the measurements' units, and"
              + " their 'valid', 'noise' and 'every'.");
    }
    List<Parameter> parameters = problem.learnt();
    double[] distances = fit.distances();
    double[] weights = WindowModel.weights(parameters, distances);
    FitPosterior posterior = fit.posterior();
    int count = parameters.size();
    double[][] units = new double[count][];
    Arrays.setAll(
        units, j -> Points.moved(new double[fit.equations().point.length], j, weights[j]));
    double[] alone = fit.bestAlone();
    double[] values = Points.of(count, j -> parameters.get(j).at(alone[j]));
    Period last = periods.get(periods.size() - 1);
    VisitedRegion region = region(rows, discrepancy, last);
    List<InputEvidence> evidence =
        InputEvidence.of(problem, fit, discrepancy, region, last.conditions()[last.rows() - 1]);
    Optional<String> obstacle =
        steady
            ? obstacle(problem, fit)
            : Optional.of("Advice is for a steady state, and this experiment plans over time.");

    return new HistoryFit(
        values,
        // What a parameter bends by to cover for the structure is an error too.
        Points.of(
            count,
            j ->
                Math.hypot(
                    Math.sqrt(posterior.variance(units[j])),
                    values[j] - parameters.get(j).at(distances[j]))),
        correlations(posterior, units),
        fit.isStructureWrong(),
        fit.converged(),
        IntStream.range(0, problem.outputs().size())
            .mapToObj(o -> scatter(problem, o, periods, rows, fit))
            .toList(),
        HoldOut.of(problem, model, rows, cut, tested),
        evidence,
        obstacle
            .<Advice>map(Advice.Withheld::new)
            .orElseGet(
                () -> new Advisor(problem, fit.doubting(), discrepancy, region, last).advise()));
  }

  /** A model that runs away, or has a pole within the bounds, gives spans that mean nothing. */
  private static ControlProblem rescaled(ControlProblem problem, List<Period> periods) {
    double[] spans = problem.scales().outputs().clone();
    for (int o = 0; o < spans.length; o++) {
      double[] readings = column(periods.stream().map(Period::readings), o);
      double seen = StatUtils.percentile(readings, 90) - StatUtils.percentile(readings, 10);
      if (seen > 0) {
        spans[o] = Math.min(spans[o], seen * (problem.stable() ? STABLE_SPAN : UNSTABLE_SPAN));
      }
    }
    return problem.with(new VariableScales(spans, problem.scales().channels()));
  }

  private static double[] column(Stream<double[][]> tables, int output) {
    return tables
        .flatMap(Arrays::stream)
        .mapToDouble(row -> row[output])
        .filter(Double::isFinite)
        .toArray();
  }

  /**
   * A loop reads the plant before it moves it, while a historian's row often shows both at once.
   * That matters for an output that answers without a lag, whose jumps then tell which it is.
   */
  private static List<PeriodRows> aligned(
      ControlProblem problem, List<Period> periods, Discrepancy discrepancy, WindowModel model) {
    List<PeriodRows> before = new ArrayList<>();
    List<PeriodRows> at = new ArrayList<>();
    for (Period period : periods) {
      double[][] readings = period.believed(problem);
      before.add(PeriodRows.of(problem, period, readings, discrepancy, false));
      at.add(PeriodRows.of(problem, period, readings, discrepancy, true));
    }
    return roughness(problem, model, before) - roughness(problem, model, at) > SIMULTANEOUS
        ? at
        : before;
  }

  /** The deviance of the changes in the given model's residuals. */
  private static double roughness(
      ControlProblem problem, WindowModel model, List<PeriodRows> periods) {
    double[] nothing = new double[problem.outputs().size()];
    double[] squares = new double[nothing.length];
    int[] counts = new int[nothing.length];
    for (PeriodRows period : periods) {
      List<double[]> outputs =
          HoldOut.predict(model, period, 0, new double[problem.learnt().size()], row -> nothing);
      double[] last = Points.of(nothing.length, o -> Double.NaN);
      for (int k = 0; k < period.rows(); k++) {
        double[] residuals = Points.minus(period.kept()[k], outputs.get(k));
        for (int o = 0; o < last.length; o++) {
          if (Double.isFinite(residuals[o] - last[o])) {
            squares[o] += Math.pow(residuals[o] - last[o], 2);
            counts[o]++;
          }
          last[o] = Double.isFinite(residuals[o]) ? residuals[o] : last[o];
        }
      }
    }
    return IntStream.range(0, squares.length)
        .filter(o -> counts[o] > 0)
        .mapToDouble(
            o -> {
              double least = NoiseEstimator.LEAST_NOISE * problem.scales().outputs()[o];
              return counts[o] * Math.log(squares[o] / counts[o] + least * least);
            })
        .sum();
  }

  /** The first step that is held out. */
  private static long cut(List<Period> periods) {
    long left = (long) ((1 - HELD_OUT) * periods.stream().mapToLong(Period::rows).sum());
    int index = 0;
    while (left >= periods.get(index).rows()) {
      left -= periods.get(index++).rows();
    }
    return periods.get(index).first() + left;
  }

  private static VisitedRegion region(List<PeriodRows> rows, Discrepancy discrepancy, Period last) {
    List<double[]> felt = new ArrayList<>();
    for (PeriodRows period : rows) {
      for (int k = 0; k < period.rows(); k++) {
        if (Arrays.stream(period.kept()[k]).anyMatch(Double::isFinite)) {
          felt.add(discrepancy.felt(period.terms()[k]));
        }
      }
    }
    int end = last.rows() - 1;
    return new VisitedRegion(felt, discrepancy.signals(last.inputs()[end], last.conditions()[end]));
  }

  private static Optional<String> obstacle(ControlProblem problem, Calibration fit) {
    List<WindowModel.Span> spans =
        fit.equations().responses.stream().map(WindowModel.Response::span).toList();

    long unstable =
        spans.stream().filter(WindowModel.Span::unstable).mapToLong(WindowModel.Span::rows).sum();
    if (!problem.stable() || unstable > fit.rows() / 10) {
      return Optional.of(
          "The model does not come to rest by itself where the plant has been, so steady inputs"
              + " would not hold it. Give the plant's own controllers under 'loops'.");
    }
    if (!fit.converged()) {
      return Optional.of("The fit has not converged. Give the parameters better first values.");
    }
    PeriodRows last = spans.get(spans.size() - 1).period();
    int from = (int) Math.max(0, last.rows() - 10 - LATELY * problem.tau());
    for (int o = 0; o < problem.outputs().size(); o++) {
      if (2 * count(last.kept(), from, o) < count(last.readings(), from, o)) {
        return Optional.of(
            "At the end of the history, '%s' is far from what the rest of it shows. If the plant was shut down, leave those rows out; if it has changed, keep only the rows since."
                .formatted(problem.outputs().get(o).name()));
      }
    }
    return Optional.empty();
  }

  private static long count(double[][] readings, int from, int output) {
    return Arrays.stream(readings, from, readings.length)
        .filter(row -> !Double.isNaN(row[output]))
        .count();
  }

  private static Scatter scatter(
      ControlProblem problem,
      int output,
      List<Period> periods,
      List<PeriodRows> rows,
      Calibration fit) {
    int delay = problem.outputs().get(output).delay();
    long read =
        periods.stream()
            .mapToLong(each -> count(each.readings(), Math.min(delay, each.rows()), output))
            .sum();
    double[] kept = column(rows.stream().map(PeriodRows::kept), output);
    long used = kept.length;
    double variation = Math.sqrt(StatUtils.populationVariance(kept));
    return fit.noises().stream()
        .filter(noise -> noise.output() == output)
        .map(
            noise ->
                new Scatter(
                    used,
                    read - used,
                    variation,
                    noise.white(),
                    noise.wanderWithin(fit.rows()),
                    noise.memory() * problem.sample()))
        .findFirst()
        .orElse(new Scatter(used, read - used, variation, Double.NaN, Double.NaN, Double.NaN));
  }

  private static double[][] correlations(FitPosterior posterior, double[][] units) {
    double[][] spreads = Arrays.stream(units).map(posterior::covariances).toArray(double[][]::new);
    double[] own = Points.of(units.length, j -> Math.sqrt(Vectors.dot(units[j], spreads[j])));
    double[][] correlations = new double[units.length][];
    Arrays.setAll(
        correlations,
        i -> Points.of(units.length, j -> Vectors.dot(units[i], spreads[j]) / (own[i] * own[j])));
    return correlations;
  }
}
