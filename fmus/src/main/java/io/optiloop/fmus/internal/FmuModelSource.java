package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.prediction.BlendedOde;
import io.optiloop.fmus.internal.prediction.FmuOde;
import io.optiloop.fmus.internal.prediction.ParameterBlend;
import io.optiloop.fmus.internal.prediction.RollbackModel;
import io.optiloop.fmus.internal.prediction.VariableIndexes;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.fmus.internal.running.LoopedInstance;
import io.optiloop.fmus.internal.running.PlantInstance;
import io.optiloop.fmus.internal.running.Use;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.loops.LoopedModel;
import io.optiloop.models.internal.loops.Pid;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.ModelSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** An FMU as a controller's model. Closing it ends every instance that its models have started. */
final class FmuModelSource implements ModelSource, LoopedModel.Stepped {
  private final Place place;
  private final List<Variable> variables;
  private final Function<StartValues, Instance> starter;
  private final Optional<FmuLauncher> foreign;
  private final boolean exchange;
  private final List<Instance> instances;

  private FmuModelSource(
      Place place,
      List<Variable> variables,
      Function<StartValues, Instance> starter,
      Optional<FmuLauncher> foreign,
      boolean exchange,
      List<Instance> instances) {
    this.instances = instances;
    this.place = place;
    this.variables = variables;
    this.starter = starter;
    this.foreign = foreign;
    this.exchange = exchange;
  }

  static ModelSource of(PlantSource own, Place place) {
    return new FmuModelSource(
        place,
        own.variables(),
        values -> new PlantInstance(own, values),
        Optional.empty(),
        false,
        new ArrayList<>());
  }

  static ModelSource of(Fmu fmu, Predicate<String> driven) {
    FmuLauncher launcher = fmu.launcher(Use.MODEL);
    boolean exchange = launcher.isExchange();
    ModelDescription description = fmu.description();
    if (!exchange && !description.capabilities(false).savesState()) {
      throw fmu.place()
          .error(
              "cannot serve as a model: a prediction must be taken back, and as Co-Simulation this"
                  + " FMU cannot save and restore its state. Export it for Model Exchange, or with"
                  + " canGetAndSetFMUstate.");
    }
    if (launcher.own().isPresent()) {
      return of(launcher.own().get(), fmu.place());
    }
    return new FmuModelSource(
        fmu.place(),
        description.numbers(driven),
        values -> launcher.start(values, fmu.options().stopTime()),
        Optional.of(launcher),
        exchange,
        new ArrayList<>());
  }

  @Override
  public String name() {
    return place.file();
  }

  @Override
  public List<Variable> variables() {
    return variables;
  }

  @Override
  public Optional<ModelSource> under(Pid pid) {
    return exchange
        ? Optional.empty()
        : Optional.of(
            new FmuModelSource(
                place,
                pid.variables(variables),
                values -> new LoopedInstance(starter, variables, pid, values),
                foreign,
                false,
                instances));
  }

  @Override
  public Model bind(Binding binding) {
    VariableIndexes indexes = VariableIndexes.of(binding, variables, place);
    foreign.ifPresent(fmu -> requireRealParameters(fmu.description(), indexes));
    if (!exchange) {
      return new RollbackModel(
          this::start, new ParameterBlend(indexes, variables, j -> false), place);
    }
    ModelDescription description = foreign.orElseThrow().description();
    // A parameter of zero may hide a state, which only a copy at another value shows.
    ParameterBlend blend =
        new ParameterBlend(
            indexes,
            variables,
            j ->
                binding.start()[j] != 0
                    && description.elements().get(indexes.inputs()[j]).variable().variability()
                        == FmuVariable.Variability.TUNABLE);
    return new OdeModel(
        BlendedOde.of(blend, FmuOde.of(this::start, description, blend.copies())), binding);
  }

  private void requireRealParameters(ModelDescription description, VariableIndexes indexes) {
    for (int input : indexes.inputs()) {
      Variable variable = variables.get(input);
      if (variable.role() != Variable.Role.PARAMETER) {
        continue;
      }
      FmiType type = description.elements().get(input).variable().type();
      boolean real = type == FmiType.FLOAT64 || type == FmiType.FLOAT32;
      if (!(real && variable.min() < variable.max())) {
        throw place.error(
            "'%s' cannot be learnt, since it is not a real number that can vary. Leave it out of model.uncertain."
                .formatted(variable.name()));
      }
    }
  }

  private Instance start(VariableIndexes indexes) {
    Instance instance = starter.apply(indexes.startValues());
    synchronized (instances) {
      instances.add(instance);
    }
    return instance;
  }

  @Override
  public void close() {
    synchronized (instances) {
      instances.forEach(Instance::close);
      instances.clear();
    }
    foreign.ifPresent(FmuLauncher::close);
  }
}
