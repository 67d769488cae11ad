package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.iteration.ModelFamily;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.link.ServerSource;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.LoopSpec;
import io.optiloop.experiments.internal.spec.ModelSpec;
import io.optiloop.experiments.internal.spec.PlantSpec;
import io.optiloop.experiments.internal.spec.Start;
import io.optiloop.experiments.internal.spec.Units;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.prediction.stepresponse.StepResponseFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Checks an experiment, opens what it names and fills in its defaults. */
final class SetupReader {
  private static final Duration DEADLINE = Duration.ofMinutes(10);

  private final ExperimentFile file;
  private final Experiment given;
  private final RemotePlants remotes;
  private final Consumer<String> warnings;
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final List<ServerSource> servers = new ArrayList<>();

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
      Draft draft = reader.draft();
      reader.closed(draft, draft.layer, warnings);
    } finally {
      reader.close();
    }
  }

  static PosedProblem pose(ExperimentFile file, RemotePlants remotes, Consumer<String> warnings) {
    SetupReader reader = new SetupReader(file, remotes, warnings);
    try {
      Draft draft = reader.draft();
      if (draft.model == null) {
        throw file.place("model")
            .error("a step test needs the plant. Give the model as equations, an FMU or a file.");
      }
      reader.closed(draft, draft.layer, warning -> {});
      BaseLayer layer =
          draft.layer.isEmpty()
              ? draft.layer
              : new LoopDesign(file, warnings).tuned(draft.layer, draft.modelSpec);
      Closed closed = reader.closed(draft, layer, warnings);
      return new PosedProblem(
          reader.given,
          closed.reader.problem(Objects.requireNonNull(closed.model), draft.modelSpec),
          reader::close);
    } catch (RuntimeException e) {
      reader.close();
      throw e;
    }
  }

  private void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  /** The plant and the model in open loop. A model that a step test will give is null. */
  private record Draft(
      Experiment.Time time,
      PlantSpec plantSpec,
      @Nullable PlantSource plant,
      ModelSpec modelSpec,
      @Nullable ModelSource model,
      BaseLayer layer) {}

  private Draft draft() {
    Experiment.Time time = time();
    LoopSection section = new LoopSection(file);
    Sources sources = new Sources(file, section.closed().experiment(), warnings, closers);
    PlantSource plant = file.hasPlant() ? sources.plant(given.plant(), remotes, "plant") : null;
    servers.addAll(sources.servers);
    refuseIf(given.plant().start() == Start.STEADY, "plant", "start");
    if (time.batches() != null && Remotes.in(given.plant())) {
      throw file.place("time", "batches")
          .error(
              "each batch starts the plant anew, which cannot be done behind a server. Simulate the"
                  + " plant, or step the loop from your own program.");
    }
    refuseIf(given.model().needsStepTest(), "model", "step-response");
    refuseIf(Choice.name(file, "adaptation").equals(Optional.of("exact")), "adaptation", "method");
    ModelSpec modelSpec = Sources.filled(given.model(), given.plant().start());
    ModelSource model =
        modelSpec.needsStepTest()
            ? null
            : ModelUnits.convert(sources.model(modelSpec), plant, section, warnings);
    return new Draft(
        time,
        sources.filled(given.plant(), null),
        plant,
        modelSpec,
        model,
        new BaseLayer(section, plant, model, simulated()));
  }

  /** Plant, model and formulas with a base layer's loops closed. */
  private record Closed(PlantSource plant, @Nullable ModelSource model, ProblemReader reader) {}

  private Closed closed(Draft draft, BaseLayer layer, Consumer<String> told) {
    ExperimentFile wired = layer.section().closed();
    ModelSource model = draft.model == null ? null : layer.model(draft.model);
    PlantSource named = draft.plant == null ? null : layer.plant(draft.plant);
    List<Variable> inModel =
        model == null
            ? new Identification(wired, wired.experiment(), Objects.requireNonNull(named))
                .variables()
            : model.variables();
    PlantSource plant = named == null ? new AbsentPlant(wired.experiment(), inModel) : named;
    ProblemReader reader = new ProblemReader(wired, plant.variables(), inModel, told);
    warnOfForgottenInputs(plant, reader.signals, told);
    return new Closed(plant, model, reader);
  }

  private Setup finish(Draft draft) {
    BaseLayer layer = draft.layer;
    LoopDesign design = new LoopDesign(file, warnings);
    if (!layer.isEmpty()) {
      closed(draft, layer, warning -> {});
      return finish(draft, design.tuned(layer, draft.modelSpec), null);
    }
    return finish(draft, layer, given.loops() == null ? design : null);
  }

  /** With a design, it begins again under the loops that the model turns out to need. */
  private Setup finish(Draft draft, BaseLayer layer, @Nullable LoopDesign design) {
    List<String> told = new ArrayList<>();
    Closed closed = closed(draft, layer, told::add);
    ProblemReader reader = closed.reader;
    PlantWiring wiring = wiring(closed.plant, reader.signals);
    ModelSpec modelSpec = draft.modelSpec;
    ModelSource source = closed.model;
    if (source == null) {
      Path responses =
          new Identification(reader.file, reader.file.experiment(), closed.plant)
              .run(reader.signals, wiring, closers);
      modelSpec = modelSpec.from(responses);
      source = new StepResponseFile(responses, warnings);
    }
    ControlProblem problem = reader.problem(source, modelSpec);
    Optional<BaseLayer> needed = design == null ? Optional.empty() : design.chosen(layer, problem);
    if (needed.isPresent()) {
      return finish(draft, needed.get(), null);
    }
    told.forEach(warnings);
    Methods methods =
        Methods.read(
            reader.file,
            problem,
            family(draft.modelSpec, layer, source, reader.binding(source, modelSpec)),
            warnings);
    warnOfTimeScales(problem, draft.time);
    methods = methods.after(PastRows.read(reader.file, problem, warnings), !servers.isEmpty());
    return new Setup(
        file.name(),
        filled(draft, modelSpec, layer, reader.signals, methods),
        wiring,
        List.copyOf(reader.signals.timelines),
        reader.sides,
        methods,
        warnings,
        () -> PlantAsModel.of(layer.section().file, remotes),
        this::close);
  }

  private Experiment filled(
      Draft draft, ModelSpec modelSpec, BaseLayer layer, Signals signals, Methods methods) {
    Experiment.Objective objective = given.objective();
    Map<String, InputSpec> inputs = new LinkedHashMap<>(layer.section().experiment().inputs());
    inputs.putAll(signals.inputSpecs);
    layer
        .section()
        .experiment()
        .drivenInputs()
        .forEach(
            valve ->
                inputs.computeIfPresent(
                    valve,
                    (name, spec) -> {
                      LoopSpec loop = layer.section().loop(valve);
                      return new InputSpec(
                          loop.min(),
                          loop.max(),
                          loop.start(),
                          spec.maxMove(),
                          spec.plant(),
                          spec.model(),
                          spec.deadband());
                    }));
    return new Experiment(
        Experiment.FORMAT,
        draft.time,
        Objects.requireNonNullElse(given.seed(), 0L),
        draft.plantSpec,
        modelSpec,
        inputs,
        layer.specs(),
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
        Objects.requireNonNullElse(given.units(), Units.CONVERT),
        methods.estimator().filled(),
        methods.adaptation().filled().with("modify", Unbinder.of(methods.form())),
        methods.controller().filled(),
        methods.regulated() ? methods.regulator().filled() : null,
        given.learnFrom(),
        given.record());
  }

  private ModelFamily family(ModelSpec spec, BaseLayer layer, ModelSource source, Binding binding) {
    return new ParameterizedModel(
        source.parameters(binding.values()),
        binding,
        opened ->
            layer.model(
                ModelUnits.convert(
                    new Sources(file, given, warning -> {}, opened).model(spec),
                    layer.openPlant,
                    layer.section(),
                    warning -> {})),
        // Equations find a steady state without steps, and choosing those for a real sample is
        // slow.
        spec.equations() == null ? binding.sample() : 0);
  }

  /** An input of equations that nothing gives a value is zero, which is seldom meant. */
  private void warnOfForgottenInputs(PlantSource plant, Signals signals, Consumer<String> told) {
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
      told.accept(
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
    if (!time.endless()) {
      Limit.SAMPLES.check(time.end().dividedBy(time.sample()), file.place("time", "end"));
      Limit.SAMPLES.check(given.samples() - 1, file.place("time", "batches"));
    } else if (time.batches() != null) {
      throw file.place("time", "end")
          .error(
              "with batches, time.end is the length of one, so it cannot be never. Give a length.");
    }
    return new Experiment.Time(
        time.sample(),
        time.end(),
        Objects.requireNonNullElse(
            time.deadline(),
            DEADLINE.plus(time.sample()).plus(Remotes.patience(given.plant(), given))),
        time.origin(),
        time.batches());
  }

  private void warnOfTimeScales(ControlProblem problem, Experiment.Time time) {
    double constant = problem.model().timeConstant();
    if (time.batches() == null && problem.stable() && constant > Sources.seconds(time.end())) {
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
        simulated(),
        List.copyOf(servers));
  }
}
