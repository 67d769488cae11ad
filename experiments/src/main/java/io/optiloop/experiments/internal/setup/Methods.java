package io.optiloop.experiments.internal.setup;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.MethodRegistry;
import io.optiloop.control.internal.adaptation.AdaptationContext;
import io.optiloop.control.internal.adaptation.TruePlant;
import io.optiloop.control.internal.iteration.BatchContext;
import io.optiloop.control.internal.iteration.BatchLoop;
import io.optiloop.control.internal.iteration.ModelFamily;
import io.optiloop.control.internal.iteration.RtoContext;
import io.optiloop.control.internal.iteration.RtoSettings;
import io.optiloop.control.internal.iteration.SteadyStateLoop;
import io.optiloop.control.internal.loop.ContinuousLoop;
import io.optiloop.control.internal.loop.ControlLoop;
import io.optiloop.control.internal.loop.IoStage;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.PastRow;
import io.optiloop.control.internal.loop.Regulator;
import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.internal.io.Durations;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The methods that an experiment chooses.
 *
 * @param loops makes the loop of a run; only the yardstick {@code exact} asks the true plant
 */
public record Methods(
    ControlProblem problem,
    Choice<?, ?, ?> estimator,
    Modifiers.Form form,
    Choice<?, ?, ?> adaptation,
    Choice<?, ?, ?> controller,
    Choice<?, ControlProblem, Regulator> regulator,
    Function<TruePlant, Loop> loops) {

  private static final TruePlant UNKNOWN = (step, inputs, outputs, gains) -> false;

  /** The keys that every adaptation method takes. */
  public record Common(
      @Setting("Whether the outputs are modified, or the cost and constraints. Default: outputs.")
          Modifiers.@Nullable Form modify) {}

  static Methods read(
      ExperimentFile written,
      ControlProblem problem,
      ModelFamily family,
      Consumer<String> warnings) {
    Optional<BatchTiming> batches = written.experiment().batches();
    if (batches.isPresent()) {
      return new Reader(written, problem, false, warnings).inBatches(batches.get(), family);
    }
    if (Choice.name(written, "controller").equals(Optional.of("batch"))) {
      throw written
          .place("controller", "method")
          .error(
              "the controller method 'batch' needs batches. Add time.batches, or choose another.");
    }
    ExperimentFile file = Layers.arranged(written, warnings);
    Reader reader = new Reader(file, problem, Remotes.in(file.experiment().plant()), warnings);
    return Layers.steady(file) ? reader.atSteadyState(family) : reader.withTransients();
  }

  /**
   * The same, for a loop that has rows to learn from first, or a plant whose samples may have gaps.
   */
  Methods after(List<PastRow> past, boolean live) {
    return past.isEmpty() && !live
        ? this
        : new Methods(
            problem,
            estimator,
            form,
            adaptation,
            controller,
            regulator,
            truth -> new ContinuousLoop(problem, loops.apply(truth), past));
  }

  /** Whether a run's rows are steady-state evaluations, and not samples. */
  public boolean evaluates() {
    return controller.settings() instanceof RtoSettings && !regulated();
  }

  /** Whether a layer stands between the controller and the plant. */
  public boolean regulated() {
    return !regulator.name().equals("none");
  }

  /** The estimator, the adaptation and the controller. */
  public List<String> names() {
    return List.of(estimator.name(), adaptation.name(), controller.name());
  }

  private record Reader(
      ExperimentFile file, ControlProblem problem, boolean live, Consumer<String> warnings) {
    <C, T> Choice<?, C, T> choose(
        MethodRegistry.Section<C, T> section, String standard, C context) {
      return Choice.read(file, section, standard, context, warnings);
    }

    Modifiers.Form form() {
      Node modify =
          Choice.keys(file, "adaptation").get("modify").orElse(new Node.Empty(Node.NOWHERE));
      Node.Mapping common = Node.Mapping.empty(file.place("adaptation")).with("modify", modify);
      return Objects.requireNonNullElse(
          file.binder().bind(common, Common.class, "adaptation").modify(), Modifiers.Form.OUTPUTS);
    }

    Methods withTransients() {
      var controller = choose(MethodRegistry.CONTROLLERS, "empc", problem);
      Modifiers.Form form = form();
      Function<TruePlant, AdaptationContext> context =
          truth -> AdaptationContext.of(problem, form, controller.settings(), truth);
      var estimator =
          choose(MethodRegistry.ESTIMATORS, problem.hasStates() ? "mhe" : "bias", problem);
      var adaptation =
          choose(
              MethodRegistry.adaptations(),
              context.apply(UNKNOWN).planned() > 0 ? "rates" : "gp",
              context.apply(UNKNOWN));
      var regulator = choose(MethodRegistry.REGULATORS, "none", problem);
      Function<TruePlant, Loop> loops =
          truth ->
              new ControlLoop(
                  new IoStage(problem, live),
                  estimator.create(problem),
                  adaptation.create(context.apply(truth)),
                  controller.create(problem),
                  regulator.create(problem));
      return new Methods(problem, estimator, form, adaptation, controller, regulator, loops);
    }

    Methods atSteadyState(ModelFamily family) {
      var controller = choose(MethodRegistry.STEADY_CONTROLLERS, "rto", problem);
      RtoSettings settings = controller.create(problem);
      checkPeriod(settings);
      RtoContext context = new RtoContext(problem, form(), settings, family, UNKNOWN);
      var estimator = choose(MethodRegistry.STEADY_ESTIMATORS, "steady", settings);
      var adaptation = choose(MethodRegistry.STEADY_ADAPTATIONS, "gp", context);
      var regulator = choose(MethodRegistry.STEADY_REGULATORS, "none", problem);
      Function<TruePlant, Loop> loops =
          truth ->
              new SteadyStateLoop(
                  new IoStage(problem, live),
                  adaptation.create(context.knowing(truth)),
                  regulator.create(problem));
      return new Methods(
          problem, estimator, context.form(), adaptation, controller, regulator, loops);
    }

    Methods inBatches(BatchTiming batches, ModelFamily family) {
      var controller = choose(MethodRegistry.BATCH_CONTROLLERS, "batch", problem);
      BatchContext context =
          BatchContext.of(problem, batches, controller.create(problem), form(), family, UNKNOWN);
      var estimator = choose(MethodRegistry.BATCH_ESTIMATORS, "batch", problem);
      var adaptation =
          choose(
              MethodRegistry.BATCH_ADAPTATIONS,
              problem.hasStates() ? "rates" : "constraint",
              context);
      var regulator = choose(MethodRegistry.BATCH_REGULATORS, "none", problem);
      return new Methods(
          problem,
          estimator,
          form(),
          adaptation,
          controller,
          regulator,
          truth -> new BatchLoop(context.batch(), adaptation.create(context)));
    }

    private void checkPeriod(RtoSettings settings) {
      Duration end = file.experiment().time().end();
      Duration settle = Objects.requireNonNull(settings.settle());
      String period = Durations.text(settle.toNanos());
      if (settle.compareTo(end) > 0) {
        throw file.place("time", "end")
            .error(
                String.format(
                    "the run ends at %s, but the plant is given %s to settle after each move."
                        + " Lengthen time.end, or shorten controller.settle.",
                    Durations.text(end.toNanos()), period));
      }
      if (settings.settleSamples(problem) > 1
          && Choice.keys(file, "controller").get("settle").isEmpty()) {
        warnings.accept(
            String.format(
                "The model does not settle within a sample, so each evaluation waits %s, and the"
                    + " run has room for %s. To change that, set controller.settle or time.end.",
                period, end.dividedBy(settle)));
      }
    }
  }
}
