package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.iteration.ModelFamily;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ParameterPriors;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.SetValue;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.ModelSpec;
import io.optiloop.experiments.internal.spec.PlantSpec;
import io.optiloop.experiments.internal.spec.Start;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.language.Formulas;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.models.internal.language.Table;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.prediction.stepresponse.StepResponseFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks an experiment, opens what it names and fills in its defaults. */
final class SetupReader {
  private static final Duration DEADLINE = Duration.ofMinutes(10);

  private final ExperimentFile file;
  private final Experiment given;
  private final RemotePlants remotes;
  private final Consumer<String> warnings;
  private final Deque<Runnable> closers = new ArrayDeque<>();

  private SetupReader(ExperimentFile file, RemotePlants remotes, Consumer<String> warnings) {
    this.file = file;
    this.remotes = remotes;
    this.warnings = warnings;
    given = file.experiment();
  }

  static Setup read(ExperimentFile file, RemotePlants remotes, Consumer<String> warnings) {
    SetupReader reader = new SetupReader(file, remotes, warnings);
    try {
      return reader.finish(reader.draft());
    } catch (RuntimeException e) {
      reader.close();
      throw e;
    }
  }

  static void checkNames(ExperimentFile file, RemotePlants remotes, Consumer<String> warnings) {
    SetupReader reader = new SetupReader(file, remotes, warnings);
    try {
      reader.draft();
    } finally {
      reader.close();
    }
  }

  private void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  /** What is known before the model is run. A model that a step test will give is null. */
  private record Draft(
      Experiment.Time time,
      PlantSpec plantSpec,
      PlantSource plant,
      ModelSpec modelSpec,
      @Nullable ModelSource model,
      Signals signals,
      Economics economics,
      Formulas sides) {}

  private Draft draft() {
    Experiment.Time time = time();
    Sources sources = new Sources(file, given, warnings, closers);
    Optional<PlantSource> named =
        file.hasPlant()
            ? Optional.of(sources.plant(given.plant(), remotes, "plant"))
            : Optional.empty();
    refuseIf(given.plant().start() == Start.STEADY, "plant", "start");
    refuseIf(given.model().needsStepTest(), "model", "step-response");
    refuseIf(Choice.name(file, "adaptation").equals(Optional.of("exact")), "adaptation", "method");
    ModelSpec modelSpec = Sources.filled(given.model(), given.plant().start());
    ModelSource modelSource = modelSpec.needsStepTest() ? null : sources.model(modelSpec);
    List<Variable> inModel =
        modelSource == null
            ? new Identification(file, given, named.orElseThrow()).variables()
            : modelSource.variables();
    PlantSource plant = named.orElseGet(() -> new AbsentPlant(given, inModel));
    Signals signals =
        new Signals(
            file,
            given,
            new Catalog("plant", plant.variables()),
            new Catalog("model", inModel),
            warnings);

    warnOfForgottenInputs(plant, signals);

    Experiment.Objective objective = given.objective();
    Sources.requireOne(
        file.place("objective"),
        "objective",
        "maximize or minimize",
        objective.maximize(),
        objective.minimize());
    List<Relation> constraints =
        Objects.requireNonNullElse(given.constraints(), List.<Formula>of()).stream()
            .flatMap(text -> Formula.relations(text.text(), text.place()).stream())
            .toList();
    List<Formula> channels =
        Stream.concat(
                Stream.of(objective.maximize(), objective.minimize()).filter(Objects::nonNull),
                constraints.stream().map(Relation::excess))
            .toList();
    channels.forEach(signals::include);
    Map<String, Table> tables = tables();
    Economics economics =
        new Economics(
            Formulas.compile(channels, signals.arguments(), tables),
            objective.maximize() != null,
            constraints,
            signals.inputs.size(),
            signals.outputs.size(),
            signals.conditions.size());
    Formulas sides =
        Formulas.compile(
            constraints.stream()
                .flatMap(relation -> Stream.of(relation.left(), relation.right()))
                .toList(),
            signals.arguments(),
            tables);
    return new Draft(
        time,
        sources.filled(given.plant(), null),
        plant,
        modelSpec,
        modelSource,
        signals,
        economics,
        sides);
  }

