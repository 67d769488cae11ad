package io.optiloop.orchestrator.internal.record;

import java.util.List;

/**
 * One recorded sample, or plant evaluation.
 *
 * @param step at which its inputs were applied
 * @param span the samples that an evaluation took; zero for a sample
 * @param probe whether an evaluation was made only for the sake of its measurement
 * @param feasible whether it meets every constraint
 * @param intended the inputs without the probe
 * @param positions the inputs as the plant really has them
 * @param conditions as they really are
 * @param violations of each constraint, in percent of its limit
 * @param backOffs the margin that the loop keeps from each constraint
 * @param deviations of the learnt parameters; empty if none is learnt
 * @param values one for each of the {@link Columns}
 */
public record Entry(
    long step,
    long span,
    boolean probe,
    boolean feasible,
    double[] inputs,
    double[] intended,
    double[] positions,
    double[] conditions,
    double objective,
    double[] violations,
    List<Excess> excesses,
    double[] backOffs,
    double[] deviations,
    double[] values,
    Supervision supervision) {

  Entry with(double[] stored) {
    return new Entry(
        step,
        span,
        probe,
        feasible,
        inputs,
        intended,
        positions,
        conditions,
        objective,
        violations,
        excesses,
        backOffs,
        deviations,
        stored,
        supervision);
  }
}
