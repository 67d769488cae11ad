package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.experiments.internal.spec.ConstantSpec;
import io.optiloop.experiments.internal.spec.DisturbanceSpec;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.LoopSpec;
import io.optiloop.experiments.internal.spec.MeasurementSpec;
import io.optiloop.experiments.internal.spec.Varying;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.prediction.Binding;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An experiment's inputs, outputs and conditions, checked against the plant and the model. */
final class Signals {
  /** Columns that the trajectory has of its own. */
  private static final Set<String> RESERVED = Set.of("time", "objective");

  private static final int LONGEST_DELAY = 1000;

  final List<Input> inputs = new ArrayList<>();
  final List<Output> outputs = new ArrayList<>();
  final List<ExogenousSignal> conditions = new ArrayList<>();
  final List<Timeline> timelines = new ArrayList<>();
  final List<Sensor> sensors = new ArrayList<>();

  /** The inputs and then the disturbances, as the plant calls them. */
  final List<String> plantInputs = new ArrayList<>();

  final List<String> modelInputs = new ArrayList<>();
  final List<String> modelOutputs = new ArrayList<>();

  /** The specifications with their defaults filled in. */
  final Map<String, InputSpec> inputSpecs = new LinkedHashMap<>();

  final Map<String, MeasurementSpec> measurementSpecs = new LinkedHashMap<>();
  final Map<String, DisturbanceSpec> disturbanceSpecs = new LinkedHashMap<>();

  private final ExperimentFile file;
  private final Experiment experiment;
  private final Duration sample;
  private final Catalog plant;
  private final Catalog model;
  private final Consumer<String> warnings;
  private final FileTimelines files;
  private final Map<String, String> sections = new LinkedHashMap<>();

  Signals(
      ExperimentFile file,
      Experiment experiment,
      Catalog plant,
      Catalog model,
      Consumer<String> warnings) {
    this.file = file;
    this.experiment = experiment;
    this.plant = plant;
    this.model = model;
    this.warnings = warnings;
    sample = experiment.time().sample();
    if (experiment.inputs().isEmpty() || experiment.measurements().isEmpty()) {
      String empty = experiment.inputs().isEmpty() ? "inputs" : "measurements";
      throw file.place(empty).error("'" + empty + "' is empty. A loop needs at least one.");
    }
    files = new FileTimelines(file, experiment, warnings);
    experiment.inputs().forEach(this::addInput);
    experiment.measurements().forEach(this::addMeasurement);
    experiment.disturbancesOrNone().forEach(this::addDisturbance);
    Objects.requireNonNullElse(experiment.constants(), Map.<String, ConstantSpec>of())
        .forEach(this::addConstant);
  }

  private Place declare(String section, String name) {
    Place place = file.place(section, name);
    String earlier = sections.put(name, section);
    if (earlier != null
        || RESERVED.contains(name)
        || (name.equals("batch") && experiment.time().batches() != null)
        || name.isBlank()) {
      throw place.error(
          "the name '"
              + name
              + "' "
              + (earlier != null
                  ? "is already among the " + earlier
                  : "is kept for a column of the trajectory")
              + ". Choose another; 'plant: NAME' and 'model: NAME' say what it is called there.");
    }
    return place;
  }

  private Variable plantInput(String name, Place place) {
    if (plantInputs.contains(name)) {
      throw place.error(
          "the plant's input '" + name + "' is already set by another entry. Keep one.");
    }
    plantInputs.add(name);
    return plant.input(name, place);
  }

  /** The model has been put into the plant's units already. */
  private static String unit(Variable inPlant, Variable inModel) {
    return inPlant.unit().isEmpty() ? inModel.unit() : inPlant.unit();
  }

