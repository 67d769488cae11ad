package io.optiloop.orchestrator.internal.results;

/**
 * One recorded sample.
 *
 * @param conditions as they really are
 * @param violations of each constraint, in percent of its limit
 * @param values one for each of the {@link Columns}
 */
public record Entry(
    long step,
    double[] inputs,
    double[] conditions,
    double objective,
    double[] violations,
    double[] values) {}
