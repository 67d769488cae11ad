package io.optiloop.control.internal.adaptation;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Transient Modifier Adaptation as printed (Oliveira-Silva's thesis, equations 4.4 to 4.8), and its
 * variant TMAm (section 4.2). A change over one sample is regressed on the last move, that move's
 * quadratic terms and the extrapolated free response.
 */
final class PublishedTma implements ModifierEstimator {
  private static final double[] BACKWARD_DIFFERENCE = {11 / 6.0, -18 / 6.0, 9 / 6.0, -2 / 6.0};

  private final TmaSettings settings;
  private final ControlProblem problem;
  private final PublishedModifiers modifiers;
  private final ModifierBuilder atHorizon;
  private final ModifierBuilder afterOneSample;
  private final int inputs;
  private final double[][] coefficients;

  /** The latest measured values, the newest first. */
  private final List<double[]> past = new ArrayList<>();

  private double[] lastInputs;

  PublishedTma(TmaSettings settings, AdaptationContext context) {
    this.settings = settings;
    problem = context.problem();
    modifiers =
        new PublishedModifiers(
            context, settings.gain(), settings.initial(), settings.probe(context.loop(0)));
    atHorizon = new ModifierBuilder(context);
    afterOneSample =
        new ModifierBuilder(
            new AdaptationContext(
                problem, context.form(), 1, 0, context.moveWeights(), context.truth()));
    inputs = modifiers.inputs;
    coefficients = new double[modifiers.rows][inputs + inputs * (inputs + 1) / 2 + 1];
    lastInputs = problem.startInputs();
  }

  @Override
  public Modifiers adapt(Observation seen, Estimate estimate) {
    atHorizon.follow(seen, estimate);
    afterOneSample.follow(seen, estimate);
    // TMAm adds the steady gain less the one-sample gain, which leaves the latter to subtract.
    ModifierBuilder reference =
        settings.form() == TmaSettings.Form.TMAM ? afterOneSample : atHorizon;
    Optional<double[]> gains =
        reference.outlook(seen, estimate).map(outputs -> reference.inForm(seen, outputs).gains());
    double[] measured = modifiers.measured(seen, estimate);
    double[] slopes = modifiers.slopes.clone();
    for (int row = 0; row < modifiers.rows && gains.isPresent(); row++) {
      double[] theta = coefficients[row];
      if (past.size() == BACKWARD_DIFFERENCE.length) {
        settings.update(
            theta, regressor(row, seen.inputs().toArray()), measured[row] - past.get(0)[row]);
      } else {
        theta[theta.length - 1] = 1;
        for (int i = 0; i < inputs; i++) {
          theta[i] = gains.get()[row * inputs + i] + slopes[row * inputs + i];
        }
      }
      for (int i = 0; i < inputs; i++) {
        slopes[row * inputs + i] = theta[i] - gains.get()[row * inputs + i];
      }
    }
    past.add(0, measured);
    past.subList(Math.min(past.size(), BACKWARD_DIFFERENCE.length), past.size()).clear();
    lastInputs = seen.inputs().toArray();
    return modifiers.filter(seen, estimate, measured, slopes);
  }

  private double[] regressor(int row, double[] applied) {
    double[] regressor = new double[coefficients[row].length];
    int next = inputs;
    for (int i = 0; i < inputs; i++) {
      regressor[i] = applied[i] - lastInputs[i];
      for (int j = 0; j <= i; j++) {
        regressor[next++] = regressor[i] * regressor[j] * (i == j ? 0.5 : 1);
      }
    }
    for (int back = 0;
        back < past.size() && Objects.requireNonNull(settings.timeDerivative());
        back++) {
      regressor[next] += BACKWARD_DIFFERENCE[back] * past.get(back)[row];
    }
    return regressor;
  }
}
