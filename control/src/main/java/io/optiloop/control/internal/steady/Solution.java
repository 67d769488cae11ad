package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.loop.Outcome;

/**
 * The answer to a static problem. Nobody changes its arrays.
 *
 * @param point the scaled inputs
 * @param channels the cost and each constraint's excess there
 * @param multipliers the weight of each channel in the Lagrangian; the cost's is 1
 * @param outside how far the point is beyond the regions that it was asked to keep to
 */
public record Solution(
    double[] point,
    double[] channels,
    double[] multipliers,
    double outside,
    Outcome outcome,
    int iterations) {}
