package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.solvers.Points;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a loop made of one sample.
 *
 * @param asked the controller's move
 * @param move what is applied: the regulator's move, or without one the controller's
 */
public record Decision(
    Observation seen, Estimate estimate, Modifiers modifiers, Move asked, Move move) {

  /** Of a sample at which nothing was estimated, and the inputs are held. */
  public static Decision none(Observation seen) {
    double[] unknown = Points.of(seen.measurements().size(), o -> Double.NaN);
    Move held = Move.held(seen);
    return new Decision(
        seen, Estimate.ofOutputs(unknown, unknown, Outcome.IDLE), Modifiers.NONE, held, held);
  }

  /** With the inputs held, whatever was asked. */
  public Decision held() {
    Move held = Move.held(seen);
    return new Decision(seen, estimate, modifiers, held, held);
  }

  /** With further events. */
  public Decision noting(List<Event> more) {
    List<Event> all = Stream.concat(seen.events().stream(), more.stream()).toList();
    return new Decision(
        seen.with(seen.authority(), seen.measurements(), all), estimate, modifiers, asked, move);
  }

  /** The same, on a clock that is so many samples ahead. */
  public Decision shifted(long samples) {
    Learning learnt = modifiers.learning();
    Learning later =
        new Learning(
            learnt.parameters(),
            learnt.deviations(),
            Event.shifted(learnt.events(), samples),
            learnt.rates());
    return new Decision(
        seen.since(-samples), estimate, modifiers.with(later, modifiers.margins()), asked, move);
  }

  public List<Event> events() {
    return Stream.concat(seen.events().stream(), modifiers.learning().events().stream()).toList();
  }

  public Decision applying(Move applied) {
    return new Decision(seen, estimate, modifiers, asked, applied);
  }

  /**
   * With a recorded move in place of another. One with the same inputs stays, since a record gives
   * the intended inputs only to the last digit but one.
   */
  public Decision recorded(Move recorded) {
    boolean decided = seen.authority().action() != Authority.Action.RECALL;
    return decided && recorded.inputs().equals(move.inputs()) ? this : applying(recorded);
  }
}
