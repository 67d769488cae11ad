package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.description.DescriptionReader;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.packaging.ExportedPlant;
import io.optiloop.fmus.internal.packaging.PlantJar;
import io.optiloop.fmus.internal.running.Use;
import io.optiloop.models.BadInputException;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** An opened FMU file: decides how it is to be run. */
final class Fmu {
  private final FmuOptions options;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private final FmuArchive archive;
  private final ModelDescription description;

  /** Structural parameters among the settings size the arrays. */
  Fmu(Path file, FmuOptions options, Map<String, String> settings) {
    this(file, Place.of(file.toString()), options, settings);
  }

  /** The place names it in messages. */
  Fmu(Path file, Place place, FmuOptions options, Map<String, String> settings) {
    this.options = options;
    archive = new FmuArchive(file, place, this::warn);
    description = describe(settings);
  }

  ModelDescription description() {
    return description;
  }

  FmuArchive archive() {
    return archive;
  }

  Place place() {
    return archive.place();
  }

  FmuOptions options() {
    return options;
  }

  /** Refuses an FMU that cannot run here as asked. Runs and compiles nothing. */
  FmuLauncher launcher(Use use) {
    boolean exchange = isExchange(use);
    if (exchange && description.version() == 1) {
      throw error("FMI 1.0 Model Exchange is not supported. Export it as FMI 2.0 or 3.0.");
    }
    if (options.loader() == FmuOptions.Loader.JAVAFMI && (exchange || description.version() == 3)) {
      throw error("JavaFMI loads only FMI 1.0 and 2.0 Co-Simulation. Remove 'loader'.");
    }
    List<String> clocks = description.structure().timedClocks();
    if (!clocks.isEmpty()) {
      throw error(
          "its input clock '%s' must be ticked on a schedule, which is not supported. Export it with its clocks inside."
              .formatted(clocks.get(0)));
    }
    if (description.capabilities(exchange).needsTool() && !description.isFrom("PythonFMU")) {
      warn(place() + ": it declares that it needs its exporting tool to run.");
    }
    if (!exchange && takesEulerSteps()) {
      warn(
          place()
              + ": OpenModelica's Co-Simulation takes a single Euler step in each call, so its"
              + " numbers are wrong unless the steps are very short. "
              + (description.modelExchange().isPresent()
                  ? "Use the kind me."
                  : "Export it for Model Exchange too."));
    }
    boolean free = options.loader() == FmuOptions.Loader.AUTO;
    return new FmuLauncher(this, use, exchange, free && !exchange ? recognise() : Optional.empty());
  }

  /** A newer OpenModelica can pack a true solver, which it names in a file of flags. */
  boolean takesEulerSteps() {
    return description.isFrom("OpenModelica")
        && archive.names().stream()
            .filter(name -> name.matches("resources/[^/]*_flags\\.json"))
            .noneMatch(
                name -> new String(archive.read(name), StandardCharsets.UTF_8).contains("cvode"));
  }

  private boolean isExchange(Use use) {
    boolean cs = description.coSimulation().isPresent();
    boolean me = description.modelExchange().isPresent();
    if (!cs && !me) {
      throw error(
          "it offers neither Co-Simulation nor Model Exchange; Scheduled Execution is not"
              + " supported.");
    }
    if (options.kind() == FmuOptions.Kind.AUTO) {

      boolean free = options.loader() == FmuOptions.Loader.AUTO;
      return !cs || (me && free && (use == Use.MODEL || takesEulerSteps()));
    }
    boolean exchange = options.kind() == FmuOptions.Kind.ME;
    if (exchange ? !me : !cs) {
      throw error(
          exchange
              ? "it offers only Co-Simulation. Use the kind cs, or export it for Model"
                  + " Exchange."
              : "it offers only Model Exchange. Use the kind me, or export it for"
                  + " Co-Simulation.");
    }
    return exchange;
  }

  /** The plant, if Optiloop made this FMU and can run it directly. */
  private Optional<ExportedPlant> recognise() {
    if (!archive.has(PlantJar.ENTRY)) {
      return Optional.empty();
    }
    PlantJar jar = PlantJar.read(archive.read(PlantJar.ENTRY), place());
    List<String> declared = description.variables().stream().map(FmuVariable::name).toList();
    return Optional.of(jar)
        .filter(PlantJar::isKnown)
        .map(PlantJar::exported)
        .filter(plant -> declared.equals(plant.variables().stream().map(Variable::name).toList()));
  }

  BadInputException error(String problem) {
    return place().error(problem);
  }

  /** Passes each warning on once, however many instances give it. */
  void warn(String warning) {
    if (warned.add(warning)) {
      options.warnings().accept(warning);
    }
  }

  ModelDescription describe(Map<String, String> settings) {
    byte[] xml = archive.read(FmuArchive.DESCRIPTION);
    return DescriptionReader.read(
        xml, place() + "/" + FmuArchive.DESCRIPTION, settings, this::warn);
  }
}
