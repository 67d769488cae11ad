package io.optiloop.fmus.internal.description;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * How the variables hang together.
 *
 * @param derivatives in the order of the state vector
 * @param states one for each derivative; empty if the description does not link them all
 * @param indicators the number of event indicators
 * @param dependencies by an output's storage, the storage of what it depends on directly; an output
 *     that is missing may depend on anything
 */
public record Structure(
    List<FmuVariable> derivatives,
    List<FmuVariable> states,
    int indicators,
    Map<Long, Set<Long>> dependencies) {

  public int stateCount() {
    return derivatives.stream().mapToInt(FmuVariable::size).sum();
  }
}
