package io.optiloop.models.internal.parts;

import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.loops.LoopedModel;
import io.optiloop.models.internal.loops.Pid;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.prediction.Predictor;
import io.optiloop.models.internal.units.Conversion;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A model of which some inputs and outputs are seen in other units. Its states, its parameters and
 * the values that are set in it keep their own.
 *
 * @param shown by the variable's name
 */
public record ConvertedModel(ModelSource source, Map<String, Shown> shown)
    implements ModelSource, LoopedModel.Stepped {
  /** A unit, and the conversion to it from the model's own. */
  public record Shown(String unit, Conversion conversion) {}

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public List<Variable> variables() {
    return source.variables().stream().map(this::converted).toList();
  }

  private Variable converted(Variable own) {
    Shown other = shown.get(own.name());
    if (other == null || own.role() == Variable.Role.PARAMETER) {
      return own;
    }
    Conversion to = other.conversion;
    return new Variable(
        own.name(),
        own.role(),
        other.unit,
        own.description(),
        to.apply(own.start()),
        to.apply(own.min()),
        to.apply(own.max()),
        to.factor() * own.nominal());
  }

  @Override
  public Map<String, Double> parameters(StartValues set) {
    return source.parameters(set);
  }

  @Override
  public boolean uncertainByDefault(String parameter) {
    return source.uncertainByDefault(parameter);
  }

  private Conversion outward(String name) {
    Shown other = shown.get(name);
    return other == null ? Conversion.NONE : other.conversion;
  }

  @Override
  public Model bind(Binding binding) {
    Map<String, Double> parameters = source.parameters(binding.values());
    Conversions conversions =
        new Conversions(
            binding.inputs().stream()
                .map(
                    name ->
                        parameters.containsKey(name) ? Conversion.NONE : outward(name).inverse())
                .toArray(Conversion[]::new),
            binding.outputs().stream().map(this::outward).toArray(Conversion[]::new));
    Model model =
        source.bind(
            new Binding(
                binding.inputs(),
                binding.manipulated(),
                conversions.inward(binding.start()),
                conversions.inward(binding.lower()),
                conversions.inward(binding.upper()),
                binding.outputs(),
                binding.values(),
                binding.sample()));
    return model instanceof OdeModel equations
        ? new OdeModel(new ConvertedOde(equations.ode(), conversions), binding)
        : new Hidden(model, conversions, binding.manipulated());
  }

  private record Hidden(Model model, Conversions conversions, int manipulated) implements Model {
    @Override
    public Predictor predictor() {
      return new ConvertedPredictor(model.predictor(), conversions, manipulated);
    }

    @Override
    public double timeConstant() {
      return model.timeConstant();
    }
  }

  /** The loop runs inside the model, and so in the model's units. */
  @Override
  public Optional<ModelSource> under(Pid pid) {
    if (!(source instanceof LoopedModel.Stepped stepped)) {
      return Optional.empty();
    }
    Conversion valve = outward(pid.valve()).inverse();
    Conversion measure = outward(pid.measure()).inverse();
    Pid.Tuning tuning = pid.tuning();
    Pid inner =
        new Pid(
            pid.valve(),
            pid.measure(),
            pid.setPoint(),
            measure.apply(pid.firstSetPoint()),
            new Pid.Tuning(
                tuning.gain() * valve.factor() / measure.factor(),
                tuning.integral(),
                tuning.derivative(),
                tuning.weight()),
            valve.apply(pid.min()),
            valve.apply(pid.max()),
            valve.apply(pid.start()),
            pid.every(),
            pid.saturates());
    Map<String, Shown> more = new HashMap<>(shown);
    if (pid.setPoint() != null && shown.containsKey(pid.measure())) {
      more.put(pid.setPoint(), shown.get(pid.measure()));
    }
    return stepped.under(inner).map(closed -> new ConvertedModel(closed, more));
  }
}
