package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.calls.Binary;
import io.optiloop.fmus.internal.calls.Component;
import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.calls.JavaFmiComponent;
import io.optiloop.fmus.internal.calls.NativeComponent;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.FmuVariable.Causality;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** An instance in this process: what Co-Simulation and Model Exchange have in common. */
public abstract class LocalInstance implements Instance {
  final Component component;
  final InstanceLog log;

  /** The stop time that the FMU was told; NaN if none. */
  final double stop;

  private final Map<String, FmuVariable> variables;
  private boolean initializing = true;

  LocalInstance(
      Component component, ModelDescription description, InstanceSpec spec, InstanceLog log) {
    this.component = component;
    this.log = log;
    stop = spec.start().stop();
    variables = description.byName();
  }

  /** Loads and initializes the FMU that is unpacked in a folder. */
  public static Instance start(
      Path folder, ModelDescription description, InstanceSpec spec, InstanceLog log) {
    log.name(description.variables());
    return spec.exchange() && spec.use() == Use.MODEL
        ? new RestartingEquations(
            () -> (ModelExchange) load(folder, description, spec, log),
            description.structure().stateDetails(),
            log)
        : load(folder, description, spec, log);
  }

  private static Instance load(
      Path folder, ModelDescription description, InstanceSpec spec, InstanceLog log) {
    // Threads that a library has run on may call it when they end, so a child never unloads one.
    Component component =
        spec.javaFmi()
            ? new JavaFmiComponent(folder, spec.binary(), description, log)
            : new NativeComponent(
                folder,
                new Binary(folder.resolve(spec.binary()), spec.isolated(), log),
                description,
                spec.exchange(),
                log);
    try {
      LocalInstance instance =
          spec.exchange()
              ? new ModelExchange((NativeComponent) component, description, spec, log)
              : new CoSimulation(component, description, spec, log);
      // Dymola's Model Exchange has no use for a tolerance, and warns of one.
      boolean refused = spec.exchange() && description.isFrom("Dymola");
      instance.enterInitialization(spec.start(), refused ? Double.NaN : spec.tolerance());
      // FMI 1 has no such mode.
      if (!spec.start().coupled() || description.version() == 1) {
        instance.exitInitialization();
      }
      return instance;
    } catch (RuntimeException e) {
      component.close();
      throw e;
    }
  }

  private void enterInitialization(InstanceStart start, double tolerance) {
    Map<Causality, List<VariableValues>> groups = new EnumMap<>(Causality.class);
    for (VariableValues assignment : start.assignments()) {
      Causality causality = variable(assignment.variable()).causality();
      groups.computeIfAbsent(causality, unused -> new ArrayList<>()).add(assignment);
    }
    List<VariableValues> structural = groups.remove(Causality.STRUCTURAL_PARAMETER);
    List<VariableValues> inputs = groups.remove(Causality.INPUT);
    if (structural != null) {
      component.configure(true);
      write(structural);
      component.configure(false);
    }
    component.enterInitialization(
        start.time(), stop, tolerance, () -> groups.values().forEach(this::write));
    if (inputs != null) {
      write(inputs);
    }
  }

  @Override
  public final void exitInitialization() {
    if (initializing) {
      initializing = false;
      component.exitInitialization();
      begin();
    }
  }

  /** Does what must follow the initialization. */
  abstract void begin();

  /** Changes inputs after the initialization. */
  abstract void change(int[] elements, double[] values);

  abstract void change(List<VariableValues> assignments);

  /** As {@link #step}, which has checked the times. */
  abstract double advance(double from, double to);

  @Override
  public final void set(int[] elements, double[] values) {
    if (initializing) {
      component.write(elements, values);
    } else if (elements.length > 0) {
      change(elements, values);
    }
  }

  @Override
  public void get(int[] elements, double[] values) {
    component.read(elements, values);
  }

  @Override
  public final void setText(List<VariableValues> assignments) {
    if (initializing) {
      write(assignments);
    } else {
      change(assignments);
    }
  }

  @Override
  public List<List<String>> getText(List<String> names) {
    return names.stream().map(name -> component.readText(variable(name))).toList();
  }

  @Override
  public final double step(double from, double to) {
    if (to > stop + 8 * Math.ulp(stop)) {
      throw log.failure(
          "a step to %s would pass its stop time of %s. Raise 'stop-time'."
              .formatted(Values.seconds(to), Values.seconds(stop)));
    }
    return advance(from, to > stop ? stop : to);
  }

  @Override
  public void close() {
    component.close();
  }

  final void write(List<VariableValues> assignments) {
    assignments.forEach(given -> component.writeText(variable(given.variable()), given.values()));
  }

  final FmuVariable variable(String name) {
    return Objects.requireNonNull(variables.get(name), name);
  }
}
