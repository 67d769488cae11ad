package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.solvers.Vectors;

/**
 * The shapes in which a steady function of the inputs may show in the rows. The first is the
 * function through the main lag, less its value at the first point. The others are what another
 * lag, or a dead time, would change in that. Each lag starts at rest.
 */
final class Lags {
  /** The rates of the lags, as multiples of the main one's. The last follows the main one. */
  private static final double[] RATES = {1, Double.POSITIVE_INFINITY, 3, 0.6, 1};

  /** The main lag is also taken with these dead times, as multiples of it. */
  private static final double[] DEAD_TIMES = {0.5, 1};

  private static final int LAST = RATES.length - 1;
  static final int SHAPES = RATES.length + DEAD_TIMES.length;

  /** From this shape on, they are no faster than the model, however short the main lag. */
  static final int FIRST_SLOW = 3;

  private final TrainingSet set;
  private final double lag;

  /**
   * By row and lag: the share of its distance from its input that is left at the row's end, and in
   * its mean.
   */
  private final double[] left;

  private final double[] meanLeft;

  /** By row and dead time, the row that lies so long before it. */
  private final int[] earlier;

  private final double[] mainSoFar;

  Lags(TrainingSet set, double lag) {
    this.set = set;
    this.lag = lag;
    left = new double[set.capacity() * RATES.length];
    meanLeft = new double[left.length];
    earlier = new int[set.capacity() * DEAD_TIMES.length];
    mainSoFar = new double[set.capacity()];
  }

  /** Takes in a row, before anything passes it. */
  void extend(int i) {
    TrainingRow row = set.rows.get(i);
    double slow = Math.max(lag, set.tau);
    for (int f = 0, at = i * RATES.length; f < RATES.length; f++, at++) {
      double pole = i == 0 ? 0 : Math.exp(-RATES[f] / (f < FIRST_SLOW ? lag : slow));
      left[at] = Math.pow(pole, row.samples);
      meanLeft[at] = pole * (1 - left[at]) / (row.samples * (1 - pole));
    }
    for (int d = 0; d < DEAD_TIMES.length; d++) {
      double then = row.time() - Math.max(1 + d, DEAD_TIMES[d] * slow) + 0.5;
      int j = i;
      while (j > 0 && set.rows.get(j).first > then) {
        j--;
      }
      earlier[i * DEAD_TIMES.length + d] = j;
    }
  }

  /** The share of the main lag's distance from its input that a row leaves. */
  double left(int row) {
    return left[row * RATES.length];
  }

  /** The first shape of a function with these values at the rows' points. */
  double[] main(double[] values) {
    double[] shape = new double[values.length];
    addShape(0, 1, values, values.length, shape, 0);
    return shape;
  }

  /** Adds a multiple of any shape of such a function, over the first rows, from {@code at} on. */
  void addShape(int shape, double factor, double[] values, int rows, double[] to, int at) {
    double mainState = 0;
    double state = 0;
    for (int j = 0, row = 0; j < rows; j++, row += RATES.length) {
      double value = values[j];
      double main = value + meanLeft[row] * (mainState - value);
      mainState = left[row] * mainState + (1 - left[row]) * value;
      double change;
      if (shape == 0) {
        change = main - values[0];
      } else if (shape < RATES.length) {
        double input = shape == LAST ? main : value;
        change = input + meanLeft[row + shape] * (state - input) - main;
        state = left[row + shape] * state + (1 - left[row + shape]) * input;
      } else {
        mainSoFar[j] = main;
        change = mainSoFar[earlier[j * DEAD_TIMES.length + shape - RATES.length]] - main;
      }
      to[at + j] += factor * change;
    }
  }

  /** The weights on the points that come to these weights on the first shape. */
  double[] mainTransposed(double[] weights) {
    double[] onPoints = new double[weights.length];
    double onState = 0;
    double sum = 0;
    for (int j = weights.length - 1; j >= 0; j--) {
      double onGap = meanLeft[j * RATES.length] * weights[j] + left[j * RATES.length] * onState;
      onPoints[j] = weights[j] + onState - onGap;
      onState = onGap;
      sum += weights[j];
    }
    onPoints[0] -= sum;
    return onPoints;
  }

  /** Functions that pass the lags side by side, row by row. Each row brings one more of them. */
  final class Bank {
    /** By shape and function, at the latest row. */
    final double[][] shapes;

    private final double[][] states;

    /** By row and function, the main lag's mean. */
    private final double[][] mains;

    /** Of all the shapes, or of the first alone. */
    Bank(boolean all) {
      shapes = new double[all ? SHAPES : 1][set.capacity()];
      states = new double[all ? RATES.length : 1][set.capacity()];
      mains = new double[set.capacity()][];
    }

    /** Takes the next row. The values are symmetric in the function and the point. */
    void advance(int i, double[][] values) {
      catchUp(i, values[i]);
      mains[i] = all() ? new double[set.capacity()] : shapes[0];
      double[] main = mains[i];
      step(i, 0, values[i], main);
      for (int shape = 1; shape < shapes.length; shape++) {
        if (shape < RATES.length) {
          step(i, shape, shape == LAST ? main : values[i], shapes[shape]);
        } else {
          System.arraycopy(
              mains[earlier[i * DEAD_TIMES.length + shape - RATES.length]],
              0,
              shapes[shape],
              0,
              i + 1);
        }
        Vectors.add(-1, main, shapes[shape], i + 1);
      }
      System.arraycopy(main, 0, shapes[0], 0, i + 1);
      Vectors.add(-1, values[0], shapes[0], i + 1);
    }

    private boolean all() {
      return shapes.length > 1;
    }

    /** Takes the new function through the earlier rows. */
    private void catchUp(int i, double[] values) {
      double[] state = new double[states.length];
      for (int j = 0, at = 0; j < i; j++, at += RATES.length) {
        double main = values[j] + meanLeft[at] * (state[0] - values[j]);
        for (int f = 0; f < state.length; f++) {
          double input = f == LAST ? main : values[j];
          state[f] = input + left[at + f] * (state[f] - input);
        }
        if (all()) {
          mains[j][i] = main;
        }
      }
      for (int f = 0; f < state.length; f++) {
        states[f][i] = state[f];
      }
    }

    private void step(int i, int f, double[] inputs, double[] means) {
      double[] state = states[f];
      double atEnd = left[i * RATES.length + f];
      double inMean = meanLeft[i * RATES.length + f];
      for (int p = 0; p <= i; p++) {
        double gap = state[p] - inputs[p];
        state[p] = inputs[p] + atEnd * gap;
        means[p] = inputs[p] + inMean * gap;
      }
    }
  }
}
