package io.optiloop.control.internal.loop;

/**
 * A recorded sample, to be learnt from.
 *
 * @param move what was applied from it on
 * @param steady whether its readings are the means of a plant at rest, and stand for a whole
 *     evaluation
 */
public record PastRow(Sample sample, Move move, boolean steady) {}
