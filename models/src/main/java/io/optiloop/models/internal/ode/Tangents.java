package io.optiloop.models.internal.ode;

import java.util.Arrays;

/**
 * The derivatives of a state by any number of unknowns, each for a typical change of its unknown.
 * Where there are more of them than states, an interval's transition matrix is integrated in their
 * place, and they are multiplied by it.
 */
public final class Tangents {
  private final int n;
  private double[] entries = {};
  private int count;

  public Tangents(int states) {
    n = states;
  }

  public void clear() {
    count = 0;
  }

  public void add(double[] tangent) {
    resize(count + 1);
    System.arraycopy(tangent, 0, entries, (count - 1) * n, n);
  }

  /**
   * Adds to a row, from {@code at}, the derivatives of a weighted sum of the states. Its n weights
   * begin at {@code from}.
   */
  public void addProducts(double factor, double[] weights, int from, double[] row, int at) {
    for (int i = 0; i < n; i++) {
      double weight = factor * weights[from + i];
      for (int c = 0; weight != 0 && c < count; c++) {
        row[at + c] += weight * entries[c * n + i];
      }
    }
  }

  /** Gives them to a system that has no columns yet. */
  void addTo(SensitivityState system) {
    for (int c = 0; c < Math.min(count, n); c++) {
      int at = system.addColumn(SensitivityState.UNFORCED, 1);
      if (count > n) {
        system.now[at + c] = system.scales[c];
      } else {
        System.arraycopy(entries, c * n, system.now, at, n);
      }
    }
  }

  /**
   * Becomes what the system has made of those that it was given, and then the columns that were
   * added after them.
   */
  void takeFrom(SensitivityState system, Tangents given) {
    if (given.count > n) {
      chain(system.now, n, system.columns(), system.scales, given);
    } else {
      resize(system.columns());
      System.arraycopy(system.now, n, entries, 0, count * n);
    }
  }

  /**
   * Becomes the given tangents after an interval, followed by those that the interval adds.
   *
   * @param interval begins with the derivatives by a change of each state by its scale
   */
  public void chain(Tangents interval, double[] scales, Tangents given) {
    chain(interval.entries, 0, interval.count, scales, given);
  }

  private void chain(double[] interval, int from, int columns, double[] scales, Tangents given) {
    int chained = given.count * n;
    resize(given.count + columns - n);
    System.arraycopy(interval, from + n * n, entries, chained, (columns - n) * n);
    Arrays.fill(entries, 0, chained, 0);
    for (int k = 0; k < n; k++) {
      double inverse = 1 / scales[k];
      for (int i = 0; i < n; i++) {
        double transition = interval[from + k * n + i] * inverse;
        for (int at = 0; transition != 0 && at < chained; at += n) {
          entries[at + i] += transition * given.entries[at + k];
        }
      }
    }
  }

  private void resize(int columns) {
    count = columns;
    if (entries.length < count * n) {
      entries = Arrays.copyOf(entries, 2 * count * n);
    }
  }
}
