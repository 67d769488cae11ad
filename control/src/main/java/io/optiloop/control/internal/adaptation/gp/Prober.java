package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.List;
import java.util.Objects;

/**
 * Probes while the information pays. A probe goes towards where the optimum may really be, and has
 * the length at which the loss that it should save over the payback time most exceeds its own cost.
 * Losses are in spans of the cost.
 */
final class Prober {
  /** In scaled inputs. A shorter probe could not be told from a sticking valve. */
  static final double SHORTEST = TrainingSet.STICTION_LENGTH;

  /** A probe must pay for itself within so many samples, or time constants if that is longer. */
  private static final double PAYBACK_SAMPLES = 200;

  private static final double PAYBACK = 10;

  /** In time constants; a lag has then come within 2% of its end. */
  private static final double LONGEST_HOLD = 4;

  /** The share of a probe's effect that goes to the gains, and not to the dynamics. */
  private static final double SEEN = 0.8;

  /** A probe at a greater cosine than this to the last one would show nothing new. */
  private static final double MAX_COSINE = 0.7;

  /** On the way to a distant optimum, one at a lower cosine to that way would undo the step. */
  private static final double MIN_COSINE = -0.3;

  private record Candidate(double[] probe, double worth) {}

  private final LocalProblem local;
  private final double largest;
  private final double tolerance;
  private final double tau;
  private final double payback;
  private Candidate present;
  private int made;
  private double spent;
  private double slackSum;
  private double lengthSum;
  private long nextChoice;

  Prober(GpSettings settings, ControlProblem problem) {
    local = new LocalProblem(problem);
    largest = Objects.requireNonNull(settings.probe());
    tolerance = Objects.requireNonNull(settings.tolerance());
    tau = problem.tau();
    payback = Math.max(PAYBACK_SAMPLES, PAYBACK * tau);
    present = new Candidate(new double[problem.inputs().size()], 0);
  }

  /** What was spent on the plant before it changed is no reason to hold back now. */
  void restart() {
    spent = 0;
    made = 0;
    nextChoice = 0;
  }

  /**
   * What a move must gain once probing has ended. Smaller ones only follow the noise, and if a
   * valve sticks they creep on until the plant seems to have changed.
   */
  double leastGain() {
    return present.worth > 0 ? 0 : negligible() / 8;
  }

  private double negligible() {
    return tolerance * Math.max(0.1, Math.min(1, local.size()));
  }

  /** The scaled probe of this sample, which is no longer than {@code reach}. */
  double[] probe(Observation seen, PlantPosterior plant, Outputs now, double reach) {
    Authority.Action action = seen.authority().action();
    if (action == Authority.Action.HOLD) {
      nextChoice++;
      return present.probe;
    }
    if (action == Authority.Action.ADVISE) {
      // A probe that is not made teaches nothing, and costs nothing.
      present = new Candidate(new double[present.probe.length], 0);
      nextChoice = 0;
      return present.probe;
    }
    // A probe along a limit must give way to it in the transient, which the steady problem misses.
    double slack = present.worth > 0 ? local.slack(seen, plant, now) : 0;
    // An excess, as on the way to a limit from outside, is no credit for later probes.
    slackSum = Math.max(0, slackSum + slack - slackSum / payback);
    lengthSum += Points.length(present.probe) - lengthSum / payback;
    if (seen.step() >= nextChoice && largest > 0) {
      present = choose(local.alternatives(seen, plant), Math.min(largest, reach));
      nextChoice = seen.step() + (present.worth > 0 ? hold() : Math.max(1, Math.round(tau)));
      made += present.worth > 0 ? 1 : 0;
    }
    present = new Candidate(Points.within(present.probe, reach), present.worth);
    spent = Math.max(0, spent + local.loss(present.probe) + slack - spent / (10 * payback));
    return present.probe;
  }

  /**
   * In samples. Each round of probes is held a time constant longer than the last, because at one
   * frequency a slow transient cannot be told from a gain.
   */
  private long hold() {
    double rounds = (double) made / present.probe.length;
    return Math.max(2, Math.round(tau * Math.min(LONGEST_HOLD, 1 + rounds)));
  }

  private Candidate choose(List<LocalProblem.Alternative> alternatives, double longest) {
    double expected = alternatives.stream().mapToDouble(LocalProblem.Alternative::loss).sum() / 2;
    Candidate best = new Candidate(new double[present.probe.length], 0);
    // Probes that have cost more than is left to gain are not teaching what they should.
    if (expected <= negligible() || spent > expected * payback) {
      return best;
    }
    boolean distant = Points.length(local.planned()) > 2 * longest;
    double bestScore = 0;
    for (LocalProblem.Alternative towards : alternatives) {
      double cosine = cosine(towards.step(), present.probe);
      boolean backwards = distant && cosine(towards.step(), local.planned()) < MIN_COSINE;
      Candidate candidate = sized(towards, longest);
      if (cosine <= MAX_COSINE && !backwards && candidate.worth * (1 - cosine) > bestScore) {
        best = candidate;
        bestScore = candidate.worth * (1 - cosine);
      }
    }
    return best;
  }

  private Candidate sized(LocalProblem.Alternative towards, double longest) {
    double way = Points.length(towards.step());
    double hold = (double) hold();
    double time = hold / tau;
    // The mean square of a lag's step response over the hold.
    double shown = 1 + (2 * Math.expm1(-time) - Math.expm1(-2 * time) / 2) / time;
    // Noise averages out, but a random walk's mean has a third of its end's variance.
    double noise = (local.noise() / hold + time / 3 * local.drift()) / (SEEN * shown);
    Candidate best = new Candidate(towards.step(), Double.NEGATIVE_INFINITY);
    for (double length = longest; length >= Math.min(longest, SHORTEST); length *= 0.8) {
      double share = length / way;
      double[] probe = Points.of(towards.step().length, i -> share * towards.step()[i]);
      double cost =
          local.loss(probe)
              + Math.max(
                  share * towards.slope(), lengthSum > 0 ? length * slackSum / lengthSum : 0);
      double signal = length * length * towards.slopeVariance();
      double worth = payback * towards.loss() * signal / (signal + noise) - hold * cost;
      best = worth > best.worth ? new Candidate(probe, worth) : best;
    }
    return best;
  }

  private static double cosine(double[] a, double[] b) {
    double lengths = Points.length(a) * Points.length(b);
    return lengths > 0 ? Vectors.dot(a, b) / lengths : 0;
  }
}
