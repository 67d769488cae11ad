package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.Assignments;
import io.optiloop.fmus.internal.description.Element;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.models.Plant;
import io.optiloop.models.SimulationException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Holds an instance to what a plant promises: inputs that agree, whole steps, finite values. */
final class ImportedPlant implements Plant {
  private final SimulationUnit unit;
  private final Instance instance;
  private final Element[] elements;
  private final int[] owners; // the first element with the same storage
  private final BitSet warned = new BitSet();
  private double time;

  ImportedPlant(SimulationUnit unit, Instance instance, double time) {
    this.unit = unit;
    this.instance = instance;
    this.time = time;
    elements = unit.description().elements().toArray(Element[]::new);
    owners = new int[elements.length];
    Map<List<Long>, Integer> firsts = new HashMap<>();
    for (int i = 0; i < elements.length; i++) {
      Integer first =
          elements[i].variable().mayChange() ? firsts.putIfAbsent(elements[i].address(), i) : null;
      owners[i] = first == null ? i : first;
    }
  }

  @Override
  public void set(int[] variables, double[] values) {
    for (int i = 0; i < variables.length; i++) {
      int variable = variables[i];
      Element element = elements[variable];
      if (!element.variable().mayChange()) {
        throw unit.place()
            .error("'" + element.name() + "' is not an input, so it cannot change during a run.");
      }
      for (int j = 0; j < variables.length && owners[variable] != variable; j++) {
        if (owners[variables[j]] == owners[variable] && values[j] != values[i]) {
          throw unit.place()
              .error(Assignments.conflict(elements[variables[j]].name(), element.name()));
        }
      }
      FmiType type = element.variable().type();
      if (!type.isReal() && type.nearest(values[i]) != values[i] && isFirstWarning(variable)) {
        unit.warn(
            "%s: '%s' is of the type %s, so the FMU gets the nearest value that it holds. The results show the value before that rounding."
                .formatted(unit.place(), element.name(), type));
      }
    }
    instance.set(variables, values);
  }

  @Override
  public void get(int[] variables, double[] values) {
    instance.get(variables, values);
    for (int i = 0; i < variables.length; i++) {
      Element element = elements[variables[i]];
      if (!Double.isFinite(values[i])) {
        throw Divergence.failure(unit.place(), element.name(), Double.toString(values[i]), time);
      }
      if (Divergence.isHuge(element.variable(), values[i]) && isFirstWarning(variables[i])) {
        unit.warn(Divergence.warning(unit.place(), element.name(), values[i], time));
      }
    }
  }

  private boolean isFirstWarning(int variable) {
    boolean first = !warned.get(variable);
    warned.set(variable);
    return first;
  }

  @Override
  public void step(double from, double to) {
    double ended = instance.step(from, to);
    if (!Double.isNaN(ended)) {
      throw new SimulationException(
          "%s ended the simulation at t = %s, on the way to %s."
              .formatted(unit.place(), Values.seconds(ended), Values.seconds(to)));
    }
    time = to;
  }

  @Override
  public void close() {
    instance.close();
  }
}
