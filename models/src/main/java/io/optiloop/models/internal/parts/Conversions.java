package io.optiloop.models.internal.parts;

import io.optiloop.models.internal.units.Conversion;

/**
 * The conversions round a bound model, in the order of its binding.
 *
 * @param inputs to the model's units
 * @param outputs from the model's units
 */
record Conversions(Conversion[] inputs, Conversion[] outputs) {
  double[] inward(double[] values) {
    return inward(values, new double[values.length]);
  }

  double[] inward(double[] values, double[] own) {
    for (int j = 0; j < own.length; j++) {
      own[j] = inputs[j].apply(values[j]);
    }
    return own;
  }

  /** In place. */
  void outward(double[] values) {
    for (int o = 0; o < outputs.length; o++) {
      values[o] = outputs[o].apply(values[o]);
    }
  }

  /** Scales a row-major matrix that has a row for each output. */
  void scaleRows(double[] matrix, int columns) {
    for (int k = 0; k < outputs.length * columns; k++) {
      matrix[k] *= outputs[k / columns].factor();
    }
  }

  /** Scales the first entries of a matrix whose columns run through {@code count} inputs. */
  void scaleColumns(double[] matrix, int entries, int count) {
    for (int k = 0; k < entries; k++) {
      matrix[k] *= inputs[k % count].factor();
    }
  }
}
