package io.optiloop.fmus.internal.prediction;

import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.prediction.Predictor;
import io.optiloop.models.internal.prediction.Settling;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Looks ahead with a Co-Simulation FMU by stepping it and restoring it; derivatives by differences.
 */
final class RollbackPredictor implements Predictor {
  private static final int PRESENT = 0;
  private static final int BRANCH = 1;
  private static final double PERTURBATION = 1e-4;
  private static final double STEADY_TOLERANCE = 1e-9;
  private static final int MAX_SAMPLES = 20_000;

  private final Instance instance;
  private final VariableIndexes indexes;
  private final int manipulated;
  private final double sample;
  private final double[] applied;
  private final double[] read;
  private long present; // in samples
  private long clock; // where the instance is

  RollbackPredictor(Instance instance, VariableIndexes indexes) {
    this.instance = instance;
    this.indexes = indexes;
    manipulated = indexes.binding().manipulated();
    sample = indexes.binding().sample();
    applied = new double[indexes.inputs().length];
    read = new double[indexes.outputs().length];
    instance.save(PRESENT);
  }

  @Override
  public boolean advance(double[] inputs) {
    return finish(tryAdvance(inputs));
  }

  @Override
  public boolean settle(double[] inputs) {
    return finish(trySettle(inputs));
  }

  /** Follow it with {@link #finish}. */
  boolean tryAdvance(double[] inputs) {
    return succeeds(() -> apply(inputs, -1, 0) && step() && read(read));
  }

  /** Likewise. */
  boolean trySettle(double[] inputs) {
    return succeeds(() -> apply(inputs, -1, 0) && comeToRest(read));
  }

  @Override
  public void correct(double[] state, double[] drift) {
    if (state.length > 0) {
      throw new IllegalArgumentException("the states of a Co-Simulation FMU are hidden");
    }
  }

  @Override
  public void outputs(double[] inputs, double[] outputs) {
    if (!attempt(() -> apply(inputs, -1, 0) && read(outputs))) {
      Arrays.fill(outputs, Double.NaN);
    }
  }

