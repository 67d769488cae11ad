package io.optiloop.experiments.internal.history;

import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.spec.DisturbanceSpec;
import io.optiloop.experiments.internal.spec.Examples;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.MeasurementSpec;
import io.optiloop.experiments.internal.spec.Units;
import io.optiloop.experiments.internal.spec.Varying;
import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.DataFile;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.io.Series;
import io.optiloop.models.internal.io.SharedClock;
import io.optiloop.models.internal.units.UnitConverter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds an experiment's variables in a file, and puts them on one clock and into its units. */
final class HistoryColumns {
  final SharedClock clock;

  /** Where a live run only advised, this column has what an input really was. */
  private static final String REAL = "position.";

  private final Path file;
  private final Experiment experiment;
  private final DataFile data;
  private final Map<String, Series> found = new LinkedHashMap<>();
  private final UnitConverter units;

  HistoryColumns(
      Path file, Experiment experiment, Collection<String> names, Consumer<String> warnings) {
    this.file = file;
    this.experiment = experiment;
    units = Units.converter(experiment, warnings);
    data = DataFile.read(file, names.stream().flatMap(this::aliases).toList(), warnings);
    refuseAdvice();
    for (String name : names) {
      aliases(name)
          .filter(
              alias ->
                  data.has(alias)
                      && (!alias.startsWith(REAL) || data.names().contains("loop.state")))
          .findFirst()
          .map(data::series)
          .or(() -> inOwnFile(name, warnings))
          .ifPresent(series -> found.put(name, series));
    }
    String origin = experiment.time().origin();
    clock =
        new SharedClock(
            List.copyOf(found.values()),
            origin != null && origin.strip().equalsIgnoreCase(SharedClock.FIRST_ROW)
                ? null
                : origin,
            Place.of(file.toString()),
            warnings);
  }

  /** Release 1.0 stored the advice of a run that did not write, and not what the plant had. */
  private void refuseAdvice() {
    Path stored = file.resolveSibling(Examples.FILE);
    if (!file.endsWith("trajectory.csv")
        || data.names().contains("loop.state")
        || !Files.isRegularFile(stored)) {
      return;
    }
    if (ExperimentFile.open(stored.toString()).root().get("plant").orElse(null)
            instanceof Node.Mapping plant
        && plant.get("opcua").orElse(null) instanceof Node.Mapping server
        && server.get("write").orElse(null) instanceof Node.Scalar write
        && write.text().equals("false")) {
      throw Place.of(file.toString())
          .error(
              "this run only advised, and its rows lack the inputs that the plant really had. Use"
                  + " the historian's export of that time.");
    }
  }

  /** Its own name, and what the plant or a data file calls it. */
  private Stream<String> aliases(String name) {
    return Stream.of(
            Optional.of(REAL + name).filter(any -> experiment.inputs().containsKey(name)),
            Optional.of(name),
            Optional.ofNullable(experiment.inputs().get(name)).map(InputSpec::plant),
            Optional.ofNullable(experiment.measurements().get(name)).map(MeasurementSpec::plant),
            Optional.ofNullable(experiment.disturbancesOrNone().get(name))
                .map(DisturbanceSpec::plant),
            varying(name).map(Varying::column))
        .flatMap(Optional::stream);
  }

  private Optional<Varying> varying(String name) {
    return Optional.<Varying>ofNullable(experiment.disturbancesOrNone().get(name))
        .or(() -> Optional.ofNullable(experiment.constants()).map(all -> all.get(name)));
  }

  /** Weather is seldom in the historian, and often in a file that the experiment names. */
  private Optional<Series> inOwnFile(String name, Consumer<String> warnings) {
    DisturbanceSpec spec = experiment.disturbancesOrNone().get(name);
    if (spec == null || spec.csv() == null) {
      return Optional.empty();
    }
    String column = Objects.requireNonNullElse(spec.column(), name);
    return Optional.of(DataFile.read(spec.csv(), List.of(column), warnings).seriesOrOnly(column));
  }

  /** Only a steady-state run without a regulator has the solver's columns and no estimates. */
  boolean holdsEvaluations(String output) {
    Collection<String> names = data.names();
    return names.contains("controller.iterations")
        && Stream.of("estimate." + output, "regulator.status", "batch").noneMatch(names::contains);
  }

  /** Empty if the file lacks the variable. */
  Optional<Trend> trend(String name, String unit) {
    return Optional.ofNullable(found.get(name))
        .map(
            series ->
                Trend.of(
                    series,
                    clock,
                    units.between(
                        name,
                        new UnitConverter.End(series.unit(), "in the file"),
                        new UnitConverter.End(unit, "in the experiment"),
                        series.place())));
  }

  /** The error for a variable that the file must have. */
  BadInputException lacks(String what, String name) {
    Series empty = found.get(name);
    if (empty != null) {
      return empty
          .place()
          .error("the %s '%s' has no good value. Export it again.".formatted(what, name));
    }
    return Place.of(file.toString())
        .error(
            "there is no column or tag for the %s '%s'. Add one, or name it with 'plant: TAG' in the experiment. %s"
                .formatted(what, name, Names.suggest(name, data.names())));
  }
}
