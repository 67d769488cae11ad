package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.description.BaseUnit;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.models.internal.io.Place;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A system with its subsystems flattened. An element's name is its path from the top, with dots.
 *
 * @param experiment whose step is that between exchanges, if the exporting tool has noted one
 * @param bindings in rising order of precedence
 * @param units those that the top structure file defines
 */
public record SystemStructure(
    String name,
    String description,
    String tool,
    DefaultExperiment experiment,
    List<Part> parts,
    Map<Endpoint, Connector> connectors,
    List<Connection> connections,
    List<ParameterBinding> bindings,
    Map<String, BaseUnit> units) {

  /**
   * A component that is an FMU.
   *
   * @param source names its file in messages
   * @param implementation CoSimulation, ModelExchange, or anything else for either
   */
  public record Part(String name, Path file, Place source, String implementation) {}

  /**
   * A connector or variable of an element, or with an empty element's name one of the top system.
   */
  public record Endpoint(String element, String name) {
    @Override
    public String toString() {
      return element.isEmpty() ? name : element + "." + name;
    }
  }

  /**
   * What the structure file declares of an endpoint.
   *
   * @param items an enumeration's values by name
   */
  public record Connector(
      String kind, DeclaredUnit unit, Map<String, Long> items, String description, Place place) {}

  /** In the direction in which its values flow. */
  public record Connection(
      Endpoint from, Endpoint to, Transformation transformation, Place place) {}

  /** The values of one parameter set, under the names of what they are bound to. */
  public record ParameterBinding(List<Value> values, Place place) {}

  /** A parameter's value as its file has it, with what is to be done to it. */
  public record Value(
      String target, String text, DeclaredUnit unit, Transformation transformation, Place place) {}
}
