package io.optiloop.control.internal.adaptation;

import io.optiloop.control.Adaptation;
import java.util.Arrays;

/**
 * The regressor of the settled forms: the inputs through one lag, then two differences that vanish
 * at steady state. The coefficient of the first block is therefore a steady gradient.
 */
final class LaggedInputs {
  private final double decay;
  private double[] once = {};
  private double[] twice = {};
  private double[] squares = {};

  LaggedInputs(Adaptation.Loop loop) {
    decay = Math.exp(-loop.sample() / loop.timeConstant());
  }

  double decay() {
    return decay;
  }

  /** Takes the inputs of one more interval, and returns the three blocks in a new array. */
  double[] next(double[] inputs) {
    int n = inputs.length;
    if (once.length == 0) {
      once = inputs.clone();
      twice = inputs.clone();
    }
    double[] regressor = new double[3 * n];
    for (int i = 0; i < n; i++) {
      once[i] += (1 - decay) * (inputs[i] - once[i]);
      twice[i] += (1 - decay) * (once[i] - twice[i]);
      regressor[i] = once[i];
      regressor[n + i] = inputs[i] - once[i];
      regressor[2 * n + i] = twice[i] - once[i];
    }
    return regressor;
  }

  /** Likewise, the products of pairs of inputs, measured from the middle, through the one lag. */
  double[] nextProducts(double[] inputs) {
    double keep = squares.length == 0 ? 0 : decay;
    squares = Arrays.copyOf(squares, inputs.length * (inputs.length + 1) / 2);
    int next = 0;
    for (int i = 0; i < inputs.length; i++) {
      for (int j = 0; j <= i; j++, next++) {
        squares[next] = keep * squares[next] + (1 - keep) * (inputs[i] - 0.5) * (inputs[j] - 0.5);
      }
    }
    return squares;
  }
}
