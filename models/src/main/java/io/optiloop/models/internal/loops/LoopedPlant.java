package io.optiloop.models.internal.loops;

import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** A plant under a loop, which executes at each multiple of its period. */
public final class LoopedPlant implements Plant {
  /** An instant this near an execution, in periods, is that execution's. */
  private static final double ROUNDING = 1e-6;

  private final Plant plant;
  private final double every;
  private final DiscretePid law;
  private final int own;
  private final int[] valve;
  private final int[] measure;
  private final int setPoint;
  private final double[] value = new double[1];
  private double target;
  private double readingError;

  /** Its variables are the {@link Pid#variables} of the open plant's. */
  public LoopedPlant(Plant plant, List<Variable> open, Pid pid, StartValues first) {
    this.plant = plant;
    every = pid.every();

    own = open.size();
    valve = new int[] {Pid.index(open, pid.valve())};
    measure = new int[] {Pid.index(open, pid.measure())};
    setPoint = Pid.index(pid.variables(open), pid.setPoint());
    target = first.numbers().getOrDefault(pid.setPoint(), pid.firstSetPoint());
    law = new DiscretePid(pid.startingAt(target));
  }

  /** With {@code noisy}, the last variable is the {@link #readingError}. */
  public static PlantSource source(PlantSource open, Pid pid, boolean noisy) {
    List<Variable> variables = new ArrayList<>(pid.variables(open.variables()));
    if (noisy) {
      variables.add(Variable.of(readingError(pid.valve()), Variable.Role.INPUT, "", 0));
    }
    return new Source(open, pid, List.copyOf(variables));
  }

  private record Source(PlantSource open, Pid pid, List<Variable> variables)
      implements PlantSource {
    @Override
    public String name() {
      return open.name();
    }

    @Override
    public Plant start(StartValues first) {
      return new LoopedPlant(
          open.start(opened(first, open.variables(), pid)), open.variables(), pid, first);
    }
  }

  /** The name of the input that is added to what a loop reads. */
  public static String readingError(String valve) {
    return valve + ".reading-error";
  }

  /** The start values for the plant under the loop. */
  public static StartValues opened(StartValues closed, List<Variable> open, Pid pid) {
    Map<String, Double> numbers = new LinkedHashMap<>(closed.numbers());
    if (Pid.index(open, pid.setPoint()) < 0) {
      numbers.remove(pid.setPoint());
    }
    return new StartValues(numbers, closed.texts()).with(pid.valve(), pid.start());
  }

  @Override
  public void set(int[] variables, double[] values) {
    for (int k = 0; k < variables.length; k++) {
      if (variables[k] == setPoint) {
        target = values[k];
      } else if (variables[k] >= own) {
        readingError = values[k];
      }
    }
    int[] places = placesOfOwn(variables);
    plant.set(
        Arrays.stream(places).map(k -> variables[k]).toArray(),
        Arrays.stream(places).mapToDouble(k -> values[k]).toArray());
  }

  @Override
  public void get(int[] variables, double[] values) {
    int[] places = placesOfOwn(variables);
    double[] read = new double[places.length];
    plant.get(Arrays.stream(places).map(k -> variables[k]).toArray(), read);
    for (int k = 0, next = 0; k < variables.length; k++) {
      values[k] =
          variables[k] < own ? read[next++] : variables[k] == setPoint ? target : readingError;
    }
  }

  private int[] placesOfOwn(int[] variables) {
    return IntStream.range(0, variables.length).filter(k -> variables[k] < own).toArray();
  }

  @Override
  public void step(double from, double to) {
    long next = (long) Math.ceil(from / every - ROUNDING);
    for (double now = from; now < to; ) {
      if (now / every >= next - ROUNDING) {
        plant.get(measure, value);
        value[0] = law.execute(target, value[0] + readingError);
        plant.set(valve, value);
        next++;
      }
      double until = to / every > next + ROUNDING ? next * every : to;
      plant.step(now, until);
      now = until;
    }
  }

  @Override
  public Optional<double[]> save() {
    return plant
        .save()
        .map(
            inner -> {
              double[] saved = Arrays.copyOf(inner, inner.length + 1 + DiscretePid.MEMORY);
              saved[inner.length] = target;
              law.save(saved, inner.length + 1);
              return saved;
            });
  }

  @Override
  public void restore(double[] saved) {
    int inner = saved.length - 1 - DiscretePid.MEMORY;
    plant.restore(Arrays.copyOf(saved, inner));
    target = saved[inner];
    law.restore(saved, inner + 1);
  }

  @Override
  public void close() {
    plant.close();
  }
}
