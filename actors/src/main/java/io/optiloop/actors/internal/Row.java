package io.optiloop.actors.internal;

/**
 * All that is recorded of a sample. Nobody changes its arrays.
 *
 * @param time in nanoseconds
 * @param conditions as they really are from this time on
 * @param outputs the plant's, free of noise
 */
public record Row(long time, double[] conditions, double[] outputs, Decision decision) {}
