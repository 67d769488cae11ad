package io.optiloop.control.internal.problem;

import io.optiloop.models.internal.ode.OdeModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Chooses which parameters the data can identify, and how uncertain each is at first. */
public final class ParameterPriors {
  /** What an engineer's rate constant or heat transfer coefficient is typically off by. */
  public static final double RELATIVE = 0.3;

  /**
   * One standard deviation moves no output by more than this many spans. A model that is off by
   * more, as by 30% of an activation energy, would not have been put to use.
   */
  private static final double LARGEST_EFFECT = 2;

  /** The effect that is given to a parameter of zero, which has no size of its own. */
  private static final double EFFECT_OF_ZERO = 0.1;

  /** An effect under this share of the noise would take 10,000 samples to show. */
  private static final double SMALLEST_EFFECT = 0.01;

  /** Bounds the cost of a sample; those with the largest effects are kept. */
  private static final int MAX_LEARNT = 30;

  private static final int LONGEST_STEP_TEST = 10;

  private ParameterPriors() {}

  /** The problem with a prior for each parameter whose deviation is NaN. */
  public static ControlProblem complete(ControlProblem problem) {
    List<Parameter> all = new ArrayList<>(problem.parameters());
    Map<Double, List<Integer>> byEffect = new TreeMap<>(Comparator.reverseOrder());
    int[] open =
        IntStream.range(0, all.size()).filter(j -> Double.isNaN(all.get(j).deviation())).toArray();
    double[][] largest = largestGains(problem, Arrays.stream(open).mapToObj(all::get).toList());
    for (int c = 0; c < open.length; c++) {
      int j = open[c];
      Parameter parameter = all.get(j);
      double[] gains = largest[c];
      double inSpans = 0;
      double inNoise = 0;
      for (int o = 0; o < gains.length; o++) {
        Output output = problem.outputs().get(o);
        double span = problem.scales().outputs()[o];
        inSpans = Math.max(inSpans, output.measured() ? gains[o] / span : 0);
        inNoise =
            Math.max(inNoise, output.measured() ? gains[o] / (output.noise() + 1e-4 * span) : 0);
      }
      double deviation =
          parameter.value() == 0
              ? EFFECT_OF_ZERO / inSpans
              : Math.min(RELATIVE * Math.abs(parameter.value()), LARGEST_EFFECT / inSpans);
      boolean shows = Double.isFinite(deviation) && deviation * inNoise > SMALLEST_EFFECT;
      all.set(j, parameter.with(shows ? deviation : 0));
      byEffect.computeIfAbsent(shows ? deviation * inSpans : 0, effect -> new ArrayList<>()).add(j);
    }
    byEffect.values().stream()
        .flatMap(List::stream)
        .skip(MAX_LEARNT)
        .forEach(j -> all.set(j, all.get(j).with(0)));
    return problem.with(List.copyOf(all));
  }

  /**
   * By how much each output follows each parameter: at rest if it can rest, and after a step in all
   * inputs.
   */
  private static double[][] largestGains(ControlProblem problem, List<Parameter> parameters) {
    double[][] largest = new double[parameters.size()][problem.outputs().size()];
    if (parameters.isEmpty() || !(problem.model() instanceof OdeModel)) {
      return largest;
    }
    OpenLoopTrajectory course =
        OpenLoopTrajectory.of(problem, parameters.stream().mapToInt(Parameter::index).toArray());
    double[] inputs = problem.startInputs();
    double[] weights =
        parameters.stream()
            .mapToDouble(each -> each.value() == 0 ? 1 : Math.abs(each.value()))
            .toArray();
    double[] vector = problem.modelInputs(inputs, problem.startConditions());
    Optional<OpenLoopTrajectory.Point> point = course.start(vector, weights, problem.stable());
    for (int i = 0; i < inputs.length; i++) {
      Input input = problem.inputs().get(i);
      vector[i] += (input.scale(inputs[i]) > 0.5 ? -0.2 : 0.2) * input.range();
    }
    for (int k = 0; k <= LONGEST_STEP_TEST && point.isPresent(); k++) {
      double[][] slopes = point.get().sensitivities();
      for (int c = 0; c < weights.length; c++) {
        for (int o = 0; o < slopes.length; o++) {
          largest[c][o] = Math.max(largest[c][o], Math.abs(slopes[o][c]) / weights[c]);
        }
      }
      point = course.advance(point.get(), vector, weights);
    }
    return largest;
  }
}
