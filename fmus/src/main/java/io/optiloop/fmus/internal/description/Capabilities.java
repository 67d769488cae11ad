package io.optiloop.fmus.internal.description;

import java.util.OptionalDouble;

/**
 * What an FMU offers for Co-Simulation or for Model Exchange.
 *
 * @param identifier names the binary
 */
public record Capabilities(
    String identifier,
    boolean variableStep,
    OptionalDouble internalStep,
    boolean savesState,
    boolean directionalDerivatives,
    boolean oncePerProcess,
    boolean needsTool) {}
