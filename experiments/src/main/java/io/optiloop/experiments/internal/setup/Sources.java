package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.SetValue;
import io.optiloop.experiments.internal.files.Source;
import io.optiloop.experiments.internal.link.ServerSource;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.ModelSpec;
import io.optiloop.experiments.internal.spec.PlantSpec;
import io.optiloop.experiments.internal.spec.Start;
import io.optiloop.experiments.internal.spec.Units;
import io.optiloop.fmus.internal.FmuOptions;
import io.optiloop.fmus.internal.FmuPlantSource;
import io.optiloop.fmus.internal.Fmus;
import io.optiloop.fmus.internal.SystemOptions;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.models.PlantSource;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Equations;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import io.optiloop.models.internal.parts.CoupledSource;
import io.optiloop.models.internal.parts.Preset;
import io.optiloop.models.internal.parts.Rescaled;
import io.optiloop.models.internal.plants.BuiltinPlants;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.prediction.stepresponse.StepResponseFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens the plant and the model that an experiment names. None of their code runs yet. */
final class Sources {
  private static final Duration SECOND = Duration.ofSeconds(1);

  private static final int STEPS_PER_SAMPLE = 20;

  private final ExperimentFile file;
  private final Experiment experiment;
  private final Duration sample;
  private final Consumer<String> warnings;

  /** The plant, or those of its parts, that are behind a server. */
  final List<ServerSource> servers = new ArrayList<>();

  /** Whatever has been opened, the latest first. */
  private final Deque<Runnable> closers;

  /** The types of the variables of parts that are FMUs, by their dotted keys. */
  private final Map<String, FmiType> types = new HashMap<>();

  Sources(
      ExperimentFile file,
      Experiment experiment,
      Consumer<String> warnings,
      Deque<Runnable> closers) {
    this.file = file;
    this.experiment = experiment;
    sample = experiment.time().sample();
    this.warnings = warnings;
    this.closers = closers;
  }

  /** A plant's specification with its defaults filled in, and without keys that do not apply. */
  PlantSpec filled(PlantSpec spec, @Nullable String part) {
    Map<String, PlantSpec> parts = new LinkedHashMap<>();
    Objects.requireNonNullElse(spec.parts(), parts)
        .forEach((name, each) -> parts.put(name, filled(each, name)));
    boolean coupled = spec.parts() != null;
    boolean system = spec.ssp() != null;
    boolean stored = system || spec.fmu() instanceof Source.Stored;
    FmuOptions options = options(spec);
    return new PlantSpec(
        spec.fmu(),
        spec.ssp(),
        spec.equations(),
        spec.className(),
        spec.opcua() == null ? null : Remotes.filled(spec.opcua(), experiment, part),
        spec.plugin(),
        coupled ? parts : null,
        coupled ? spec.connections() : null,
        coupled ? step(spec) : system ? spec.step() : null,
        coupled || system
            ? Objects.requireNonNullElse(spec.loops(), PlantSpec.Loops.ITERATE)
            : null,
        part == null ? Objects.requireNonNullElse(spec.start(), Start.GIVEN) : spec.start(),
        spec.set(),
        coupled ? null : Objects.requireNonNullElse(spec.timeUnit(), SECOND),
        stored ? options.kind() : null,
        stored ? options.loader() : null,
        stored ? options.isolation() : null,
        stored ? options.timeout() : null,
        stored ? spec.stopTime() : null);
  }

  static ModelSpec filled(ModelSpec spec, @Nullable Start plantStart) {
    Start start =
        Objects.requireNonNullElse(
            spec.start(), Objects.requireNonNullElse(plantStart, Start.GIVEN));
    return new ModelSpec(
        spec.equations(),
        spec.className(),
        spec.fmu(),
        spec.stepResponse(),
        spec.stepTest(),
        start,
        spec.set(),
        spec.uncertain(),
        Objects.requireNonNullElse(spec.timeUnit(), SECOND),
        spec.kind(),
        spec.isolation(),
        spec.timeout(),
        spec.stopTime());
  }

  /** The plant under these keys, with its {@code set} values built in. */
  PlantSource plant(PlantSpec spec, RemotePlants remotes, String... keys) {
    return plant(spec, remotes, DrivenNames.inPlant(file.experiment()), keys);
  }

