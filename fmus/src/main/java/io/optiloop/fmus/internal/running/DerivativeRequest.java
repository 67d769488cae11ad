package io.optiloop.fmus.internal.running;

/**
 * Asks for the rates or the outputs at a state and inputs.
 *
 * @param inputs the elements to set, and by which to differentiate
 * @param held their values
 * @param outputs the elements to read; none for the rates
 * @param values receives the rates or the outputs
 * @param derivatives receives a row for each state and then each input, with the derivatives of the
 *     values by it; empty if they are not wanted
 */
public record DerivativeRequest(
    double[] state,
    int[] inputs,
    double[] held,
    int[] outputs,
    double[] values,
    double[] derivatives) {}
