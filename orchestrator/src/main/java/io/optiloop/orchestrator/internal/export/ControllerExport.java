package io.optiloop.orchestrator.internal.export;

import io.optiloop.control.AdaptationMethod;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Source;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.fmus.internal.FmuExport;
import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.fmus.internal.packaging.Application;
import io.optiloop.models.PlantSource;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.plants.BuiltinPlants;
import io.optiloop.orchestrator.Controller;
import io.optiloop.orchestrator.Optiloop;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.record.Bundle;
import io.optiloop.orchestrator.internal.record.Disk;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes an experiment's controller as an FMI 2.0 Co-Simulation FMU. */
public final class ControllerExport {
  /** A controller has no use for actors, servers or reports, nor for their libraries. */
  private static final List<String> LEFT_OUT =
      Stream.concat(
              Stream.of("io/optiloop/actors/"),
              Stream.of("links", "record", "report", "run", "score")
                  .map(name -> "io/optiloop/orchestrator/internal/" + name + "/"))
          .toList();

  private ControllerExport() {}

  public static void write(ExperimentFile file, Path out, Consumer<String> warnings) {
    try (TempFolder folder = TempFolder.create()) {
      Path resources = Files.createDirectory(folder.path().resolve("resources"));
      Path stored = resources.resolve(ControllerContent.EXPERIMENT);
      Bundle bundle = new Bundle();
      String name = store(file, stored, bundle, warnings);
      String yaml = Files.readString(stored);
      Map<String, byte[]> files =
          new TreeMap<>(Map.of(ControllerContent.EXPERIMENT, Files.readAllBytes(stored)));
      for (String source : bundle.names().values()) {
        String entry = ResultFolder.SOURCES + "/" + source;
        files.put(entry, Files.readAllBytes(resources.resolve(entry)));
      }
      // The stored experiment is what will run, so it is the one that is described and tried.
      try (Setup setup =
              Setup.of(
                  ExperimentFile.open(stored.toString()).withPlantOptional(),
                  RemoteSource::new,
                  warning -> {});
          Controller trial = Optiloop.experiment(stored.toString()).controller()) {
        String guid = "{" + UUID.nameUUIDFromBytes(ZipWriter.zip(files)) + "}";
        Experiment.Time time = setup.filled().time();
        double end = (setup.samples() - 1) * setup.problem().sample();
        FmuExport.application(
            new Application(
                ControllerContent.class, plugins(yaml), LEFT_OUT, builtins(yaml), files),
            new ControllerContent(
                stored,
                name + " controller",
                guid,
                variables(setup, trial.step(Map.of()).keySet())),
            new DefaultExperiment(
                OptionalDouble.of(0),
                time.endless() ? OptionalDouble.empty() : OptionalDouble.of(end),
                OptionalDouble.of(setup.problem().sample()),
                OptionalDouble.empty()),
            Stream.concat(Stream.of(Path.of(file.place().file())), bundle.names().keySet().stream())
                .filter(Files::exists)
                .toList(),
            out);
      }
    } catch (IOException e) {
      throw Place.of(out.toString()).error("its files cannot be gathered: " + Disk.reason(e) + ".");
    }
  }

  /** A simulated plant goes along, since its units and start values are the controller's too. */
  private static String store(
      ExperimentFile file, Path stored, Bundle bundle, Consumer<String> warnings)
      throws IOException {
    ExperimentFile loop = file.withRoot(file.root().without(List.of("record"))).withPlantOptional();
    try (Setup setup = Setup.of(loop, RemoteSource::new, warnings)) {

      Node.Mapping document =
          (Node.Mapping)
              new Unbinder(source -> ResultFolder.SOURCES + "/" + bundle.add(source))
                  .node(setup.filled());
      Files.writeString(
          stored,
          NodeWriter.yaml(
              setup.plant().simulated() ? document : document.without(List.of("plant"))));
      bundle.copyTo(stored.resolveSibling(ResultFolder.SOURCES));
      return setup.name();
    }
  }

  private static List<Variable> variables(Setup setup, Set<String> decided) {
    ControlProblem problem = setup.problem();
    List<Variable> variables = new ArrayList<>();
    Map<String, String> units = new HashMap<>();
    problem.inputs().forEach(input -> units.put(input.name(), input.unit()));
    for (Output output : problem.outputs()) {
      units.put(output.name(), output.unit());
      if (output.measured() && !decided.contains(output.name())) {
        variables.add(
            variable(
                output.name(),
                Variable.Role.INPUT,
                output.unit(),
                0,
                "A measurement. It is missing until it is set, and while it is NaN"));
      }
    }
    for (int c = 0; c < problem.conditions().size(); c++) {
      ExogenousSignal condition = problem.conditions().get(c);
      if (condition.kind() == ExogenousSignal.Kind.MEASURED) {
        variables.add(
            variable(
                condition.name(),
                Variable.Role.INPUT,
                condition.unit(),
                condition.start(),
                "A measured disturbance"));
      } else if (condition.kind() == ExogenousSignal.Kind.CONSTANT) {
        boolean varies = setup.timelines().get(c).changeAfter(0) != Long.MAX_VALUE;
        variables.add(
            variable(
                condition.name(),
                Variable.Role.PARAMETER,
                condition.unit(),
                condition.start(),
                varies ? "It follows the experiment until it is changed" : "A constant"));
      }
    }
    decided.forEach(
        name ->
            variables.add(
                variable(
                    name,
                    Variable.Role.OUTPUT,
                    units.getOrDefault(name, ""),
                    Double.NaN,
                    "An input of the plant")));
    boolean taken = variables.stream().anyMatch(each -> each.name().equals("status"));
    List<String> statuses = SampledController.statuses();
    variables.add(
        variable(
            taken ? "controller.status" : "status",
            Variable.Role.OUTPUT,
            "",
            Double.NaN,
            statuses.stream()
                .map(status -> statuses.indexOf(status) + " " + status)
                .collect(Collectors.joining(", ", "How the last solve ended: ", ""))));
    return variables;
  }

  private static Variable variable(
      String name, Variable.Role role, String unit, double start, String description) {
    return new Variable(
        name,
        role,
        unit,
        description,
        start,
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        Double.NaN);
  }

  private static Set<String> builtins(String yaml) {
    return BuiltinPlants.names().stream()
        .filter(name -> names(yaml, Source.BUILTIN + name))
        .collect(Collectors.toSet());
  }

  /** The user's own methods and plants that the experiment names. */
  private static List<Class<?>> plugins(String yaml) {
    List<Class<?>> plugins = new ArrayList<>();
    for (AdaptationMethod<?> method : ServiceLoader.load(AdaptationMethod.class)) {
      if (names(yaml, "method: " + method.name())) {
        plugins.add(method.getClass());
      }
    }
    for (PlantSource plant : ServiceLoader.load(PlantSource.class)) {
      if (names(yaml, "plugin: " + plant.name())) {
        plugins.add(plant.getClass());
      }
    }
    return plugins;
  }

  private static boolean names(String yaml, String text) {
    return Pattern.compile(Pattern.quote(text) + "(?![\\w-])")
        .matcher(yaml.replace("\"", ""))
        .find();
  }
}
