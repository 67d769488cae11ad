package io.optiloop.control.internal.fitting;

import java.util.List;

/** What a fit advises. */
public sealed interface Advice {
  /** No inputs can be advised, for a reason given as a sentence. */
  record Withheld(String reason) implements Advice {}

  /**
   * Steady inputs, under the conditions at the history's end.
   *
   * @param present the objective that is expected at the inputs then in force
   * @param gain by how much the advice betters it; negative if keeping the limits costs money
   * @param limits one for each constraint
   * @param safe whether every limit is kept with its whole margin
   * @param beyond the model's optimum, if that is better still but lies beyond the data; else empty
   */
  record Given(
      double[] inputs,
      double[] outputs,
      double present,
      double gain,
      double deviation,
      List<Room> limits,
      boolean safe,
      double[] beyond)
      implements Advice {}

  /** How far a constraint is expected to be from its limit, now and under the advice. */
  record Room(double present, double advised, double deviation) {}
}