  @Override
  public boolean predict(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] byPlan) {
    int columns = plan.length * manipulated;
    for (int column = -1; column < columns; column++) {
      int varied = column;
      if (!attempt(() -> follow(plan, spacing, points, varied, outputs, byPlan))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean simulate(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] scratch) {
    return attempt(() -> follow(plan, spacing, points, -1, outputs, scratch));
  }

  /**
   * Runs the plan as it is (column -1), or with one entry changed, for its column of derivatives.
   */
  private boolean follow(
      double[][] plan,
      int spacing,
      int[] points,
      int column,
      double[][] outputs,
      double[][] byPlan) {
    int move = column < 0 ? -1 : column / manipulated;
    int input = column < 0 ? -1 : column % manipulated;
    double change = column < 0 ? 0 : indexes.perturbation(input, plan[move][input], PERTURBATION);
    for (int k = 0, point = 0; point < points.length; k++) {
      if (k % spacing == 0 && k / spacing < plan.length) {
        apply(plan[k / spacing], k / spacing == move ? input : -1, change);
      }
      if (!step()) {
        return false;
      }
      for (; point < points.length && points[point] == k + 1; point++) {
        if (!read(column < 0 ? outputs[point] : read)) {
          return false;
        }
        for (int i = 0; i < read.length && column >= 0; i++) {
          byPlan[point][i * plan.length * manipulated + column] =
              (read[i] - outputs[point][i]) / change;
        }
      }
    }
    return true;
  }

  @Override
  public boolean steady(double[] inputs, double[] outputs, double[] gains) {
    return attempt(
        () -> {
          boolean known = apply(inputs, -1, 0) && comeToRest(outputs);
          long rested = clock;
          instance.save(BRANCH);
          for (int j = 0; j < manipulated && known; j++) {
            double change = indexes.perturbation(j, inputs[j], PERTURBATION);
            instance.restore(BRANCH);
            clock = rested;
            known = apply(inputs, j, change) && comeToRest(read);
            for (int i = 0; i < read.length; i++) {
              gains[i * manipulated + j] = (read[i] - outputs[i]) / change;
            }
          }
          return known;
        });
  }

  /** The outputs over some samples under changed inputs, to check that a rollback is whole. */
  double[] replay(double share) {
    double[] inputs = indexes.binding().start().clone();
    for (int j = 0; j < manipulated; j++) {
      inputs[j] += indexes.perturbation(j, inputs[j], share);
    }
    try {
      boolean known = apply(inputs, -1, 0) && step() && step() && read(read);
      return known ? read.clone() : new double[0];
    } finally {
      rollBack();
    }
  }

  /**
   * From the responses to a step in each input: the time in which the last part of the way shrinks
   * by a factor of e, for the slowest output.
   */
  double timeConstant() {
    double[] start = indexes.binding().start();
    double[] before = new double[read.length];
    double[] after = new double[read.length];
    if (!settle(start)) {
      return Double.POSITIVE_INFINITY;
    }
    outputs(start, before);
    double slowest = 0;
    for (int j = 0; j < manipulated; j++) {
      int input = j;
      double change = indexes.perturbation(j, start[j], 0.02);
      if (!attempt(() -> apply(start, input, change) && comeToRest(after))) {
        return Double.POSITIVE_INFINITY;
      }
      apply(start, j, change);
      slowest = Math.max(slowest, decay(before, after));
      rollBack();
    }
    return slowest;
  }

  private double decay(double[] before, double[] after) {
    double[] widest = new double[read.length];
    Arrays.setAll(widest, i -> Math.abs(after[i] - before[i]));
    double far = 0;
    double farShare = 1;
    double share = 1;
    int k = 0;
    for (; k < MAX_SAMPLES && read(read); k++) {
      share = 0;
      for (int i = 0; i < read.length; i++) {
        double left = Math.abs(read[i] - after[i]);
        widest[i] = Math.max(widest[i], left);
        if (widest[i] > 1e4 * STEADY_TOLERANCE * Math.abs(after[i])) {
          share = Math.max(share, left / widest[i]);
        }
      }
      if (share > 0.1) {
        far = k;
        farShare = share;
      }
      // An oscillation passes through its final value, so it must stay there for a while.
      if ((share < 0.005 && k >= 1.5 * far) || !step()) {
        break;
      }
    }
    if (k == 0) {
      return 0;
    }
    double byTail = (k - far) / Math.log(farShare / Math.max(share, 1e-9));
    return sample * Math.max(byTail, far / 4);
  }

  /** Steps until the outputs have not moved over the last third of the time. */
  private boolean comeToRest(double[] outputs) {
    if (instance.settle()) {
      return read(outputs);
    }
    long begun = clock;
    Settling settling = Settling.from(new double[outputs.length]);
    // The last wait is the first to pass the limit.
    return settling.run(
        DoubleStream.iterate(3, w -> w <= 1.25 * MAX_SAMPLES, w -> w + Math.floor(w / 4) + 3),
        wait -> stepTo(begun + (long) wait) && read(outputs) ? List.of(outputs.clone()) : List.of(),
        wait ->
            IntStream.range(0, outputs.length)
                .allMatch(i -> settling.range(i, 2) <= STEADY_TOLERANCE * settling.peak(i)),
        2);
  }

  private boolean stepTo(long end) {
    boolean stepped = true;
    while (stepped && clock < end) {
      stepped = step();
    }
    return stepped;
  }

  private boolean apply(double[] inputs, int varied, double change) {
    System.arraycopy(inputs, 0, applied, 0, applied.length);
    if (varied >= 0) {
      applied[varied] += change;
    }
    instance.set(indexes.inputs(), applied);
    return true;
  }

  private boolean step() {
    double from = (double) clock++ * sample;
    return Double.isNaN(instance.step(from, (double) clock * sample));
  }

  private boolean read(double[] outputs) {
    instance.get(indexes.outputs(), outputs);
    return Ode.finite(outputs, read.length);
  }

  /** Does work, and takes it back. */
  private boolean attempt(BooleanSupplier work) {
    boolean done = succeeds(work);
    rollBack();
    return done;
  }

  private static boolean succeeds(BooleanSupplier work) {
    try {
      return work.getAsBoolean();
    } catch (SimulationException e) {
      // If the instance is lost, the rollback says so again.
      return false;
    }
  }

  /** Keeps the state that was reached, or goes back; says which. */
  boolean finish(boolean keep) {
    if (keep) {
      instance.save(PRESENT);
      present = clock;
    } else {
      rollBack();
    }
    return keep;
  }

  private void rollBack() {
    instance.restore(PRESENT);
    clock = present;
  }
}