  private void addInput(String name, InputSpec spec) {
    Place place = declare("inputs", name);
    Variable inPlant = plantInput(Objects.requireNonNullElse(spec.plant(), name), place);
    Variable inModel = model.input(Objects.requireNonNullElse(spec.model(), name), place);
    double min = Objects.requireNonNullElse(spec.min(), Math.max(inPlant.min(), inModel.min()));
    double max = Objects.requireNonNullElse(spec.max(), Math.min(inPlant.max(), inModel.max()));
    if (!(max - min < 1e300)) {
      throw place.error("the input '" + name + "' needs both bounds. Add 'min:' and 'max:'.");
    }
    if (min >= max) {
      throw place.error(
          "the input '"
              + name
              + "' has min "
              + min
              + ", which is not below its max "
              + max
              + ". Correct the bounds; to hold it fixed, make it a disturbance.");
    }
    double start =
        Objects.requireNonNullElse(
            spec.start(),
            inPlant.start() >= min && inPlant.start() <= max ? inPlant.start() : (min + max) / 2);
    if (start < min || start > max) {
      warnings.accept(
          place
              + ": '"
              + name
              + "' starts at "
              + start
              + ", outside its bounds "
              + min
              + " to "
              + max
              + ". It moves inside at the first sample.");
    }
    inputs.add(
        new Input(
            name,
            unit(inPlant, inModel),
            min,
            max,
            start,
            Objects.requireNonNullElse(spec.maxMove(), Double.POSITIVE_INFINITY)));
    modelInputs.add(inModel.name());
    checkDeadband(name, Objects.requireNonNullElse(spec.deadband(), 0.0), max - min);
    inputSpecs.put(
        name,
        new InputSpec(
            min, max, start, spec.maxMove(), spec.plant(), spec.model(), spec.deadband()));
  }

  private void checkDeadband(String name, double deadband, double range) {
    Place place = file.place("inputs", name, "deadband");
    if (deadband >= range) {
      throw place.error(
          "the deadband of '%s' is %s, so it could never move within its range of %s. Give a smaller one, in the input's unit."
              .formatted(name, deadband, range));
    }
    if (deadband > 0) {
      warnUnlessSimulated(name, place);
    }
  }

  private void addMeasurement(String name, MeasurementSpec spec) {
    Place place = declare("measurements", name);
    Variable inPlant = plant.readable(Objects.requireNonNullElse(spec.plant(), name), place);
    Variable inModel = model.readable(Objects.requireNonNullElse(spec.model(), name), place);
    Duration every = Objects.requireNonNullElse(spec.every(), sample);
    Duration delay = Objects.requireNonNullElse(spec.delay(), Duration.ZERO);
    if (every.toNanos() % sample.toNanos() != 0) {
      throw file.place("measurements", name, "every")
          .error(
              "'"
                  + name
                  + "' is measured every "
                  + Durations.text(every.toNanos())
                  + ", which is not a multiple of the sample time "
                  + Durations.text(sample.toNanos())
                  + ". Change one of them.");
    }
    long late = -Math.floorDiv(-delay.toNanos(), sample.toNanos());
    if (late >= LONGEST_DELAY) {
      throw file.place("measurements", name, "delay")
          .error(
              "a delay of "
                  + late
                  + " samples is over the limit of "
                  + (LONGEST_DELAY - 1)
                  + ". Use a longer sample time.");
    }
    Sensor sensor = Sensor.of(plant.index(inPlant.name()), spec);
    checkPeriods(name, "gaps", "a gap", sensor.gaps());
    checkPeriods(name, "frozen", "a frozen period", sensor.frozen());
    if (sensor.faulty()) {
      warnUnlessSimulated(name, place);
    }
    List<Double> valid = valid(name, spec);
    double noise = Objects.requireNonNullElse(spec.noise(), 0.0);
    LoopSpec loop = noise == 0 ? experiment.loopsOrNone().get(name) : null;
    outputs.add(
        new Output(
            name,
            unit(inPlant, inModel),
            true,
            loop == null ? noise : loop.resolution(),
            (int) Math.min(1_000_000_000, every.dividedBy(sample)),
            (int) late,
            valid.get(0),
            valid.get(1),
            loop != null,
            need(spec)));
    sensors.add(sensor);
    modelOutputs.add(inModel.name());
    measurementSpecs.put(
        name,
        new MeasurementSpec(
            noise,
            spec.plant(),
            spec.model(),
            every,
            delay,
            spec.gaps(),
            spec.dropout(),
            spec.valid(),
            spec.essential(),
            spec.spikes(),
            spec.frozen(),
            spec.bias(),
            spec.drift()));
  }

