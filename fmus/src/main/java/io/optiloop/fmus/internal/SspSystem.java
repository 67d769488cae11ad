package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.Assignments;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.fmus.internal.running.InstanceStart;
import io.optiloop.fmus.internal.running.PlantInstance;
import io.optiloop.fmus.internal.running.Use;
import io.optiloop.fmus.internal.ssp.FlatSystem;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.fmus.internal.ssp.StructureReader;
import io.optiloop.fmus.internal.ssp.SystemStructure;
import io.optiloop.models.Plant;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.parts.CoupledPlant;
import io.optiloop.models.internal.parts.Coupling;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** An SSP system that is ready to start. Opening it runs and compiles none of its FMUs. */
final class SspSystem implements SimulationUnit {
  private static final int MIN_EXCHANGES = 20;
  private static final int MAX_EXCHANGES = 1000;

  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private final Place place;
  private final FmuOptions options;
  private final SystemOptions exchange;
  private final SspFiles files;
  private final List<FmuLauncher> launchers = new ArrayList<>();
  private final SystemStructure structure;
  private final FlatSystem flat;
  private final Assignments names;
  private final List<Variable> variables;
  private final Wiring initializing;
  private final Wiring running;

  SspSystem(Path file, Use use, FmuOptions options, SystemOptions exchange) {
    place = Place.of(file.toString());
    this.options = options;
    this.exchange = exchange;
    files = new SspFiles(file, this::warn);
    try {
      structure = StructureReader.read(files);
      if (structure.parts().isEmpty()) {
        throw place.error("this system has no FMU in it. Add its components, and export it again.");
      }
      // Components of one FMU share its process.
      Map<List<String>, Fmu> opened = new HashMap<>();
      Map<Fmu, FmuLauncher> shared = new HashMap<>();
      for (SystemStructure.Part part : structure.parts()) {
        Fmu fmu =
            opened.computeIfAbsent(
                List.of(part.source().file(), part.implementation()), key -> open(part));
        files.count(fmu.archive().size(), part.source());
        launchers.add(shared.computeIfAbsent(fmu, key -> fmu.launcher(use)));
      }
      flat =
          new FlatSystem(
              structure,
              launchers.stream().map(FmuLauncher::description).toList(),
              place,
              this::warn);
      initializing = new Wiring(flat.wires(true));
      running = new Wiring(flat.wires(false));
    } catch (RuntimeException e) {
      files.close();
      throw e;
    }
    names = new Assignments(flat.description(), place);
    variables = flat.description().numbers();
  }

  private Fmu open(SystemStructure.Part part) {
    FmuOptions.Kind kind =
        switch (part.implementation()) {
          case "CoSimulation" -> FmuOptions.Kind.CS;
          case "ModelExchange" -> FmuOptions.Kind.ME;
          default -> options.kind();
        };
    return new Fmu(part.file(), part.source(), options.withKind(kind), Map.of());
  }

  /** Each component's name, with its FMU. */
  Map<String, FmuLauncher> components() {
    Map<String, FmuLauncher> components = new LinkedHashMap<>();
    for (int part = 0; part < launchers.size(); part++) {
      components.put(structure.parts().get(part).name(), launchers.get(part));
    }
    return components;
  }

  @Override
  public ModelDescription description() {
    return flat.description();
  }

  @Override
  public Place place() {
    return place;
  }

  @Override
  public void warn(String warning) {
    if (warned.add(warning)) {
      options.warnings().accept(warning);
    }
  }

  @Override
  public List<VariableValues> resolve(Map<String, String> settings) {
    return names.resolve(settings);
  }

  /**
   * The FMUs first exchange their values in Initialization Mode, where they may start from them.
   */
  @Override
  public Instance start(InstanceStart start) {
    FlatSystem.Settings settings = flat.settings(start.assignments());
    List<Instance> instances = new ArrayList<>();
    try {
      List<Plant> early = new ArrayList<>();
      List<Plant> parts = new ArrayList<>();
      for (FmuLauncher launcher : launchers) {
        List<VariableValues> own = launcher.resolve(settings.parts().get(instances.size()));
        Instance instance =
            launcher.start(new InstanceStart(start.time(), start.stop(), own, true));
        instances.add(instance);
        early.add(new Initializing(instance));
        parts.add(new ImportedPlant(launcher, instance, start.time()));
      }
      new CoupledPlant(initializing, early, start.time()).close();
      instances.forEach(Instance::exitInitialization);
      parts.add(new Connectors(settings.connectors()));
      return new PlantInstance(new CoupledPlant(running, parts, start.time()), variables);
    } catch (RuntimeException e) {
      instances.forEach(Instance::close);
      throw e;
    }
  }

  @Override
  public void close() {
    launchers.forEach(FmuLauncher::close);
    files.close();
  }

  private final class Wiring implements Coupling {
    private final List<Wire> wires;

    Wiring(List<Wire> wires) {
      this.wires = wires;
    }

    @Override
    public List<Wire> wires() {
      return wires;
    }

    /** The user's, the system's, or the shortest that an FMU suggests within reason. */
    @Override
    public double step(double length) {
      double interval = exchange.sample().orElse(length);
      double suggested =
          launchers.stream()
              .flatMapToDouble(each -> each.description().experiment().step().stream())
              .min()
              .orElse(interval);
      return exchange
          .step()
          .orElse(
              structure
                  .experiment()
                  .step()
                  .orElse(
                      Math.max(
                          interval / MAX_EXCHANGES,
                          Math.min(interval / MIN_EXCHANGES, suggested))));
    }

    @Override
    public boolean iterates() {
      return exchange.iterate();
    }

    @Override
    public String delayOption() {
      return exchange.sample().isPresent() ? "set 'plant.loops: delay'" : "give --loops delay";
    }

    @Override
    public List<Port> ports(int variable) {
      return flat.accesses().get(variable).ports();
    }

    @Override
    public double toPort(int variable, Port port, double value) {
      FlatSystem.Access access = flat.accesses().get(variable);
      return access.toPorts().get(access.ports().indexOf(port)).applyAsDouble(value);
    }

    @Override
    public double fromPort(int variable, double value) {
      return flat.accesses().get(variable).fromPort().applyAsDouble(value);
    }
  }

  /** An FMU in Initialization Mode, whose outputs need not be finite before it has its inputs. */
  private record Initializing(Instance instance) implements Plant {
    @Override
    public void set(int[] variables, double[] values) {
      instance.set(variables, values);
    }

    @Override
    public void get(int[] variables, double[] values) {
      instance.get(variables, values);
      for (int k = 0; k < variables.length; k++) {
        values[k] = Double.isFinite(values[k]) ? values[k] : Double.NaN;
      }
    }

    @Override
    public void step(double from, double to) {
      throw new IllegalStateException("a step during the initialization");
    }
  }

  /** The values of the connectors that nothing feeds. */
  private record Connectors(double[] held) implements Plant {
    @Override
    public void set(int[] variables, double[] values) {
      for (int k = 0; k < variables.length; k++) {
        held[variables[k]] = values[k];
      }
    }

    @Override
    public void get(int[] variables, double[] values) {
      for (int k = 0; k < variables.length; k++) {
        values[k] = held[variables[k]];
      }
    }

    @Override
    public void step(double from, double to) {}
  }
}
