package io.optiloop.control.internal;

import io.optiloop.control.AdaptationMethod;
import io.optiloop.control.internal.adaptation.AdaptationContext;
import io.optiloop.control.internal.adaptation.DmeSettings;
import io.optiloop.control.internal.adaptation.ExactModifiers;
import io.optiloop.control.internal.adaptation.RateLearner;
import io.optiloop.control.internal.adaptation.RateSettings;
import io.optiloop.control.internal.adaptation.ResidualModifiers;
import io.optiloop.control.internal.adaptation.TmaSettings;
import io.optiloop.control.internal.adaptation.gp.GpModifiers;
import io.optiloop.control.internal.adaptation.gp.GpSettings;
import io.optiloop.control.internal.dmc.ConstraintRegulator;
import io.optiloop.control.internal.dmc.Dmc;
import io.optiloop.control.internal.dmc.DmcRegulator;
import io.optiloop.control.internal.dmc.DmcSettings;
import io.optiloop.control.internal.dmc.Guidance;
import io.optiloop.control.internal.estimation.BiasEstimator;
import io.optiloop.control.internal.estimation.EkfSettings;
import io.optiloop.control.internal.estimation.KalmanEstimator;
import io.optiloop.control.internal.estimation.MheSettings;
import io.optiloop.control.internal.estimation.MovingHorizonEstimator;
import io.optiloop.control.internal.iteration.BatchContext;
import io.optiloop.control.internal.iteration.BatchRates;
import io.optiloop.control.internal.iteration.BatchSettings;
import io.optiloop.control.internal.iteration.ConstraintAdaptation;
import io.optiloop.control.internal.iteration.DualAdaptation;
import io.optiloop.control.internal.iteration.ExactAdaptation;
import io.optiloop.control.internal.iteration.GaussianAdaptation;
import io.optiloop.control.internal.iteration.Isope;
import io.optiloop.control.internal.iteration.Mawqa;
import io.optiloop.control.internal.iteration.ModifierAdaptation;
import io.optiloop.control.internal.iteration.NestedAdaptation;
import io.optiloop.control.internal.iteration.NoAdaptation;
import io.optiloop.control.internal.iteration.RtoContext;
import io.optiloop.control.internal.iteration.RtoMethod;
import io.optiloop.control.internal.iteration.RtoSettings;
import io.optiloop.control.internal.iteration.TwoStep;
import io.optiloop.control.internal.loop.Estimator;
import io.optiloop.control.internal.loop.Method;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.PredictiveController;
import io.optiloop.control.internal.loop.Regulator;
import io.optiloop.control.internal.mpc.MpcSettings;
import io.optiloop.control.internal.problem.ControlProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Every value of a {@code method} key, by the section of an experiment that it stands in. */
public final class MethodRegistry {
  /**
   * The methods of one section, for one kind of loop.
   *
   * @param <C> what they are told about the loop
   * @param <T> what they make
   */
  public record Section<C, T>(String key, List<Method<?, C, T>> methods) {
    public List<String> names() {
      return methods.stream().<String>map(Method::name).toList();
    }
  }

  public static final Section<ControlProblem, Estimator> ESTIMATORS =
      new Section<>(
          "estimator",
          List.of(
              new Method<>(
                  "mhe", MheSettings.class, MheSettings::complete, MovingHorizonEstimator::new),
              new Method<>("ekf", EkfSettings.class, EkfSettings::complete, KalmanEstimator::new),
              Method.plain("bias", BiasEstimator::new)));

  public static final Section<ControlProblem, PredictiveController> CONTROLLERS =
      new Section<>(
          "controller",
          List.of(
              new Method<>("empc", MpcSettings.class, MpcSettings::complete, MpcSettings::create),
              new Method<>(
                  "dmc", DmcSettings.class, DmcSettings::complete, MethodRegistry::dmcAlone)));

  public static final Section<ControlProblem, Regulator> REGULATORS = regulators(DmcRegulator::new);

  /** A steady-state loop is set by its controller's keys alone. */
  public static final Section<ControlProblem, RtoSettings> STEADY_CONTROLLERS =
      new Section<>(
          "controller",
          List.of(
              new Method<>(
                  "rto",
                  RtoSettings.class,
                  RtoSettings::complete,
                  (settings, problem) -> settings)));

  public static final Section<RtoSettings, RtoSettings> STEADY_ESTIMATORS =
      new Section<>("estimator", List.of(Method.plain("steady", settings -> settings)));