  private Output.Need need(MeasurementSpec spec) {
    Boolean essential = spec.essential();
    if (essential == null) {
      return live() ? Output.Need.AWAITED : Output.Need.OPTIONAL;
    }
    return essential ? Output.Need.ESSENTIAL : Output.Need.OPTIONAL;
  }

  private boolean live() {
    return file.hasPlant() && Remotes.in(experiment.plant());
  }

  private void checkPeriods(
      String name, String key, String what, List<MeasurementSpec.Gap> periods) {
    if (periods.stream().anyMatch(period -> period.from().compareTo(period.to()) >= 0)) {
      throw file.place("measurements", name, key)
          .error(
              "%s of '%s' does not end after it begins. Write {from: EARLIER, to: LATER}."
                  .formatted(what, name));
    }
  }

  private void warnUnlessSimulated(String name, Place place) {
    if (live()) {
      warnings.accept(
          "%s: the faults of '%s' are passed over, because the plant is behind a server. Give them to the experiment that 'serve' runs."
              .formatted(place, name));
    }
  }

  private List<Double> valid(String name, MeasurementSpec spec) {
    List<Double> valid =
        Objects.requireNonNullElse(
            spec.valid(), List.of(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY));
    if (valid.size() != 2 || !(valid.get(0) < valid.get(1))) {
      throw file.place("measurements", name, "valid")
          .error(
              "the valid range of '%s' is %s. Write two numbers, the lower first: [LOW, HIGH]."
                  .formatted(name, valid));
    }
    return valid;
  }

  private void addDisturbance(String name, DisturbanceSpec spec) {
    Place place = declare("disturbances", name);
    Variable inPlant = plantInput(Objects.requireNonNullElse(spec.plant(), name), place);
    Optional<Variable> inModel =
        spec.model() == null
            ? model.find(name).filter(each -> each.role() == Variable.Role.INPUT)
            : Optional.of(model.input(spec.model(), place));
    boolean measured = Objects.requireNonNullElse(spec.measured(), false);
    if (measured && inModel.isEmpty() && model.find(name).isPresent()) {
      warnings.accept(
          place
              + ": '"
              + name
              + "' is not an input of the model, which therefore keeps its own value. Declare it as"
              + " an input there.");
    }
    if (!measured && Boolean.TRUE.equals(spec.preview())) {
      throw file.place("disturbances", name, "preview")
          .error(
              "'"
                  + name
                  + "' is not measured, so the controller cannot see it ahead. Add 'measured:"
                  + " true', or remove 'preview'.");
    }
    String unit = unit(inPlant, inModel.orElse(inPlant));
    Timeline timeline = timeline(name, spec, inPlant.start(), unit, place);
    timelines.add(timeline);
    conditions.add(
        new ExogenousSignal(
            name,
            unit,
            measured ? ExogenousSignal.Kind.MEASURED : ExogenousSignal.Kind.UNMEASURED,
            timeline.first(),
            inModel.isPresent(),
            preview(spec, timeline)));
    inModel.ifPresent(variable -> modelInputs.add(variable.name()));
    disturbanceSpecs.put(
        name,
        new DisturbanceSpec(
            timeline.first(),
            spec.steps(),
            spec.csv(),
            spec.column(),
            spec.formula(),
            measured,
            spec.preview(),
            spec.plant(),
            spec.model()));
  }

