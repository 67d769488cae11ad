package io.optiloop.models.internal.parts;

import io.optiloop.models.PlantSource;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.loops.LoopedModel;
import io.optiloop.models.internal.loops.Pid;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.List;
import java.util.Optional;

/** Plants and models whose clock does not count seconds, as in an FMU of equations per minute. */
public final class Rescaled {
  private Rescaled() {}

  /** The unit is the seconds in one unit of the source's time. */
  public static PlantSource plant(PlantSource source, double unit) {
    return unit == 1
        ? source
        : new SimplePlantSource(
            source.name(),
            source.variables(),
            values -> new ClockedPlant(source.start(values), 0, unit));
  }

  public static ModelSource model(ModelSource source, double unit) {
    return unit == 1 ? source : new ScaledSource(source, unit);
  }

  private record ScaledSource(ModelSource source, double unit)
      implements ModelSource, LoopedModel.Stepped {
    @Override
    public String name() {
      return source.name();
    }

    @Override
    public List<Variable> variables() {
      return source.variables();
    }

    @Override
    public Model bind(Binding binding) {
      return Rescaled.bind(source, unit, binding);
    }

    @Override
    public Optional<ModelSource> under(Pid pid) {
      return source instanceof LoopedModel.Stepped stepped
          ? stepped.under(pid.inTimeUnit(unit)).map(closed -> model(closed, unit))
          : Optional.empty();
    }
  }

  private static Model bind(ModelSource source, double unit, Binding binding) {
    Model model =
        source.bind(
            new Binding(
                binding.inputs(),
                binding.manipulated(),
                binding.start(),
                binding.lower(),
                binding.upper(),
                binding.outputs(),
                binding.values(),
                binding.sample() / unit));
    return model instanceof OdeModel equations
        ? new OdeModel(new ScaledOde(equations.ode(), unit), binding)
        : new ScaledModel(model, unit);
  }

  private record ScaledModel(Model model, double unit) implements Model {
    @Override
    public Predictor predictor() {
      return model.predictor();
    }

    @Override
    public double timeConstant() {
      return model.timeConstant() * unit;
    }
  }

  private record ScaledOde(Ode ode, double unit) implements Ode {
    @Override
    public List<Variable> states() {
      return ode.states();
    }

    @Override
    public int inputCount() {
      return ode.inputCount();
    }

    @Override
    public int outputCount() {
      return ode.outputCount();
    }

    @Override
    public void hold(double[] inputs) {
      ode.hold(inputs);
    }

    @Override
    public void rates(double[] state, double[] rates) {
      ode.rates(state, rates);
      divide(rates);
    }

    @Override
    public void rates(double[] state, double[] rates, double[] byState, double[] byInput) {
      ode.rates(state, rates, byState, byInput);
      divide(rates);
      divide(byState);
      divide(byInput);
    }

    @Override
    public void outputs(double[] state, double[] outputs) {
      ode.outputs(state, outputs);
    }

    @Override
    public void outputs(double[] state, double[] outputs, double[] byState, double[] byInput) {
      ode.outputs(state, outputs, byState, byInput);
    }

    @Override
    public Ode copy() {
      return new ScaledOde(ode.copy(), unit);
    }

    private void divide(double[] values) {
      for (int i = 0; i < values.length; i++) {
        values[i] /= unit;
      }
    }
  }
}