  private Setup finish(Draft draft) {
    Experiment.Time time = draft.time;
    ModelSpec modelSpec = draft.modelSpec;
    Signals signals = draft.signals;
    Experiment.Objective objective = given.objective();
    PlantWiring wiring = wiring(draft.plant, signals);
    ModelSource source = draft.model;
    if (source == null) {
      Path responses = new Identification(file, given, draft.plant).run(signals, wiring, closers);
      modelSpec = modelSpec.from(responses);
      source = new StepResponseFile(responses, warnings);
    }
    Binding binding =
        signals.binding(SetValue.read(modelSpec.set(), source.variables(), "model.set"));
    List<Parameter> parameters =
        UncertainParameters.read(file, modelSpec.uncertain(), source, binding, signals);
    if (!Layers.learnsParameters(file)) {
      parameters = List.of();
    }
    Model model = source.bind(UncertainParameters.bound(binding, parameters));
    ControlProblem problem =
        ParameterPriors.complete(
            ControlProblem.of(
                Sources.seconds(time.sample()),
                Sources.seconds(modelSpec.timeUnit()),
                List.copyOf(signals.inputs),
                List.copyOf(signals.outputs),
                List.copyOf(signals.conditions),
                draft.economics,
                model,
                modelSpec.start() == Start.STEADY,
                parameters));
    Methods methods =
        Methods.read(file, problem, family(draft.modelSpec, source, binding), warnings);
    warnOfTimeScales(problem, time);

    Experiment filled =
        new Experiment(
            Experiment.FORMAT,
            time,
            Objects.requireNonNullElse(given.seed(), 0L),
            draft.plantSpec,
            modelSpec,
            signals.inputSpecs,
            given.loops(),
            signals.measurementSpecs,
            given.disturbances() == null ? null : signals.disturbanceSpecs,
            given.constants(),
            given.tables(),
            new Experiment.Objective(
                objective.maximize(),
                objective.minimize(),
                objective.unit(),
                objective.per() != null ? objective.per() : modelSpec.timeUnit()),
            given.constraints(),
            given.pathConstraints(),
            methods.estimator().filled(),
            methods.adaptation().filled().with("modify", Unbinder.of(methods.form())),
            methods.controller().filled(),
            methods.regulated() ? methods.regulator().filled() : null,
            given.record());
    return new Setup(
        file.name(),
        filled,
        wiring,
        List.copyOf(signals.timelines),
        draft.sides,
        methods,
        warnings,
        this::close);
  }

  private ModelFamily family(ModelSpec spec, ModelSource source, Binding binding) {
    return new ParameterizedModel(
        source.parameters(binding.values()),
        binding,
        opened -> new Sources(file, given, warning -> {}, opened).model(spec),
        // Equations find a steady state without steps, and choosing those for a real sample is
        // slow.
        spec.equations() == null ? binding.sample() : 0);
  }

  /** An input of equations that nothing gives a value is zero, which is seldom meant. */
  private void warnOfForgottenInputs(PlantSource plant, Signals signals) {
    if (given.plant().equations() == null) {
      return;
    }
    Map<String, Node> set = Objects.requireNonNullElse(given.plant().set(), Map.of());
    List<String> forgotten =
        plant.variables().stream()
            .filter(each -> each.role() == Variable.Role.INPUT && Double.isNaN(each.start()))
            .map(Variable::name)
            .filter(name -> !signals.plantInputs.contains(name) && !set.containsKey(name))
            .toList();
    if (!forgotten.isEmpty()) {
      warnings.accept(
          file.place("plant")
              + ": the plant's input '"
              + String.join("', '", forgotten)
              + "' is given no value, so it stays at 0. List it under inputs or disturbances, or"
              + " declare it with (start = ...).");
    }
  }

