package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.plant.Actuation;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.setup.Timeline;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Integrates the objective from sample to sample. Inputs and conditions count from their own time,
 * also between samples, and the outputs are taken to move evenly.
 */
public final class ObjectiveIntegral {
  private final Setup setup;
  private final Economics economics;
  private final double[] channels;

  /** As they were just after the last sample. */
  private @Nullable Actuation earlier;

  private double[] conditions = {};

  public ObjectiveIntegral(Setup setup) {
    this.setup = setup;
    economics = setup.problem().economics();
    channels = new double[economics.channels()];
  }

  /**
   * Takes each sample in turn, and returns the mean over the interval that it ends; zero for the
   * first, and where the objective has no value.
   */
  public double next(PlantReading reading, Actuation now) {
    double mean = earlier == null ? 0 : mean(earlier, reading, now.held().toArray());
    earlier = now;
    conditions = reading.conditions().toArray();
    return Double.isFinite(mean) ? mean : 0;
  }

  private double mean(Actuation begun, PlantReading reading, double[] inputs) {
    double[] last = reading.outputs().toArray();
    List<Output> outputs = setup.problem().outputs();
    double[] first =
        Points.of(
            last.length,
            o -> begun.stale().contains(outputs.get(o).name()) ? last[o] : begun.outputs().get(o));
    long end = reading.sample().step() * setup.sample();
    long begin = end - setup.sample();
    double sum = 0;
    for (long time = begin; time < end; ) {
      long until = end;
      for (int c = 0; c < conditions.length; c++) {
        Timeline timeline = setup.timelines().get(c);
        until = Math.min(until, timeline.changeAfter(time));
        conditions[c] =
            timeline.changeAfter(time - 1) == time && time > begin
                ? timeline.at(time)
                : conditions[c];
      }
      double from = (double) (time - begin) / setup.sample();
      double to = (double) (until - begin) / setup.sample();
      sum +=
          (to - from)
              / 2
              * (at(inputs, Points.between(first, from, last))
                  + at(inputs, Points.between(first, to, last)));
      time = until;
    }
    return sum;
  }

  private double at(double[] inputs, double[] outputs) {
    economics.evaluate(inputs, outputs, conditions, channels);
    return economics.objective(channels[0]);
  }
}