  private PlantSource plant(
      PlantSpec spec, RemotePlants remotes, Set<String> driven, String[] keys) {
    Place place = file.place(keys);
    String key = String.join(".", keys);
    requireOne(
        place,
        key,
        "fmu, ssp, equations, parts, opcua or plugin",
        spec.fmu(),
        spec.ssp(),
        spec.equations(),
        spec.parts(),
        spec.opcua(),
        spec.plugin());
    requireEquationsFor(spec.className(), spec.equations(), keys);
    double unit = seconds(spec.timeUnit());
    PlantSource source;
    if (spec.parts() != null) {
      source = parts(spec, spec.parts(), remotes, driven, keys);
    } else if (spec.opcua() != null) {
      String part = keys.length > 1 ? keys[keys.length - 1] : null;
      servers.add(
          Remotes.source(
              spec.opcua(), experiment, part, remotes, file.place(below(keys, "opcua")), warnings));
      source = servers.get(servers.size() - 1);
    } else if (spec.plugin() != null) {
      PlantSource added = plugin(spec.plugin(), file.place(below(keys, "plugin")));
      closers.push(added::close);
      source = Rescaled.plant(added, unit);
    } else if (spec.equations() != null) {
      source = equations(spec.equations(), spec.className(), unit, spec.set(), key).plant();
    } else {
      FmuPlantSource fmu = fmu(spec, driven, place);
      closers.push(fmu::close);
      refuseSwitches(fmu, keys);
      for (int v = 0; keys.length > 1 && v < fmu.variables().size(); v++) {
        types.put(key + "." + fmu.variables().get(v).name(), fmu.type(v));
      }
      source = Rescaled.plant(fmu, unit);
    }
    return new Preset(
        source,
        SetValue.read(spec.set(), source.variables(), key + ".set"),
        file.place(below(keys, "set")));
  }

  private FmuPlantSource fmu(PlantSpec spec, Set<String> driven, Place place) {
    if (spec.ssp() != null) {
      double unit = seconds(spec.timeUnit());
      OptionalDouble step =
          spec.step() == null
              ? OptionalDouble.empty()
              : OptionalDouble.of(seconds(spec.step()) / unit);
      SystemOptions exchange =
          new SystemOptions(
              step,
              OptionalDouble.of(seconds(sample) / unit),
              spec.loops() != PlantSpec.Loops.DELAY);
      return Fmus.system(spec.ssp(), options(spec), exchange, driven::contains);
    }
    return spec.fmu() instanceof Source.Stored stored
        ? Fmus.plant(stored.file(), options(spec), driven::contains)
        : Fmus.builtin(builtin(spec.fmu(), place));
  }

  /** An optimizer would ask for values between the few that a Boolean or an enumeration has. */
  private void refuseSwitches(FmuPlantSource fmu, String[] keys) {
    String part = keys.length > 1 ? keys[keys.length - 1] + "." : "";
    experiment
        .inputs()
        .forEach(
            (name, spec) -> {
              String own = Objects.requireNonNullElse(spec.plant(), name);
              for (int v = 0; v < fmu.variables().size(); v++) {
                Variable variable = fmu.variables().get(v);
                if ((fmu.type(v) == FmiType.BOOLEAN || fmu.type(v) == FmiType.ENUMERATION)
                    && variable.role() == Variable.Role.INPUT
                    && (own.equals(variable.name()) || own.equals(part + variable.name()))) {
                  throw file.place("inputs", name)
                      .error(
                          "'%s' is of the type %s in %s, but the controller moves its inputs smoothly. List it under disturbances, with the values that it is to take."
                              .formatted(own, fmu.type(v), fmu.name()));
                }
              }
            });
  }

  private void requireEquationsFor(
      @Nullable String className, @Nullable Path path, String... keys) {
    if (className != null && path == null) {
      throw file.place(below(keys, "class"))
          .error("'class' picks a model from 'equations'. Add that key, or remove this one.");
    }
  }

  /** A parameter that decides the size of an array must be set before there are any variables. */
  private Equations equations(
      Path path,
      @Nullable String className,
      double unit,
      @Nullable Map<String, Node> set,
      String key) {
    Equations equations = Equations.of(ModelicaFiles.read(path), className, unit);
    // One such parameter may bring a component that has another.
    for (Equations before = null; !equations.equals(before); ) {
      before = equations;
      Map<String, Node> known = new LinkedHashMap<>(Objects.requireNonNullElse(set, Map.of()));
      known
          .keySet()
          .retainAll(before.variables().stream().map(Variable::name).collect(Collectors.toSet()));
      equations =
          before.restructured(SetValue.read(known, before.variables(), key + ".set").numbers());
    }
    equations.warnings().forEach(warnings);
    return equations;
  }

  private static PlantSource plugin(String name, Place place) {
    Map<String, PlantSource> added = new TreeMap<>();
    ServiceLoader.load(PlantSource.class).forEach(source -> added.put(source.name(), source));
    PlantSource found = added.get(name);
    if (found == null) {
      throw place.error(
          "no PlantSource on the class path is called '"
              + name
              + "'; OPTILOOP_CLASSPATH adds a jar. "
              + Names.suggest(name, added.keySet()));
    }
    return found;
  }

  private static String builtin(@Nullable Source source, Place place) {
    Source.Builtin builtin = (Source.Builtin) Objects.requireNonNull(source);
    if (!BuiltinPlants.names().contains(builtin.name())) {
      throw place.error(
          "there is no built-in plant '"
              + builtin.name()
              + "'. "
              + Names.suggest(builtin.name(), BuiltinPlants.names()));
    }
    return builtin.name();
  }

