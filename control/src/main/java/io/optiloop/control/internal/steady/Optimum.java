package io.optiloop.control.internal.steady;

/**
 * The best steady state found.
 *
 * @param objective as the user wrote it
 * @param excesses of each constraint; zero where it is active
 * @param multipliers what one unit of each constraint's excess is worth to the objective
 * @param feasible if false, this is the point that breaks the constraints least
 */
public record Optimum(
    double[] inputs,
    double[] outputs,
    double objective,
    double[] excesses,
    double[] multipliers,
    boolean feasible) {}