  private void addConstant(String name, ConstantSpec spec) {
    Timeline timeline = timeline(name, spec, Double.NaN, "", declare("constants", name));
    timelines.add(timeline);
    conditions.add(
        new ExogenousSignal(
            name,
            "",
            ExogenousSignal.Kind.CONSTANT,
            timeline.first(),
            false,
            preview(spec, timeline)));
  }

  private Timeline timeline(String name, Varying spec, double standard, String unit, Place place) {
    return Timeline.of(
        name, spec, standard, experiment, place, () -> files.of(name, spec.value(), unit));
  }

  private @Nullable LongToDoubleFunction preview(Varying spec, Timeline timeline) {
    long interval = sample.toNanos();
    return Boolean.TRUE.equals(spec.preview())
        ? step -> timeline.mean(step * interval, (step + 1) * interval)
        : null;
  }

  /** Makes an output of each variable that a formula uses and that nothing measures. */
  void include(Formula formula) {
    for (String name : formula.names()) {
      if (sections.containsKey(name)) {
        continue;
      }
      Optional<Variable> inPlant = plant.find(name);
      Optional<Variable> inModel = model.find(name);
      if (inPlant.isEmpty() && inModel.isEmpty()) {
        List<String> known =
            Stream.concat(sections.keySet().stream(), model.names().stream()).distinct().toList();
        throw formula
            .place()
            .error(
                "unknown name '"
                    + name
                    + "' in '"
                    + formula.text()
                    + "'. "
                    + Names.suggest(name, known));
      }
      // A real plant is not scored, so the model alone may have the variable.
      if ((inPlant.isEmpty() && !live()) || inModel.isEmpty() || RESERVED.contains(name)) {
        throw formula
            .place()
            .error(
                "'"
                    + name
                    + "' is not a variable of both the plant and the model, so it cannot be both"
                    + " predicted and scored. Add it to the one that lacks it, or give it under"
                    + " constants.");
      }
      if (inModel.get().role() != Variable.Role.PARAMETER) {
        warnings.accept(
            formula.place()
                + ": '"
                + name
                + "' is not measured, so the model's error in it cannot be corrected. Add it to"
                + " measurements if it can be measured.");
      }
      sections.put(name, "variables");
      outputs.add(
          new Output(name, unit(inPlant.orElse(inModel.get()), inModel.get()), false, 0, 1, 0));
      sensors.add(Sensor.sound(inPlant.isEmpty() ? -1 : plant.index(name)));
      modelOutputs.add(name);
    }
  }

  /** The names that formulas are compiled for. */
  List<String> arguments() {
    return Stream.of(
            inputs.stream().map(Input::name),
            outputs.stream().map(Output::name),
            conditions.stream().map(ExogenousSignal::name))
        .flatMap(Function.identity())
        .toList();
  }

  /** How the loop uses the model. */
  Binding binding(StartValues values) {
    List<double[]> rows = new ArrayList<>();
    inputs.forEach(
        input ->
            rows.add(
                new double[] {
                  input.start(),
                  Math.min(input.min(), input.start()),
                  Math.max(input.max(), input.start())
                }));
    for (int c = 0; c < conditions.size(); c++) {
      Timeline timeline = timelines.get(c);
      if (conditions.get(c).inModel()) {
        // The range only sizes the integrator's step, and only for what the model will be told.
        double[] seen =
            conditions.get(c).kind() == ExogenousSignal.Kind.MEASURED
                ? timeline.values()
                : new double[0];
        var range =
            DoubleStream.concat(DoubleStream.of(timeline.first()), Arrays.stream(seen))
                .summaryStatistics();
        rows.add(new double[] {timeline.first(), range.getMin(), range.getMax()});
      }
    }
    IntFunction<double[]> column = k -> rows.stream().mapToDouble(row -> row[k]).toArray();
    return new Binding(
        List.copyOf(modelInputs),
        inputs.size(),
        column.apply(0),
        column.apply(1),
        column.apply(2),
        List.copyOf(modelOutputs),
        values,
        sample.toNanos() / 1e9);
  }
}
