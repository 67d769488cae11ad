package io.optiloop.models.internal.loops;

import io.optiloop.models.BadInputException;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.ModelSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model whose equations are open, under a loop. */
public record LoopedModel(ModelSource open, Pid pid) implements ModelSource {
  /**
   * A hold of this share of a sample shows in no sample, and its lag would make the model stiff.
   */
  private static final double BRIEF = 0.11;

  /** A model that may hide its equations, and then has to execute a loop as the plant does. */
  public interface Stepped {
    /** Empty if the equations are open. Closing this model closes the new one. */
    Optional<ModelSource> under(Pid pid);
  }

  public static ModelSource of(ModelSource open, Pid pid) {
    return Optional.of(open)
        .filter(Stepped.class::isInstance)
        .flatMap(source -> ((Stepped) source).under(pid))
        .orElseGet(() -> new LoopedModel(open, pid));
  }

  @Override
  public String name() {
    return open.name();
  }

  @Override
  public List<Variable> variables() {
    return pid.variables(open.variables());
  }

  @Override
  public Map<String, Double> parameters(StartValues set) {
    return open.parameters(set);
  }

  @Override
  public boolean uncertainByDefault(String parameter) {
    return open.uncertainByDefault(parameter);
  }

  @Override
  public Model bind(Binding closed) {
    List<String> names = closed.inputs();
    int setPoint = pid.setPoint() == null ? -1 : names.indexOf(pid.setPoint());
    int added = Pid.index(open.variables(), pid.setPoint()) < 0 ? setPoint : -1;
    int[] kept = IntStream.range(0, names.size()).filter(j -> j != added).toArray();
    List<String> inputs =
        Stream.concat(Stream.of(pid.valve()), Arrays.stream(kept).mapToObj(names::get)).toList();
    List<String> outputs =
        Stream.concat(
                Stream.of(pid.measure()),
                closed.outputs().stream().filter(name -> !name.equals(pid.valve())))
            .distinct()
            .toList();
    Binding binding =
        new Binding(
            inputs,
            1 + (int) Arrays.stream(kept).filter(j -> j < closed.manipulated()).count(),
            after(pid.start(), closed.start(), kept),
            after(pid.min(), closed.lower(), kept),
            after(pid.max(), closed.upper(), kept),
            outputs,
            closed.values(),
            closed.sample());
    if (!(open.bind(binding) instanceof OdeModel equations)) {
      throw new BadInputException(
          name()
              + " hides its equations, so the loop on '"
              + pid.valve()
              + "' cannot be closed round it. Give the model as equations or as an FMU.");
    }
    LoopedOde.Wiring wiring =
        new LoopedOde.Wiring(
            names.stream().mapToInt(inputs::indexOf).toArray(),
            setPoint,
            0,
            0,
            closed.outputs().stream().mapToInt(outputs::indexOf).toArray(),
            pid.every() > BRIEF * closed.sample() || feedsThrough(equations, binding));
    return new OdeModel(
        new LoopedOde(
            equations.ode(),
            setPoint < 0 ? pid : pid.startingAt(closed.start()[setPoint]),
            wiring,
            binding.start()),
        closed);
  }

  /** Whether the first output jumps with the first input, at the start or well away from it. */
  private static boolean feedsThrough(OdeModel model, Binding binding) {
    Ode ode = model.ode();
    double[] state = model.startState();
    double[] scales = model.stateScales();
    double[] byInput = new double[ode.outputCount() * ode.inputCount()];
    ode.hold(binding.start());
    for (int k = 0; k < 2 && byInput[0] == 0; k++) {
      ode.outputs(
          state,
          new double[ode.outputCount()],
          new double[ode.outputCount() * state.length],
          byInput);
      Arrays.setAll(state, i -> state[i] + scales[i] / (10 + i));
    }
    return byInput[0] != 0;
  }

  private static double[] after(double first, double[] values, int[] kept) {
    return DoubleStream.concat(
            DoubleStream.of(first), Arrays.stream(kept).mapToDouble(j -> values[j]))
        .toArray();
  }
}
