package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.Units;
import io.optiloop.models.PlantSource;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.models.internal.parts.ConvertedModel;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.units.Conversion;
import io.optiloop.models.internal.units.UnitConverter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts the model into the plant's units, in which the experiment is written. */
final class ModelUnits {
  private ModelUnits() {}

  /** The model itself if no variable that the two share has another unit. */
  static ModelSource convert(
      ModelSource model,
      @Nullable PlantSource plant,
      LoopSection section,
      Consumer<String> warnings) {
    if (plant == null) {
      return model;
    }
    Catalog inPlant = new Catalog("plant", plant.variables());
    Catalog inModel = new Catalog("model", model.variables());
    UnitConverter units = Units.converter(section.experiment(), warnings);
    Map<String, ConvertedModel.Shown> shown = new HashMap<>();
    shared(section.file, section.experiment())
        .forEach(
            (name, place) -> {
              // A name that one of them lacks is reported with the signals.
              Optional<String> to = inPlant.find(section.own(name, true)).map(Variable::unit);
              Variable own = inModel.find(section.own(name, false)).orElse(null);
              if (to.isEmpty() || own == null) {
                return;
              }
              Conversion conversion =
                  units.between(
                      name,
                      new UnitConverter.End(own.unit(), "in the model"),
                      new UnitConverter.End(to.get(), "in the plant"),
                      place);
              ConvertedModel.Shown earlier =
                  shown.put(own.name(), new ConvertedModel.Shown(to.get(), conversion));
              if (earlier != null && !earlier.conversion().equals(conversion)) {
                throw place.error(
                    "the model's '%s' stands for two of the plant's variables, in %s and in %s. Give the model an output for each."
                        .formatted(own.name(), earlier.unit(), to.get()));
              }
            });
    shown.values().removeIf(each -> each.conversion().isNone());
    return shown.isEmpty() ? model : new ConvertedModel(model, Map.copyOf(shown));
  }

  /** Each name under which the experiment uses plant and model alike, with its first place. */
  private static Map<String, Place> shared(ExperimentFile file, Experiment experiment) {
    Map<String, Place> names = new LinkedHashMap<>();
    experiment.inputs().keySet().forEach(name -> names.put(name, file.place("inputs", name)));
    experiment
        .measurements()
        .keySet()
        .forEach(name -> names.put(name, file.place("measurements", name)));
    experiment
        .disturbancesOrNone()
        .keySet()
        .forEach(name -> names.put(name, file.place("disturbances", name)));
    experiment
        .loopsOrNone()
        .forEach(
            (valve, loop) -> {
              names.putIfAbsent(valve, file.place("loops", valve));
              names.putIfAbsent(loop.measure(), file.place("loops", valve, "measure"));
            });
    Stream<Formula> limits =
        Stream.of(experiment.constraints(), experiment.pathConstraints())
            .flatMap(list -> Experiment.relations(list).stream())
            .map(Relation::excess);
    Stream.concat(
            Stream.of(experiment.objective().maximize(), experiment.objective().minimize()), limits)
        .filter(Objects::nonNull)
        .forEach(formula -> formula.names().forEach(n -> names.putIfAbsent(n, formula.place())));
    if (experiment.constants() != null) {
      names.keySet().removeAll(experiment.constants().keySet());
    }
    return names;
  }
}
