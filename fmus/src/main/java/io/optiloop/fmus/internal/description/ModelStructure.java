package io.optiloop.fmus.internal.description;

import java.util.Collections;
import java.util.List;

/**
 * How the variables hang together.
 *
 * @param derivatives in the order of the state vector
 * @param states one for each derivative; empty if the description does not link them all
 * @param indicators the number of event indicators
 * @param timedClocks the clocks that an importer would have to tick on a schedule
 */
public record ModelStructure(
    List<FmuVariable> derivatives,
    List<FmuVariable> states,
    int indicators,
    List<String> timedClocks) {

  public int stateCount() {
    return derivatives.stream().mapToInt(FmuVariable::size).sum();
  }

  /** What is declared of each entry of the state vector. */
  public List<FmuVariable.Details> stateDetails() {
    List<FmuVariable.Details> details =
        states.stream()
            .flatMap(state -> Collections.nCopies(state.size(), state.details()).stream())
            .toList();
    return details.size() == stateCount()
        ? details
        : Collections.nCopies(stateCount(), FmuVariable.Details.NONE);
  }
}
