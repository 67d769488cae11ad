package io.optiloop.fmus.internal.packaging;

import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.language.Equations;
import java.util.List;
import java.util.Optional;

/**
 * The plant of a {@link PlantJar}, opened.
 *
 * @param equations empty for a plant in Java, whose equations do not depend on the time
 */
public record ExportedPlant(String guid, PlantSource source, Optional<Equations> equations)
    implements Exported {

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public List<Variable> variables() {
    return source.variables();
  }

  @Override
  public Plant start(StartValues values, double time) {
    return equations.map(text -> text.start(values, time)).orElseGet(() -> source.start(values));
  }

  @Override
  public boolean isCalculated(Variable variable) {
    return !Double.isFinite(variable.start())
        || equations.filter(text -> text.isCalculated(variable.name())).isPresent();
  }
}
