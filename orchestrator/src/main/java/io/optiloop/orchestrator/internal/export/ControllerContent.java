package io.optiloop.orchestrator.internal.export;

import io.optiloop.fmus.internal.description.DescriptionReader;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.packaging.Application;
import io.optiloop.fmus.internal.packaging.Exported;
import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a controller's FMU holds. Its last variable is the status. */
public final class ControllerContent implements Exported {
  static final String EXPERIMENT = "experiment.yaml";

  private final Path file;
  private final String name;
  private final String guid;
  private final List<Variable> variables;
  private final List<String> warnings = new ArrayList<>();

  ControllerContent(Path file, String name, String guid, List<Variable> variables) {
    this.file = file;
    this.name = name;
    this.guid = guid;
    this.variables = variables;
  }

  /** Inside a host, from the folder of the FMU's resources. */
  public ControllerContent(Path resources) throws IOException {
    this(
        resources.resolve(EXPERIMENT),
        DescriptionReader.read(
            Files.readAllBytes(resources.resolve(Application.DESCRIPTION)),
            Application.DESCRIPTION,
            Map.of(),
            warning -> {}));
  }

  private ControllerContent(Path file, ModelDescription description) {
    this(file, description.modelName(), description.token(), description.numbers());
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String guid() {
    return guid;
  }

  @Override
  public List<Variable> variables() {
    return variables;
  }

  @Override
  public Plant start(StartValues values, double time) {
    return new SampledController(file, variables, values, time, warnings::add);
  }

  @Override
  public boolean isCalculated(Variable variable) {
    return false;
  }

  @Override
  public boolean isSampled() {
    return true;
  }

  @Override
  public List<String> warnings() {
    List<String> taken = List.copyOf(warnings);
    warnings.clear();
    return taken;
  }
}
