package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.control.internal.solvers.GaussNewtonSolver;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Status;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.control.internal.steady.SteadyModel;
import io.optiloop.models.internal.io.Names;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Fits the model's parameters to the latest evaluation by least squares (Marchetti 2009, section
 * 2.3.1). A model without parameters gets an offset on each output instead.
 */
final class ParameterFit {
  static final String PARAMETERS_HELP =
      "The model's parameters that are fitted. Default: all of them.";

  /** A faint pull towards the model's own values settles what the measurements leave open. */
  private static final double REGULARIZATION = 1e-5;

  /** The pull where there are more parameters than measurements. */
  private static final double STRONG_REGULARIZATION = 1e-2;

  private static final double DIFFERENCE = 1e-5;

  /** Parameters keep their sign, and stay within this many e-folds of their first value. */
  private static final double TRUST_RADIUS = 7;

  private final RtoContext context;
  private final ControlProblem problem;
  private final List<String> names;
  private final double[] first;
  private final double[] weights;
  private final double[] logarithms;
  private final double pull;

  /** Takes completed keys. */
  ParameterFit(RtoContext context, @Nullable List<String> names, ByName weights) {
    this.context = context;
    this.names = Objects.requireNonNullElse(names, List.of());
    problem = context.problem();
    Map<String, Double> values = context.family().parameters();
    first =
        this.names.stream().mapToDouble(name -> Objects.requireNonNull(values.get(name))).toArray();
    double[] given = ByName.values(weights);
    double[] spans = problem.scales().outputs();
    // Only the weights' ratios matter; this size makes the pull mean the same in every problem.
    double size = Points.length(Points.of(given.length, o -> Math.sqrt(given[o]) * spans[o]));
    this.weights = Points.of(given.length, o -> size == 0 ? 0 : Math.sqrt(given[o]) / size);
    logarithms = new double[first.length];
    pull =
        first.length > Arrays.stream(given).filter(weight -> weight > 0).count()
            ? STRONG_REGULARIZATION
            : REGULARIZATION;
  }

  static List<String> names(@Nullable List<String> given, RtoContext context) {
    List<String> known = List.copyOf(context.family().parameters().keySet());
    for (String name : given == null ? known : given) {
      if (!known.contains(name)) {
        throw new SettingException(
            "parameters",
            "'"
                + name
                + "' is not a parameter of the model with a value. "
                + Names.suggest(name, known));
      }
    }
    return given == null ? known : given.stream().distinct().toList();
  }

  /** By the noise where every measurement has some; else outputs of one unit count alike. */
  static ByName weights(@Nullable ByName given, ControlProblem problem) {
    List<Output> outputs = problem.outputs();
    boolean noisy =
        outputs.stream().filter(Output::measured).allMatch(output -> output.noise() > 0);
    double[] spans = problem.scales().outputs();
    double[] sizes = spans.clone();
    for (int o = 0; o < sizes.length; o++) {
      String unit = outputs.get(o).unit();
      for (int other = 0; other < sizes.length && !unit.isEmpty(); other++) {
        if (unit.equals(outputs.get(other).unit())) {
          sizes[o] = Math.max(sizes[o], spans[other]);
        }
      }
    }
    // The measured outputs come first.
    return ByName.complete(
        "weight",
        given,
        outputs.stream().filter(Output::measured).map(Output::name).toList(),
        o -> Math.pow(noisy ? outputs.get(o).noise() : sizes[o], -2));
  }

  /** Fits, and lets the caller use the fitted model until it returns. */
  Step use(Evaluation evaluation, Function<SteadyModel, Step> user) {
    if (names.isEmpty()) {
      SteadyMap plain = SteadyMap.ofModel(problem);
      return user.apply(
          new SteadyModel(
              problem,
              (inputs, conditions, outputs, gains) -> {
                boolean found = plain.gains(inputs, conditions, outputs, gains);
                Arrays.setAll(outputs, o -> outputs[o] + evaluation.residuals()[o]);
                return found;
              }));
    }
    try (ModelFamily.Opened family = context.family().open()) {
      int count = logarithms.length;
      double[] fitted = logarithms.clone();
      Status status =
          new GaussNewtonSolver(count, weights.length + count, 1e-5, 12)
              .solve(
                  (x, residuals, jacobian) -> linearize(family, evaluation, x, residuals, jacobian),
                  fitted,
                  Points.of(count, p -> -TRUST_RADIUS),
                  Points.of(count, p -> TRUST_RADIUS));
      if (status != Status.NOT_FINITE) {
        System.arraycopy(fitted, 0, logarithms, 0, count);
      }
      return user.apply(
          new SteadyModel(
              problem,
              map(family, evaluation, logarithms).orElseGet(() -> SteadyMap.ofModel(problem))));
    }
  }

  private Optional<SteadyMap> map(ModelFamily.Opened family, Evaluation evaluation, double[] x) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (int p = 0; p < x.length; p++) {
      values.put(names.get(p), first[p] == 0 ? x[p] : first[p] * Math.exp(x[p]));
    }
    return family
        .with(
            values,
            problem.modelInputs(problem.unscale(evaluation.point()), evaluation.conditions()))
        .map(model -> SteadyMap.of(problem, model.predictor()));
  }

  private Optional<double[]> errors(ModelFamily.Opened family, Evaluation evaluation, double[] x) {
    double[] outputs = new double[problem.outputs().size()];
    double[] inputs = problem.unscale(evaluation.point());
    double[] measured = evaluation.outputs();
    return map(family, evaluation, x)
        .filter(map -> map.outputs(inputs, evaluation.conditions(), outputs))
        .map(map -> Points.of(weights.length, o -> weights[o] * (outputs[o] - measured[o])));
  }

  private boolean linearize(
      ModelFamily.Opened family,
      Evaluation evaluation,
      double[] x,
      double[] residuals,
      double[] jacobian) {
    double[] here = errors(family, evaluation, x).orElse(null);
    if (here == null) {
      return false;
    }
    System.arraycopy(here, 0, residuals, 0, here.length);
    for (int p = 0; p < x.length; p++) {
      double[] moved = errors(family, evaluation, Points.moved(x, p, DIFFERENCE)).orElse(here);
      for (int o = 0; o < here.length; o++) {
        jacobian[o * x.length + p] = (moved[o] - here[o]) / DIFFERENCE;
      }
      residuals[here.length + p] = pull * x[p];
      jacobian[(here.length + p) * x.length + p] = pull;
    }
    return true;
  }
}
