package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.setup.Setup;

/**
 * Makes a loop's samples. A condition follows the experiment's course until a value is reported for
 * it, and keeps the latest such value from then on.
 */
public final class Sampler {
  private final Setup setup;
  private final double[] reported;

  public Sampler(Setup setup) {
    this.setup = setup;
    reported = Points.of(setup.timelines().size(), c -> Double.NaN);
  }

  /**
   * Joins what was read at a sample to its conditions.
   *
   * @param outputs the plant's true ones, if they are known
   * @param reports a value or NaN for each condition; those of unmeasured ones are passed over
   */
  public PlantReading read(
      long step, Outputs outputs, Outputs measurements, Inputs readBack, double[] reports) {
    long time = step * setup.sample();
    Conditions before = real(time - 1);
    for (int c = 0; c < reports.length; c++) {
      reported[c] = hidden(c) || Double.isNaN(reports[c]) ? reported[c] : reports[c];
    }
    Conditions now = real(time);
    return new PlantReading(
        new Sample(step, measurements, readBack, known(before), known(now)), outputs, before, now);
  }

  private Conditions real(long time) {
    return new Conditions(
        Points.of(
            reported.length,
            c -> Double.isNaN(reported[c]) ? setup.timelines().get(c).at(time) : reported[c]));
  }

  private Conditions known(Conditions real) {
    return new Conditions(
        Points.of(real.size(), c -> hidden(c) ? setup.timelines().get(c).first() : real.get(c)));
  }

  private boolean hidden(int condition) {
    return setup.problem().conditions().get(condition).kind() == ExogenousSignal.Kind.UNMEASURED;
  }
}