  private boolean simulated() {
    return file.hasPlant() && !Remotes.in(given.plant());
  }

  private void refuseIf(boolean triesThePlant, String section, String key) {
    if (triesThePlant && !simulated()) {
      throw file.place(section, key)
          .error(
              String.format(
                  "this value of %s.%s tries the plant at other inputs, which only a simulated"
                      + " plant allows. Choose another for a plant that is behind a server or left"
                      + " out.",
                  section, key));
    }
  }

  private Experiment.Time time() {
    Experiment.Time time = given.time();
    if (time.end().compareTo(time.sample()) < 0) {
      throw file.place("time", "end")
          .error(
              String.format(
                  "the run ends at %s, before the first sample time of %s. A bare number is"
                      + " seconds; add a unit such as min or h.",
                  Durations.text(time.end().toNanos()), Durations.text(time.sample().toNanos())));
    }
    Limit.SAMPLES.check(time.end().dividedBy(time.sample()), file.place("time", "end"));
    Limit.SAMPLES.check(given.samples() - 1, file.place("time", "batches"));
    return new Experiment.Time(
        time.sample(),
        time.end(),
        Objects.requireNonNullElse(
            time.deadline(),
            DEADLINE.plus(time.sample()).plus(Remotes.patience(given.plant(), given))),
        time.origin(),
        time.batches());
  }

  private Map<String, Table> tables() {
    Map<String, Table> tables = new LinkedHashMap<>();
    Objects.requireNonNullElse(given.tables(), Map.<String, Experiment.TableSpec>of())
        .forEach(
            (name, spec) -> {
              double[] x = spec.x().stream().mapToDouble(Double::doubleValue).toArray();
              if (x.length < 2
                  || x.length != spec.y().size()
                  || IntStream.range(1, x.length).anyMatch(i -> x[i] <= x[i - 1])) {
                throw file.place("tables", name)
                    .error(
                        String.format(
                            "the table '%s' has %s x and %s y. It needs as many of each, at least"
                                + " two, with x ascending.",
                            name, x.length, spec.y().size()));
              }
              tables.put(
                  name, new Table(x, spec.y().stream().mapToDouble(Double::doubleValue).toArray()));
            });
    return tables;
  }

  private void warnOfTimeScales(ControlProblem problem, Experiment.Time time) {
    double constant = problem.model().timeConstant();
    if (problem.stable() && constant > Sources.seconds(time.end())) {
      warnings.accept(
          String.format(
              Locale.ROOT,
              "%s: the model's slowest time constant, %.3g s, is longer than the run. Check"
                  + " model.time-unit and time.end.",
              file.place("time"),
              constant));
    } else if (constant > 0
        && constant < problem.sample() / 10
        && given.model().timeUnit() == null
        && given.model().equations() != null) {
      warnings.accept(
          String.format(
              Locale.ROOT,
              "%s: the model settles within a sample (time constant %.3g s). If der() is not per"
                  + " second, set model.time-unit.",
              file.place("model"),
              constant));
    }
  }

  private PlantWiring wiring(PlantSource plant, Signals signals) {
    Catalog inPlant = new Catalog("plant", plant.variables());
    double[] values =
        DoubleStream.concat(
                signals.inputs.stream().mapToDouble(Input::start),
                signals.conditions.stream().mapToDouble(ExogenousSignal::start))
            .toArray();
    StartValues first = StartValues.NONE;
    for (int i = 0; i < signals.plantInputs.size(); i++) {
      first = first.with(signals.plantInputs.get(i), values[i]);
    }
    return new PlantWiring(
        plant,
        signals.plantInputs.stream().mapToInt(inPlant::index).toArray(),
        List.copyOf(signals.sensors),
        first,
        given.plant().start() == Start.STEADY,
        simulated());
  }
}
