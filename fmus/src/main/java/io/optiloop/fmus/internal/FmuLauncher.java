package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.description.Assignments;
import io.optiloop.fmus.internal.description.Capabilities;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.isolation.InstanceHost;
import io.optiloop.fmus.internal.packaging.ExportedPlant;
import io.optiloop.fmus.internal.running.InProcessInstance;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.fmus.internal.running.InstanceSpec;
import io.optiloop.fmus.internal.running.InstanceStart;
import io.optiloop.fmus.internal.running.PlantInstance;
import io.optiloop.fmus.internal.running.Use;
import io.optiloop.fmus.internal.toolchain.CCompiler;
import io.optiloop.fmus.internal.toolchain.SourceBuild;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.Place;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** Starts the instances of an FMU for one use. Threads may share it. */
final class FmuLauncher implements SimulationUnit {
  private static final double MODEL_TOLERANCE = 1e-8;

  private final Fmu fmu;
  private final ModelDescription description;
  private final Use use;
  private final boolean exchange;
  private final boolean javaFmi;
  private final Optional<ExportedPlant> own;
  private final Optional<SourceBuild> sources;
  private final String binary;
  private final Assignments names;
  private final InstanceHost host;

  FmuLauncher(Fmu fmu, Use use, boolean exchange, Optional<ExportedPlant> own) {
    this.fmu = fmu;
    this.use = use;
    this.exchange = exchange;
    this.own = own;
    description = fmu.description();
    names = new Assignments(description, place());
    javaFmi =
        fmu.options().loader() == FmuOptions.Loader.JAVAFMI
            || description.version() == 1
            || (!exchange && description.version() == 2 && description.isFrom("SIANI"));
    Capabilities offered = description.capabilities(exchange);
    Platform platform = Platform.current();
    sources =
        own.isPresent() || fmu.archive().hasBinary(platform)
            ? Optional.empty()
            : SourceBuild.of(fmu.archive(), offered, fmu::warn);
    if (sources.isPresent() && !CCompiler.isPresent()) {
      throw fmu.error(
          "it has sources but no binary for this system, and there is no C compiler. Install one as"
              + " cc, name it in CC, or export the FMU with a binary.");
    }
    binary =
        own.isPresent() || sources.isPresent()
            ? "binaries/"
                + platform.folders(description.version()).get(0)
                + "/compiled"
                + platform.extension()
            : fmu.archive()
                .binary(offered.identifier(), description.version(), platform, fmu::warn);
    host =
        new InstanceHost(
            this::unpack,
            !javaFmi && !offered.oncePerProcess(),
            fmu.options().timeout(),
            fmu::warn);
  }

  /** Whether it runs as Model Exchange. */
  boolean isExchange() {
    return exchange;
  }

  /** Whether its sources are compiled when it first starts. */
  boolean compiles() {
    return sources.isPresent();
  }

  /** The plant, if Optiloop made this FMU and runs it directly. */
  Optional<PlantSource> own() {
    return own.map(ExportedPlant::source);
  }

  @Override
  public ModelDescription description() {
    return description;
  }

  @Override
  public Place place() {
    return fmu.place();
  }

  @Override
  public void warn(String warning) {
    fmu.warn(warning);
  }

  @Override
  public OptionalDouble internalStep() {
    return description.capabilities(exchange).internalStep();
  }

  /** Arrays must keep the sizes that were shown. */
  @Override
  public List<VariableValues> resolve(Map<String, String> settings) {
    List<VariableValues> assignments = names.resolve(settings);
    boolean structural =
        description.variables().stream()
            .filter(variable -> variable.causality() == FmuVariable.Causality.STRUCTURAL_PARAMETER)
            .anyMatch(variable -> settings.containsKey(variable.name()));
    if (structural && !fmu.describe(settings).variables().equals(description.variables())) {
      throw fmu.error(
          "in a loop or a system, a structural parameter cannot change the size of an array. Export"
              + " the FMU with the size that you need.");
    }
    return assignments;
  }

  @Override
  public Instance start(InstanceStart given) {
    if (own.isPresent()) {
      Map<String, Double> numbers = new LinkedHashMap<>();
      given.assignments().forEach(a -> numbers.put(a.variable(), Values.number(a.values().get(0))));
      return new PlantInstance(
          own.get().start(new StartValues(numbers, Map.of()), given.time()), own.get().variables());
    }
    // Told when a simulation stops, OpenModelica 1.13 leaps there in its first step.
    InstanceStart start =
        use == Use.SIMULATION && !exchange && fmu.takesEulerSteps()
            ? new InstanceStart(given.time(), Double.NaN, given.assignments(), given.coupled())
            : given;
    double declared = description.experiment().tolerance().orElse(Double.NaN);
    // Differences of a model's outputs need more digits than a simulation does.
    double tolerance =
        use == Use.MODEL && !(declared < MODEL_TOLERANCE) ? MODEL_TOLERANCE : declared;
    boolean wanted = fmu.options().isolation() == FmuOptions.Isolation.PROCESS;
    if (javaFmi && !wanted) {
      warn(place() + ": JavaFMI loads it, and so it runs in a process of its own all the same.");
    }
    InstanceSpec spec =
        new InstanceSpec(
            place().file(), binary, exchange, javaFmi, wanted || javaFmi, use, tolerance, start);
    sources.ifPresent(SourceBuild::library);
    return spec.isolated()
        ? host.start(spec)
        : new InProcessInstance(this::unpack, description, spec, fmu::warn);
  }

  private void unpack(Path folder) {
    fmu.archive().unpack(folder);
    if (sources.isPresent()) {
      try (OutputStream out = OutputFile.open(folder.resolve(binary))) {
        out.write(sources.get().library());
      } catch (IOException e) {
        throw fmu.error("cannot be unpacked into " + folder + ": " + e.getMessage());
      }
    }
  }

  @Override
  public void close() {
    host.close();
  }
}
