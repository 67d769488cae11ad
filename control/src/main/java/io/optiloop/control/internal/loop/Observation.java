package io.optiloop.control.internal.loop;

/**
 * What the loop knows at a sampling instant. Nobody changes its arrays.
 *
 * @param step counts from zero
 * @param inputs as applied over the interval that ends now
 * @param intended those inputs without the probe
 * @param heldConditions as known over that interval
 * @param conditions as known from now on
 * @param measurements for each output, the value that arrives now, which was taken {@link
 *     Output#delay()} samples ago; NaN if there is none
 */
public record Observation(
    long step,
    double[] inputs,
    double[] intended,
    double[] heldConditions,
    double[] conditions,
    double[] measurements) {}
