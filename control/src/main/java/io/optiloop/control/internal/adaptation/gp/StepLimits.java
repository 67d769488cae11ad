package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.loop.Exploration;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.ScaledInputs;
import io.optiloop.control.internal.solvers.Points;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How far the scaled inputs may go from what is known, and the way back when the model is lost. */
final class StepLimits {
  /** No step leads to where an output is less certain than this share of its span. */
  private static final double TRUSTED = 0.12;

  /** The bounds on a step for that reason. */
  private static final double SHORTEST_STEP = 0.05;

  private static final double LONGEST_STEP = 0.2;

  /** The share of its span by which a step may move an output. */
  private static final double LINEAR = 0.25;

  /** The spans between two outputs that are taken to lie on different branches. */
  private static final double OTHER_BRANCH = 2;

  /** The time constants after which the plant is known to bear its inputs. */
  private static final double FAMILIAR = 2;

  private final ControlProblem problem;
  private final PlantLearner learner;
  private final SteadyExpansion expansion;
  private final int inputs;

  /** The applied inputs, through a slow lag. */
  private double[] familiar;

  /** The first inputs, which are the only ones that the plant was run at by its owner. */
  private @Nullable Inputs first;

  private boolean lost;

  StepLimits(ControlProblem problem, PlantLearner learner, SteadyExpansion expansion) {
    this.problem = problem;
    this.learner = learner;
    this.expansion = expansion;
    inputs = problem.inputs().size();
    familiar = problem.scale(problem.startInputs());
  }

  void follow(Observation seen) {
    familiar = seen.step() == 0 ? problem.scale(first(seen)) : familiar;
    familiar =
        Points.between(
            problem.scale(seen.inputs()), Math.exp(-1 / (FAMILIAR * problem.tau())), familiar);
  }

  private Inputs first(Observation seen) {
    first = first == null ? seen.inputs() : first;
    return first;
  }

  /**
   * A steady state that is spans away both from the present outputs and from that of the first
   * inputs, as in a washout, is on a branch of which nothing was learnt.
   */
  boolean onKnownBranch(Observation seen, OpenLoopTrajectory.Point steady) {
    lost =
        (lost || !near(steady, learner.modelled()))
            && expansion
                .atStart(first(seen), seen, learner.path)
                .filter(start -> near(steady, start))
                .isEmpty();
    return !lost;
  }

  private boolean near(OpenLoopTrajectory.Point a, OpenLoopTrajectory.Point b) {
    return IntStream.range(0, a.outputs().length)
        .allMatch(
            o ->
                Math.abs(a.outputs()[o] - b.outputs()[o])
                    <= OTHER_BRANCH * problem.scales().outputs()[o]);
  }

  /** Towards the first inputs. */
  Exploration retreat(Observation seen) {
    double[] home = Points.minus(problem.scale(first(seen)), problem.scale(seen.intended()));
    return new Exploration(
        new ScaledInputs(new double[inputs]),
        SHORTEST_STEP,
        new ScaledInputs(Points.within(home, LONGEST_STEP / 2)),
        0,
        true);
  }

  Exploration exploration(Observation seen, ScaledInputs probe, double reach, double leastGain) {
    // Each sample of a slow plant shows less, and doubt falls with the root of their number.
    double limit = reach * Math.min(1, Math.sqrt(2 / problem.tau()));
    double[] wayBack = Points.minus(familiar, problem.scale(seen.intended()));
    return new Exploration(probe, limit, new ScaledInputs(wayBack), leastGain, false);
  }

  /**
   * How far the inputs can go before an output is less certain than is trusted, or would move so
   * far that its gain cannot hold. Gains grow without bound where a steady state is about to be
   * lost.
   */
  double reach(PlantPosterior plant) {
    double reach = LONGEST_STEP;
    for (OutputProcess process : learner.processes) {
      int o = process.output;
      double span = problem.scales().outputs()[o];
      double[] weights = Points.of(problem.outputs().size(), k -> k == o ? 1 / span : 0);
      double[] covariance = plant.covariance(weights);
      double slope =
          IntStream.rangeClosed(1, inputs)
              .mapToDouble(i -> covariance[i * (inputs + 2)])
              .average()
              .orElseThrow();
      double room = TRUSTED * TRUSTED - Math.max(0, covariance[0] - plant.noise(weights));
      double gain =
          Points.length(
              Points.of(
                  inputs,
                  i ->
                      plant.outputs.gains()[o * inputs + i]
                          * problem.inputs().get(i).range()
                          / span));
      reach =
          Math.min(
              reach,
              Math.max(SHORTEST_STEP, Math.sqrt(Math.max(0, room) / Math.max(slope, 1e-12))));
      reach = Math.min(reach, Math.max(SHORTEST_STEP / 5, LINEAR / gain));
    }
    // While the parameters still jump about, their linearized doubt is too small.
    return reach / (1 + learner.revision());
  }
}
