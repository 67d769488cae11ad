package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.AdaptationContext;
import io.optiloop.control.internal.adaptation.ModifierBuilder;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.Learning;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Modifiers, probes and margins from the learnt parameters and a Gaussian process of the rest. */
public final class GpModifiers implements ModifierEstimator {

  private final ControlProblem problem;

  private final ModifierBuilder builder;
  private final Coordinates coordinates;
  private final PlantLearner learner;
  private final SteadyExpansion expansion;
  private final Prober prober;
  private final StepLimits steps;
  private final Margins margins;
  private final double[] bias;
  private @Nullable Estimate basis;

  public GpModifiers(GpSettings settings, AdaptationContext context) {
    problem = context.problem();

    builder = new ModifierBuilder(context);
    coordinates = new Coordinates(problem);
    learner = new PlantLearner(problem, coordinates.dimensions());
    expansion = new SteadyExpansion(problem);
    prober = new Prober(settings, problem);
    margins = new Margins(problem, Objects.requireNonNull(settings.backOff()));
    bias = new double[problem.outputs().size()];
    steps = new StepLimits(problem, learner, expansion);
  }

  /** The learnt model's own state, since the residuals were learnt against that. */
  @Override
  public Estimate basis(Estimate estimate) {
    return Objects.requireNonNull(basis);
  }

  @Override
  public Modifiers adapt(Observation seen, Estimate estimate) {
    OptionalLong change =
        learner.learn(seen, coordinates.point(seen.inputs(), seen.heldConditions()));
    change.ifPresent(step -> prober.restart());
    ParameterPath path = learner.path;
    double step = seen.step();
    Learning learning =
        new Learning(
            path.values(path.base(), step),
            path.standardDeviations(step),
            change.stream()
                .mapToObj(
                    since ->
                        new Event(
                            "plant",
                            Event.Kind.CHANGE,
                            "The measurements keep missing their predictions, so the plant is"
                                + " learnt anew.",
                            since))
                .toList(),
            null);
    double[] state = learner.state();
    double[] point = coordinates.point(seen.intended(), seen.conditions());
    Optional<PlantPosterior> known =
        expansion
            .at(seen, state, path, step)
            .filter(steady -> steps.onKnownBranch(seen, steady))
            .map(model -> new PlantPosterior(problem, learner, expansion, model, point, step));
    steps.follow(seen);
    Estimate now = follow(estimate, state, learning, learner.presentResiduals());
    builder.follow(seen, now);
    if (known.isEmpty()) {
      return builder.unknown().with(steps.retreat(seen)).with(learning, ValueVector.NONE);
    }
    PlantPosterior plant = known.get();
    double reach = steps.reach(plant);
    double[] probe = prober.probe(seen, plant, now.outputs(), reach);
    Modifiers modifiers = builder.modifiers(seen, now, plant.outputs, probe);
    return modifiers
        .with(steps.exploration(seen, modifiers.probe(), reach, prober.leastGain()))
        .with(learning, margins.update(seen, plant, now.outputs()));
  }

  /** An output without a measurement follows the estimator, over a time constant. */
  private Estimate follow(
      Estimate estimate, double[] state, Learning learning, double[] residuals) {
    double[] modelled = learner.modelled().outputs();
    for (int o = 0; o < bias.length; o++) {
      double gap = estimate.outputs().get(o) - modelled[o] - bias[o];
      bias[o] =
          problem.outputs().get(o).measured()
              ? residuals[o]
              : bias[o] + (Double.isFinite(gap) ? gap / (1 + problem.tau()) : 0);
    }
    basis =
        new Estimate(
            new ValueVector(state),
            new ValueVector(new double[state.length]),
            learning.parameters(),
            new Outputs(bias),
            new Outputs(Points.along(modelled, 1, bias)),
            estimate.outcome());
    return basis;
  }
}
