package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides whether the inputs are held for want of a reading. */
final class MissingReadings {
  /** A loss of up to so many samples is waited out, unless the experiment says otherwise. */
  private static final int AWAITED = 5;

  private final List<Output> outputs;
  private final boolean live;

  /**
   * For each output, the samples for which its reading has been overdue; not positive if it is not.
   */
  private final long[] overdue;

  private @Nullable Output cause;

  MissingReadings(ControlProblem problem, boolean live) {
    this.live = live;
    outputs = problem.outputs().stream().filter(Output::measured).toList();
    overdue = outputs.stream().mapToLong(output -> -output.delay()).toArray();
  }

  /** Takes each sample whose readings have been checked, and gives it back held if it must be. */
  Observation check(Observation seen) {
    if (!seen.authority().plans() && seen.authority().action() != Authority.Action.RECALL) {
      return seen;
    }
    for (int o = 0; o < overdue.length; o++) {
      overdue[o] =
          Double.isNaN(seen.measurements().get(o)) ? overdue[o] + 1 : 1 - outputs.get(o).every();
    }
    boolean none = live && Arrays.stream(overdue).allMatch(samples -> samples > 0);
    Output before = cause;
    cause =
        IntStream.range(0, overdue.length)
            .filter(o -> none || holds(o))
            .mapToObj(outputs::get)
            .findFirst()
            .orElse(null);
    if (before == null && cause == null) {
      return seen;
    }
    List<Event> events = new ArrayList<>(seen.events());
    if (before == null && cause != null) {
      events.add(
          new Event(
              cause.name(),
              Event.Kind.HELD,
              "It has no good reading, so the inputs are held.",
              seen.step()));
    } else if (before != null && cause == null) {
      String text =
          overdue[outputs.indexOf(before)] > 0
              ? "It is not essential, so the loop goes on without it."
              : "It has a good reading, so the loop goes on.";
      events.add(new Event(before.name(), Event.Kind.RELEASED, text, seen.step()));
    }
    return seen.with(
        cause == null ? seen.authority() : seen.authority().with(Authority.Action.HOLD),
        seen.measurements(),
        events);
  }

  private boolean holds(int output) {
    return overdue[output] > 0
        && switch (outputs.get(output).need()) {
          case ESSENTIAL -> true;
          case AWAITED -> overdue[output] <= AWAITED;
          case OPTIONAL -> false;
        };
  }
}
