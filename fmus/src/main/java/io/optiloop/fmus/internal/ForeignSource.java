package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.Structure;
import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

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

  @Override
  public int[] directInputs(int variable) {
    FmuVariable read = declared(variable);
    Structure structure = fmu.description().structure();
    boolean still =
        read.variability().compareTo(FmuVariable.Variability.DISCRETE) < 0
            || structure.states().stream().anyMatch(state -> state.storage() == read.storage());
    Set<Long> known = structure.dependencies().get(read.storage());
    if (read.causality() == FmuVariable.Causality.INPUT) {
      known = Set.of(read.storage());
    }
    Set<Long> sources = known == null && still ? Set.of() : known;
    return IntStream.range(0, variables.size())
        .filter(i -> variables.get(i).role() == Variable.Role.INPUT)
        .filter(i -> sources == null || sources.contains(declared(i).storage()))
        .toArray();
  }

  private FmuVariable declared(int variable) {
    return fmu.description().elements().get(variable).variable();
  }
}
