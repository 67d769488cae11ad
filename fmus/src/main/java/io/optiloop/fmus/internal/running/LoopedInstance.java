package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.models.Plant;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.loops.LoopedPlant;
import io.optiloop.models.internal.loops.Pid;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** A Co-Simulation instance under a loop, as a controller's model. */
public final class LoopedInstance implements Instance {
  private final Instance open;
  private final Plant looped;
  private final Map<Integer, double[]> memories = new HashMap<>();

  /** The variables are the open instance's. */
  public LoopedInstance(
      Function<StartValues, Instance> starter,
      List<Variable> variables,
      Pid pid,
      StartValues first) {
    open = starter.apply(LoopedPlant.opened(first, variables, pid));
    looped = new LoopedPlant(new Open(open), variables, pid, first);
  }

  /** It saves nothing, because the instance keeps its state in its own slots. */
  private record Open(Instance instance) implements Plant {
    @Override
    public void set(int[] variables, double[] values) {
      instance.set(variables, values);
    }

    @Override
    public void get(int[] variables, double[] values) {
      instance.get(variables, values);
    }

    @Override
    public void step(double from, double to) {
      if (!Double.isNaN(instance.step(from, to))) {
        throw new SimulationException("The model ended its simulation.");
      }
    }

    @Override
    public Optional<double[]> save() {
      return Optional.of(new double[0]);
    }

    @Override
    public void restore(double[] saved) {}
  }

  @Override
  public void set(int[] elements, double[] values) {
    looped.set(elements, values);
  }

  @Override
  public void get(int[] elements, double[] values) {
    looped.get(elements, values);
  }

  @Override
  public void setText(List<VariableValues> assignments) {
    open.setText(assignments);
  }

  @Override
  public List<List<String>> getText(List<String> variables) {
    return open.getText(variables);
  }

  @Override
  public double step(double from, double to) {
    looped.step(from, to);
    return Double.NaN;
  }

  @Override
  public void save(int slot) {
    open.save(slot);
    memories.put(slot, looped.save().orElseThrow());
  }

  @Override
  public void restore(int slot) {
    open.restore(slot);
    looped.restore(Objects.requireNonNull(memories.get(slot)));
  }

  @Override
  public void close() {
    open.close();
  }
}
