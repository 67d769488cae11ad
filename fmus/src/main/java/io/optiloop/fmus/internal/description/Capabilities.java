package io.optiloop.fmus.internal.description;

import java.util.List;
import java.util.OptionalDouble;

/**
 * What an FMU offers for Co-Simulation or for Model Exchange.
 *
 * @param identifier names the binary
 * @param eventMode whether FMI 3 Co-Simulation leaves its events to the importer
 * @param returnsEarly whether it may end a step before its time
 * @param sourceFiles those that FMI 2 lists in the description
 */
public record Capabilities(
    String identifier,
    boolean variableStep,
    OptionalDouble internalStep,
    boolean savesState,
    boolean directionalDerivatives,
    boolean oncePerProcess,
    boolean needsTool,
    boolean eventMode,
    boolean returnsEarly,
    List<String> sourceFiles) {

  /** An FMU of fixed steps could not make up the rest of one. */
  public boolean mayReturnEarly() {
    return returnsEarly && variableStep;
  }
}
