package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.fmus.internal.running.InstanceStart;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.Place;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** An FMU, or a system of FMUs, that is ready to start. Closing it ends all its child processes. */
interface SimulationUnit extends AutoCloseable {

  ModelDescription description();

  Place place();

  /** Passes each warning on once, however many instances give it. */
  void warn(String warning);

  /** Checks the values that a user has given, by name. */
  List<VariableValues> resolve(Map<String, String> settings);

  /** The step that its own solver keeps to, if it declares one. */
  default OptionalDouble internalStep() {
    return OptionalDouble.empty();
  }

  Instance start(InstanceStart start);

  /** Starts a plant or model at time zero. */
  default Instance start(StartValues values, OptionalDouble stop) {
    Map<String, String> settings = new LinkedHashMap<>();
    values.numbers().forEach((name, value) -> settings.put(name, Values.text(value)));
    settings.putAll(values.texts());
    try {
      return start(new InstanceStart(0, stop.orElse(Double.NaN), resolve(settings), false));
    } catch (SimulationException e) {
      if (stop.isEmpty()
          && String.valueOf(e.getMessage()).matches("(?is).*(stop|final|end) ?time.*")) {
        throw new SimulationException(
            e.getMessage()
                + "\nNo stop time was declared. To declare one, add 'stop-time' beside its file.",
            e);
      }
      throw e;
    }
  }

  @Override
  void close();
}