  private PlantSource parts(
      PlantSpec spec,
      Map<String, PlantSpec> specs,
      RemotePlants remotes,
      Set<String> driven,
      String[] keys) {
    Map<String, PlantSource> parts = new LinkedHashMap<>();
    specs.forEach(
        (name, part) -> {
          if (part.start() != null) {
            throw file.place(below(keys, "parts", name, "start"))
                .error("parts start together. Move 'start' up to the plant.");
          }
          parts.put(
              name,
              plant(
                  part,
                  remotes,
                  DrivenNames.inPart(driven, spec, name),
                  below(keys, "parts", name)));
        });
    if (parts.isEmpty()) {
      throw file.place(below(keys, "parts"))
          .error("'parts' is empty. Add a part, such as 'tank: {fmu: tank.fmu}'.");
    }

    List<CoupledSource.Link> links = new ArrayList<>();
    for (PlantSpec.Connection connection :
        Objects.requireNonNullElse(spec.connections(), List.<PlantSpec.Connection>of())) {
      Place place = file.place(below(keys, "connections", Integer.toString(links.size())));
      links.add(new CoupledSource.Link(connection.from(), connection.to(), place));
    }
    PlantSource whole =
        new CoupledSource(
            parts,
            links,
            seconds(step(spec)),
            spec.loops() != PlantSpec.Loops.DELAY,
            Units.converter(experiment, warnings));
    links.forEach(link -> checkTypes(link, String.join(".", keys) + ".parts."));
    return whole;
  }

  /** A real input takes any number; every other input takes its own kind alone. */
  private void checkTypes(CoupledSource.Link link, String prefix) {
    String from = kind(types.get(prefix + link.from()));
    String to = kind(types.get(prefix + link.to()));
    if (!from.equals(to) && !(from.equals("an integer") && to.equals("real"))) {
      throw link.place()
          .error(
              "'%s' is %s, but '%s' is %s. Connect variables of one type, or an integer to a real."
                  .formatted(link.from(), from, link.to(), to));
    }
  }

  private static String kind(@Nullable FmiType type) {
    if (type == null || type.isReal()) {
      return "real";
    }
    return type == FmiType.BOOLEAN ? "a Boolean" : "an integer";
  }

  private Duration step(PlantSpec spec) {
    return Objects.requireNonNullElse(
        spec.step(), Duration.ofNanos(Math.max(1, sample.toNanos() / STEPS_PER_SAMPLE)));
  }

  ModelSource model(ModelSpec spec) {
    requireOne(
        file.place("model"),
        "model",
        "equations, fmu or step-response",
        spec.equations(),
        spec.fmu(),
        spec.stepResponse());
    requireEquationsFor(spec.className(), spec.equations(), "model");
    if (spec.stepTest() != null) {
      warnings.accept(
          file.place("model", "step-test")
              + ": step-test is used only with 'step-response: auto'.");
    }
    if (spec.stepResponse() != null) {
      return new StepResponseFile(spec.stepResponse(), warnings);
    }
    double unit = seconds(spec.timeUnit());
    if (spec.equations() != null) {
      return equations(spec.equations(), spec.className(), unit, spec.set(), "model").model();
    }
    ModelSource source =
        spec.fmu() instanceof Source.Stored stored
            ? Fmus.model(
                stored.file(),
                options(spec.kind(), null, spec.isolation(), spec.timeout(), spec.stopTime(), unit),
                DrivenNames.inModel(file.experiment())::contains)
            : Fmus.builtinModel(builtin(spec.fmu(), file.place("model", "fmu")));
    closers.push(source::close);
    return Rescaled.model(source, unit);
  }

  private FmuOptions options(PlantSpec spec) {
    return options(
        spec.kind(),
        spec.loader(),
        spec.isolation(),
        spec.timeout(),
        spec.stopTime(),
        seconds(spec.timeUnit()));
  }

  private FmuOptions options(
      FmuOptions.@Nullable Kind kind,
      FmuOptions.@Nullable Loader loader,
      FmuOptions.@Nullable Isolation isolation,
      @Nullable Duration timeout,
      @Nullable Duration stopTime,
      double unit) {
    return new FmuOptions(
        Objects.requireNonNullElse(kind, FmuOptions.Kind.AUTO),
        Objects.requireNonNullElse(loader, FmuOptions.Loader.AUTO),
        Objects.requireNonNullElse(isolation, FmuOptions.Isolation.PROCESS),
        Objects.requireNonNullElse(timeout, FmuOptions.DEFAULT_TIMEOUT),
        stopTime == null ? OptionalDouble.empty() : OptionalDouble.of(seconds(stopTime) / unit),
        warnings);
  }

  static void requireOne(Place place, String key, String choices, @Nullable Object... given) {
    long count = Arrays.stream(given).filter(Objects::nonNull).count();
    if (count != 1) {
      throw place.error(
          "'%s' takes exactly one of %s, but has %s"
              .formatted(key, choices, count == 0 ? "none. Add one." : count + ". Keep one."));
    }
  }

  static double seconds(@Nullable Duration duration) {
    return Objects.requireNonNullElse(duration, SECOND).toNanos() / 1e9;
  }

  private static String[] below(String[] keys, String... more) {
    return Stream.concat(Stream.of(keys), Stream.of(more)).toArray(String[]::new);
  }
}
