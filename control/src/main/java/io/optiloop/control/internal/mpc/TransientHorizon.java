package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;

/** The default horizon of a plan over time: three time constants, or two cycles of its prices. */
final class TransientHorizon {
  static final int LONGEST = 10_000;
  private static final int LEAST = 40;

  /** Beyond these the end cost stands in, since a sample's cost grows with the horizon. */
  private static final int MOST_FOR_LAGS = 100;

  private static final int MOST_FOR_CYCLES = 600;

  private TransientHorizon() {}

  static int of(ControlProblem problem) {
    int cycle =
        problem.conditions().stream()
            .map(ExogenousSignal::preview)
            .filter(Objects::nonNull)
            .mapToInt(TransientHorizon::cycle)
            .max()
            .orElse(0);
    double wanted = Math.max(LEAST, Math.min(MOST_FOR_LAGS, 3 * problem.tau()));
    // Whole cycles make the mean conditions those of endless operation.
    return cycle == 0
        ? (int) wanted
        : Math.min(MOST_FOR_CYCLES, cycle * (int) Math.max(2, Math.round(wanted / cycle)));
  }

  /** The lag of the first strong peak of the autocorrelation, in samples; zero if there is none. */
  private static int cycle(LongToDoubleFunction preview) {
    double[] course = Points.of(2 * MOST_FOR_CYCLES, preview::applyAsDouble);
    // After its last row a file holds its value, which is no part of a cycle.
    int length = course.length;
    while (length > 1 && course[length - 1] == course[length - 2]) {
      length--;
    }
    int known = length;
    double mean = Arrays.stream(course, 0, known).average().orElse(0);
    double[] likeness =
        Points.of(
            known / 2 + 1,
            lag ->
                IntStream.range(0, known - lag)
                        .mapToDouble(k -> (course[k] - mean) * (course[k + lag] - mean))
                        .sum()
                    / known);
    int first =
        IntStream.range(0, likeness.length)
            .filter(lag -> likeness[lag] < 0)
            .findFirst()
            .orElse(likeness.length);
    return IntStream.range(first, likeness.length)
        .filter(lag -> likeness[lag] > likeness[0] / 4)
        .boxed()
        .max(Comparator.comparingDouble(lag -> likeness[lag]))
        .orElse(0);
  }
}
