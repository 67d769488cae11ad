package io.optiloop.control.internal.rates;

import io.optiloop.control.internal.problem.ControlProblem;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Filters that differ in how wrong they take the model's structure to be. The one that has
 * predicted the readings best is believed, so a model that is right but for its parameters is
 * trusted far from the data, and any other only near them. Immutable.
 */
public record RateFilter(List<RateBelief> beliefs) {
  /** A large correction may be rough, or may fit all but exactly. */
  private static final List<RateBelief.Doubt> DOUBTS =
      List.of(
          new RateBelief.Doubt(0.3, 0.3),
          new RateBelief.Doubt(0.3, 0.02),
          new RateBelief.Doubt(0.06, 0.06),
          new RateBelief.Doubt(0.06, 0.004),
          new RateBelief.Doubt(0.012, 0.012),
          new RateBelief.Doubt(0.002, 0.002));

  /** No filter falls further behind than this, in evidence, so that it can lead again. */
  private static final double FURTHEST_BEHIND = 30;

  public static RateFilter prior(
      ControlProblem problem, RateCorrection correction, boolean batches) {
    return new RateFilter(
        DOUBTS.stream()
            .map(doubt -> RateBelief.prior(problem, correction, doubt, batches))
            .toList());
  }

  /** Before there is evidence, the most doubtful. */
  public RateBelief best() {
    return Collections.max(beliefs, Comparator.comparingDouble(RateBelief::evidence));
  }

  /**
   * Takes an instant's readings, with the model's inputs over the sample before it.
   *
   * @param model one for learning
   * @param first whether there is no sample before it
   */
  public RateFilter next(CorrectedModel model, double[] vector, double[] readings, boolean first) {
    List<Optional<RateBelief>> moved =
        beliefs.stream()
            .map(
                belief ->
                    (first ? Optional.of(belief) : belief.advanced(model, vector))
                        .flatMap(ahead -> ahead.measured(model, vector, readings)))
            .toList();
    RateBelief leader =
        moved.stream()
            .flatMap(Optional::stream)
            .max(Comparator.comparingDouble(RateBelief::evidence))
            .orElse(null);
    if (leader == null) {
      return this;
    }
    // A filter whose model fails goes on from the leader's belief.
    return new RateFilter(
        IntStream.range(0, beliefs.size())
            .mapToObj(
                k -> {
                  RateBelief own = moved.get(k).orElse(leader);
                  double evidence =
                      moved.get(k).isEmpty()
                          ? -FURTHEST_BEHIND
                          : Math.max(-FURTHEST_BEHIND, own.evidence() - leader.evidence());
                  return new RateBelief(
                      own.problem(),
                      own.correction(),
                      beliefs.get(k).doubt(),
                      own.mean(),
                      own.covariance(),
                      evidence);
                })
            .toList());
  }

  /** At the start of the next batch. */
  public RateFilter restarted() {
    return new RateFilter(beliefs.stream().map(RateBelief::restarted).toList());
  }
}
