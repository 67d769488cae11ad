package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.List;

/** Another tool's FMU as a plant. */
final class ForeignSource implements FmuPlantSource {
  private final Fmu fmu;
  private final boolean exchange;
  private final List<Variable> variables;

  ForeignSource(Fmu fmu, boolean exchange) {
    this.fmu = fmu;
    this.exchange = exchange;
    variables = fmu.description().numbers();
  }

  @Override
  public String name() {
    return fmu.place().file();
  }

  @Override
  public List<Variable> variables() {
    return variables;
  }

  @Override
  public Plant start(StartValues values) {
    return new ForeignPlant(fmu, fmu.start(Fmu.Use.PLANT, exchange, values));
  }

  @Override
  public FmiType type(int variable) {
    return declared(variable).type();
  }

  private FmuVariable declared(int variable) {
    return fmu.description().elements().get(variable).variable();
  }
}
