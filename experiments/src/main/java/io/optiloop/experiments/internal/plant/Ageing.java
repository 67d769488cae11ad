package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.Plant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The steady states of a plant that ages, as a catalyst does: far more slowly than it responds, and
 * whatever its inputs. Its only true steady state is that of the spent plant. So it is held for
 * three waits, in the first of which it settles, and its outputs are extrapolated back to the
 * present.
 */
final class Ageing {
  /** A wait, in time constants of the model. */
  private static final double LAGS = 15;

  /** Ageing takes at least this many waits, and changes an output by this share of its span. */
  private static final double LEAST_WAITS = 7;

  private static final double LEAST_CHANGE = 0.01;

  private final Setup setup;
  private final Plant plant;
  private final double[] present;
  private final double now;
  private final double wait;

  /**
   * Takes a plant that can save its state.
   *
   * @param now the time of that state, in seconds
   */
  Ageing(Setup setup, Plant plant, double[] present, double now) {
    this.setup = setup;
    this.plant = plant;
    this.present = present;
    this.now = now;
    wait = Math.ceil(LAGS * Math.max(1, setup.problem().tau())) * setup.problem().sample();
  }

  /** Whether the plant ages at these inputs. It is left in any state. */
  boolean shows(double[] inputs, double[] conditions) {
    ControlProblem problem = setup.problem();
    begin(inputs, conditions);
    if (!plant.settle()) {
      return false;
    }
    double[] spent = read();
    if (soonReaches(spent, inputs, conditions)) {
      return false;
    }
    double[][] course = hold(inputs, inputs, conditions);
    double[] left = distances(spent, course[2]);
    int o =
        IntStream.range(0, left.length)
            .boxed()
            .max(Comparator.comparingDouble(k -> left[k]))
            .orElseThrow();
    double pace = course[2][o] - course[1][o];
    boolean even = Math.abs(course[1][o] - course[0][o] - pace) < Math.abs(pace) / 2;
    if (!(left[o] > LEAST_CHANGE && even && (spent[o] - course[2][o]) / pace > LEAST_WAITS)) {
      return false;
    }
    // A large tank is slow too, but it remembers a detour of the inputs.
    double[] far =
        problem.unscale(
            Arrays.stream(problem.scale(inputs)).map(share -> share > 0.5 ? 0.1 : 0.9).toArray());
    return Math.abs(hold(far, inputs, conditions)[2][o] - course[2][o]) < Math.abs(pace) / 2;
  }

  /** Most plants do within a few time constants, which spares them the three waits. */
  private boolean soonReaches(double[] spent, double[] inputs, double[] conditions) {
    begin(inputs, conditions);
    for (int k = 0; k < LAGS; k++) {
      plant.step(now + k * wait / LAGS, now + (k + 1) * wait / LAGS);
      if (Arrays.stream(distances(spent, read())).allMatch(left -> left < LEAST_CHANGE)) {
        return true;
      }
    }
    return false;
  }

  /** In spans. */
  private double[] distances(double[] a, double[] b) {
    return Points.of(a.length, o -> Math.abs(a[o] - b[o]) / setup.problem().scales().outputs()[o]);
  }

  /** The steady outputs at the plant's present age. */
  void outputs(double[] inputs, double[] conditions, double[] outputs) {
    double[][] course = hold(inputs, inputs, conditions);
    Arrays.setAll(outputs, o -> 3 * course[0][o] - 3 * course[1][o] + course[2][o]);
  }

  /** The outputs after each wait, with some inputs in the first and others from then on. */
  private double[][] hold(double[] first, double[] later, double[] conditions) {
    begin(first, conditions);
    double[][] course = new double[3][];
    for (int k = 0; k < course.length; k++) {
      plant.step(now + k * wait, now + (k + 1) * wait);
      course[k] = read();
      set(later, conditions);
    }
    return course;
  }

  private void begin(double[] inputs, double[] conditions) {
    plant.restore(present);
    set(inputs, conditions);
  }

  private void set(double[] inputs, double[] conditions) {
    plant.set(setup.plant().inputs(), setup.plant().values(inputs, conditions));
  }

  private double[] read() {
    double[] outputs = new double[setup.plant().sensors().size()];
    plant.get(setup.plant().outputs(), outputs);
    return outputs;
  }
}