  public static final Section<RtoContext, RtoMethod> STEADY_ADAPTATIONS =
      new Section<>(
          "adaptation",
          List.of(
              Method.plain("none", NoAdaptation::new),
              new Method<>(
                  "exact",
                  ExactAdaptation.Settings.class,
                  ExactAdaptation.Settings::complete,
                  ExactAdaptation::new),
              new Method<>(
                  "two-step", TwoStep.Settings.class, TwoStep.Settings::complete, TwoStep::new),
              new Method<>("isope", Isope.Settings.class, Isope.Settings::complete, Isope::new),
              new Method<>(
                  "constraint",
                  ConstraintAdaptation.Settings.class,
                  ConstraintAdaptation.Settings::complete,
                  ConstraintAdaptation::new),
              new Method<>(
                  "ma",
                  ModifierAdaptation.Settings.class,
                  ModifierAdaptation.Settings::complete,
                  ModifierAdaptation::new),
              new Method<>(
                  "dual",
                  DualAdaptation.Settings.class,
                  DualAdaptation.Settings::complete,
                  DualAdaptation::new),
              new Method<>(
                  "nested",
                  NestedAdaptation.Settings.class,
                  NestedAdaptation.Settings::complete,
                  NestedAdaptation::new),
              new Method<>("mawqa", Mawqa.Settings.class, Mawqa.Settings::complete, Mawqa::new),
              new Method<>(
                  "gp",
                  GaussianAdaptation.Settings.class,
                  GaussianAdaptation.Settings::complete,
                  GaussianAdaptation::new)));

  public static final Section<ControlProblem, Regulator> STEADY_REGULATORS =
      regulators(ConstraintRegulator::new);

  public static final Section<ControlProblem, BatchSettings> BATCH_CONTROLLERS =
      new Section<>(
          "controller",
          List.of(
              new Method<>(
                  "batch",
                  BatchSettings.class,
                  BatchSettings::complete,
                  (settings, problem) -> settings)));

  /** A batch needs no estimator, and takes no regulator. */
  public static final Section<ControlProblem, ControlProblem> BATCH_ESTIMATORS =
      new Section<>("estimator", List.of(Method.plain("batch", problem -> problem)));

  public static final Section<ControlProblem, Regulator> BATCH_REGULATORS =
      new Section<>("regulator", List.of(Method.plain("none", problem -> Regulator.NONE)));

  /**
   * The correction of the rates, and the steady-state methods that need neither plant nor
   * parameters.
   */
  public static final Section<BatchContext, RtoMethod> BATCH_ADAPTATIONS =
      new Section<>(
          "adaptation",
          Stream.<Method<?, BatchContext, RtoMethod>>concat(
                  Stream.of(
                      new Method<RateSettings, BatchContext, RtoMethod>(
                          "rates",
                          RateSettings.class,
                          (given, context) -> given.complete(context.batch().base()),
                          BatchRates::new)),
                  STEADY_ADAPTATIONS.methods().stream()
                      .filter(
                          method -> !Set.of("exact", "two-step", "isope").contains(method.name()))
                      .map(method -> method.from(BatchContext::iteration)))
              .toList());

  private MethodRegistry() {}

  /** The methods for transient data: the built-in ones, then those on the class path. */
  public static Section<AdaptationContext, ModifierEstimator> adaptations() {
    List<Method<?, AdaptationContext, ModifierEstimator>> methods =
        new ArrayList<>(
            List.of(
                Method.plain("none", MethodRegistry::none),
                Method.plain("exact", ExactModifiers::new),
                new Method<>("dme", DmeSettings.class, DmeSettings::complete, DmeSettings::create),
                new Method<>("tma", TmaSettings.class, TmaSettings::complete, TmaSettings::create),
                new Method<>("gp", GpSettings.class, GpSettings::complete, GpModifiers::new),
                new Method<>(
                    "rates",
                    RateSettings.class,
                    (RateSettings given, AdaptationContext context) -> given.complete(context),
                    RateLearner::new)));
    for (AdaptationMethod<?> added : ServiceLoader.load(AdaptationMethod.class)) {
      methods.add(ResidualModifiers.method(added));
    }
    return new Section<>("adaptation", methods);
  }

  /** A section's methods for both kinds of loop. */
  public static List<Method<?, ?, ?>> all(String key) {
    return Stream.of(
            ESTIMATORS,
            adaptations(),
            CONTROLLERS,
            REGULATORS,
            STEADY_ESTIMATORS,
            STEADY_ADAPTATIONS,
            STEADY_CONTROLLERS,
            BATCH_ESTIMATORS,
            BATCH_CONTROLLERS)
        .filter(section -> section.key().equals(key))
        .<Method<?, ?, ?>>flatMap(section -> section.methods().stream())
        .toList();
  }

  private static Section<ControlProblem, Regulator> regulators(
      BiFunction<DmcSettings, ControlProblem, Regulator> dmc) {
    return new Section<>(
        "regulator",
        List.of(
            Method.plain("none", problem -> Regulator.NONE),
            new Method<>("dmc", DmcSettings.class, DmcSettings::complete, dmc)));
  }

  /** DMC as the only layer, under its own economic LP. */
  private static PredictiveController dmcAlone(DmcSettings settings, ControlProblem problem) {
    Dmc dmc = new Dmc(settings, problem);
    return (seen, estimate, modifiers) -> {
      Move move = dmc.control(seen, Guidance.none(problem));
      return new Move(move.inputs(), move.inputs(), move.outcome(), move.iterations());
    };
  }

  private static ModifierEstimator none(AdaptationContext context) {
    Modifiers zero = Modifiers.zero(context.form(), context.problem());
    return (seen, estimate) -> zero;
  }
}
