package io.optiloop.control.internal.adaptation;

import io.optiloop.control.Adaptation;
import java.util.Arrays;
import java.util.Objects;

/**
 * Transient Modifier Adaptation on the open-loop residual: normalized least mean squares on the
 * changes of the residual and of the lagged inputs.
 */
final class SettledTma implements Adaptation {
  private final TmaSettings settings;
  private final LaggedInputs lagged;
  private final SquareProbe probe;
  private final int inputs;
  private final int size;
  private final int stride;
  private final double[][] coefficients;
  private final double[][] gradients;
  private final double[][] lastRegressors;
  private final double[] lastResiduals;
  private final long[] due;

  SettledTma(TmaSettings settings, Loop loop) {
    this.settings = settings;
    lagged = new LaggedInputs(loop);
    probe = settings.probe(loop);
    inputs = loop.inputs();
    size = Objects.requireNonNull(settings.timeDerivative()) ? 3 * inputs : inputs;
    // Changes over a small part of a time constant would drown in sigma and in noise.
    stride = Math.max(1, probe.hold() / 2);
    coefficients = new double[loop.outputs()][size];
    gradients = new double[loop.outputs()][inputs];
    lastRegressors = new double[loop.outputs()][size];
    lastResiduals = new double[loop.outputs()];
    due = new long[loop.outputs()];
  }

  @Override
  public Mismatch learn(Sample sample) {
    double[] regressor = lagged.next(sample.inputs());
    double[] values = new double[due.length];
    for (int o = 0; o < values.length; o++) {
      if (sample.step() >= due[o] && !Double.isNaN(sample.residuals()[o])) {
        if (due[o] > 0) {
          update(o, regressor, sample.residuals()[o]);
        }
        lastRegressors[o] = regressor;
        lastResiduals[o] = sample.residuals()[o];
        due[o] = sample.step() + stride;
      }
      values[o] = lastResiduals[o];
      for (int i = 0; i < size; i++) {
        values[o] +=
            coefficients[o][i]
                * ((i < inputs ? sample.operatingPoint()[i] : 0) - lastRegressors[o][i]);
      }
    }
    return new Mismatch(
        values,
        Arrays.stream(gradients).map(double[]::clone).toArray(double[][]::new),
        probe.at(sample.step(), inputs));
  }

  private void update(int output, double[] regressor, double residual) {
    double[] change = new double[size];
    Arrays.setAll(change, i -> regressor[i] - lastRegressors[output][i]);
    settings.update(coefficients[output], change, residual - lastResiduals[output]);
    double gain = Objects.requireNonNull(settings.gain());
    for (int i = 0; i < inputs; i++) {
      gradients[output][i] += gain * (coefficients[output][i] - gradients[output][i]);
    }
  }
}
