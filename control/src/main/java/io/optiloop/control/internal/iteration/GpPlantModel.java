package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.SteadyModel;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The model with a Gaussian process on the residual of each measured output. */
final class GpPlantModel {
  /** The evidence, as a logarithm, at which a surprise is put down to a change in the plant. */
  private static final double CHANGED = 12;

  /** A disturbance that changes by half its size counts like an input over its range. */
  private static final double DISTURBANCE_SCALE = 2;

  /** Keeps a standard deviation's slope finite at an evaluated point; in spans. */
  private static final double SMOOTHING = 1e-5;

  /** The channels' means, and their standard deviations. */
  record Prediction(ValueAndJacobian means, ValueAndJacobian deviations) {}

  private final RtoContext context;
  private final SteadyModel model;
  private final double[] spans;
  private final int inputs;
  private final int measured;
  private GpTrainingSet sites = new GpTrainingSet(List.of());
  private List<SteadyProcess> processes = List.of();
  private long added;

  GpPlantModel(RtoContext context, SteadyModel model) {
    this.context = context;
    this.model = model;
    spans = context.problem().scales().outputs();
    inputs = context.problem().inputs().size();
    // The measured outputs come first.
    measured = (int) context.problem().outputs().stream().filter(Output::measured).count();
  }

  /** Returns whether the evaluation shows that the plant has changed. */
  boolean add(Evaluation evaluation) {
    double[] place = place(evaluation.point(), evaluation.conditions());
    double[] residuals = Points.of(measured, o -> evaluation.residuals()[o] / spans[o]);
    boolean surprised =
        IntStream.range(0, processes.size()).anyMatch(o -> surprises(o, place, residuals[o]));
    // Shapes settle, so in a long run they are searched now and then.
    boolean searches = surprised || ++added < 30 || added % 5 == 0;
    GpTrainingSet same = sites.with(new GpTrainingSet.Site(place, sites.era(), residuals, 1));
    List<SteadyProcess> continued = learn(same, searches);
    if (surprised) {
      GpTrainingSet other =
          sites.with(new GpTrainingSet.Site(place, sites.era() + 1, residuals, 1));
      List<SteadyProcess> begun = learn(other, true);
      if (evidence(begun) > evidence(continued) + CHANGED) {
        sites = other;
        processes = begun;
        return true;
      }
    }
    sites = same;
    processes = continued;
    return false;
  }

  private boolean surprises(int output, double[] place, double residual) {
    SteadyProcess process = processes.get(output);
    SteadyProcess.Belief belief = process.at(place, inputs);
    double scatter = Math.hypot(noise(output), process.shape().floor());
    return Math.pow(residual - belief.mean(), 2) > 16 * (belief.variance() + scatter * scatter);
  }

  private static double evidence(List<SteadyProcess> processes) {
    return processes.stream().mapToDouble(SteadyProcess::evidence).sum();
  }

  private List<SteadyProcess> learn(GpTrainingSet data, boolean searches) {
    return IntStream.range(0, measured)
        .mapToObj(
            o -> {
              SteadyProcess.Shape last =
                  processes.isEmpty() ? SteadyProcess.Shape.USUAL : processes.get(o).shape();
              return searches
                  ? SteadyProcess.fit(data, o, noise(o), last)
                  : new SteadyProcess(data, o, noise(o), last);
            })
        .toList();
  }

  private double noise(int output) {
    return context.noise(output) / spans[output];
  }

  private double[] place(double[] point, double[] conditions) {
    List<ExogenousSignal> all = context.problem().conditions();
    return DoubleStream.concat(
            Arrays.stream(point),
            IntStream.range(0, conditions.length)
                .filter(c -> all.get(c).kind() == ExogenousSignal.Kind.MEASURED)
                .mapToDouble(
                    c ->
                        DISTURBANCE_SCALE
                            * conditions[c]
                            / (all.get(c).start() == 0 ? 1 : all.get(c).start())))
        .toArray();
  }

  /** The scaled inputs that have been evaluated since the plant last changed. */
  List<double[]> visited() {
    return sites.all().stream()
        .filter(site -> site.era() == sites.era())
        .map(site -> Arrays.copyOf(site.place(), inputs))
        .toList();
  }

  private List<SteadyProcess.Belief> beliefs(double[] point, double[] conditions) {
    double[] place = place(point, conditions);
    return processes.stream().map(process -> process.at(place, inputs)).toList();
  }

  /** The expected residuals of all outputs. */
  ValueAndJacobian residuals(double[] point, double[] conditions) {
    return residuals(beliefs(point, conditions));
  }

  private ValueAndJacobian residuals(List<SteadyProcess.Belief> beliefs) {
    return new ValueAndJacobian(
        Points.of(spans.length, o -> o < measured ? spans[o] * beliefs.get(o).mean() : 0),
        Points.of(
            spans.length * inputs,
            k ->
                k / inputs < measured
                    ? spans[k / inputs] * beliefs.get(k / inputs).meanSlopes()[k % inputs]
                    : 0));
  }

  /**
   * The channels at a point.
   *
   * @param influences see {@link #influences}; held fixed, so that the slopes are exact
   */
  Optional<Prediction> prediction(double[] point, double[] conditions, double[][] influences) {
    List<SteadyProcess.Belief> beliefs = beliefs(point, conditions);
    double[] channelSpans = context.problem().scales().channels();
    double[] deviations = new double[influences.length];
    double[] slopes = new double[deviations.length * inputs];
    for (int c = 0; c < deviations.length; c++) {
      double least = SMOOTHING * channelSpans[c];
      double variance = least * least;
      double[] slope = new double[inputs];
      for (int o = 0; o < measured; o++) {
        double weight = influences[c][o] * influences[c][o];
        variance += weight * beliefs.get(o).variance();
        slope = Points.along(slope, weight, beliefs.get(o).varianceSlopes());
      }
      deviations[c] = Math.sqrt(variance) - least;
      for (int i = 0; i < inputs; i++) {
        slopes[c * inputs + i] = slope[i] / (2 * Math.sqrt(variance));
      }
    }
    return model
        .outputs(point, conditions)
        .map(outputs -> model.channels(point, outputs.plus(residuals(beliefs)), conditions))
        .filter(ValueAndJacobian::finite)
        .map(means -> new Prediction(means, new ValueAndJacobian(deviations, slopes)));
  }

  /** What a span of each measured output does to each channel, at an evaluation. */
  double[][] influences(Evaluation evaluation, double[] conditions) {
    double[][] influences =
        new double[model.channels(evaluation.point(), evaluation.outputs(), conditions).length][];
    Arrays.setAll(influences, c -> Points.of(measured, o -> model.byOutput(c, o) * spans[o]));
    return influences;
  }
}
