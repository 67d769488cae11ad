package io.optiloop.orchestrator.internal.setup;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.AdaptationMethods;
import io.optiloop.control.internal.ControllerMethods;
import io.optiloop.control.internal.adaptation.AdaptationContext;
import io.optiloop.control.internal.adaptation.TruePlant;
import io.optiloop.control.internal.estimation.EstimatorMethods;
import io.optiloop.control.internal.loop.Controller;
import io.optiloop.control.internal.loop.Estimator;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Problem;
import io.optiloop.control.internal.loop.Regulator;
import io.optiloop.orchestrator.internal.experiment.ExperimentFile;
import io.optiloop.orchestrator.internal.files.Node;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The estimator, the modifier estimator and the control layers that an experiment chooses. */
public record Methods(
    Problem problem,
    Choice<?, Problem, Estimator> estimator,
    Modifiers.Form form,
    Choice<?, AdaptationContext, ModifierEstimator> adaptation,
    Choice<?, Problem, Controller> controller,
    Choice<?, Problem, Optional<Regulator>> regulator) {

  private static final TruePlant UNKNOWN = (step, inputs, outputs, gains) -> false;

  /** The keys that every adaptation method takes. */
  public record Common(
      @Setting("Whether the outputs are modified, or the cost and constraints. Default: outputs.")
          Modifiers.@Nullable Form modify) {}

  /** The objects of one run. */
  public record Loop(
      Estimator estimator,
      ModifierEstimator adaptation,
      Controller controller,
      Optional<Regulator> regulator) {}

  static Methods read(ExperimentFile written, Problem problem, Consumer<String> warnings) {
    ExperimentFile file = Layers.arranged(written, warnings);
    Choice<?, Problem, Estimator> estimator =
        Choice.read(
            file,
            "estimator",
            List.of(),
            EstimatorMethods.ALL,
            EstimatorMethods.standard(problem),
            problem,
            warnings);
    Choice<?, Problem, Controller> controller =
        Choice.read(
            file,
            "controller",
            List.of(),
            ControllerMethods.ALL,
            ControllerMethods.STANDARD,
            problem,
            warnings);
    Node.Mapping common = Node.Mapping.empty(file.place("adaptation"));
    common =
        common.with(
            "modify",
            Choice.keys(file, "adaptation").get("modify").orElse(new Node.Empty(Node.NOWHERE)));
    Modifiers.Form form =
        Objects.requireNonNullElse(
            file.binder().bind(common, Common.class, "adaptation").modify(),
            Modifiers.Form.OUTPUTS);
    AdaptationContext context = context(problem, form, controller.create(problem), UNKNOWN);
    return new Methods(
        problem,
        estimator,
        form,
        Choice.read(
            file,
            "adaptation",
            List.of("modify"),
            AdaptationMethods.all(),
            AdaptationMethods.STANDARD,
            context,
            warnings),
        controller,
        Choice.read(
            file,
            "regulator",
            List.of(),
            ControllerMethods.REGULATORS,
            ControllerMethods.NO_REGULATOR,
            problem,
            warnings));
  }

  /** Whether a layer stands between the controller and the plant. */
  public boolean regulated() {
    return !regulator.method().name().equals(ControllerMethods.NO_REGULATOR);
  }

  private static AdaptationContext context(
      Problem problem, Modifiers.Form form, Controller controller, TruePlant truth) {
    return new AdaptationContext(
        problem, form, controller.horizon(), controller.moveWeights(), truth);
  }

  /** New objects for a run. */
  public Loop create(TruePlant truth) {
    Controller made = controller.create(problem);
    return new Loop(
        estimator.create(problem),
        adaptation.create(context(problem, form, made, truth)),
        made,
        regulator.create(problem));
  }
}
