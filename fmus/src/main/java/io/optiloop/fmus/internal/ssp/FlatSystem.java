package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.description.Assignments;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.fmus.internal.description.Element;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.FmuVariable.Causality;
import io.optiloop.fmus.internal.description.FmuVariable.Variability;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.ModelStructure;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.ssp.SystemStructure.Connector;
import io.optiloop.fmus.internal.ssp.SystemStructure.Endpoint;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.parts.Coupling.Port;
import io.optiloop.models.internal.parts.Coupling.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A system described as if it were one FMU. Its variables are the connectors of its systems and the
 * variables of its FMUs. A connector that nothing feeds keeps its value in one more part, the last,
 * whose variables are numbered as the system's are.
 */
public final class FlatSystem {
  /**
   * Where a number of the system lies.
   *
   * @param ports it is set at all, and read at the first
   * @param toPorts for each of those
   */
  public record Access(
      List<Port> ports, List<DoubleUnaryOperator> toPorts, DoubleUnaryOperator fromPort) {}

  /** The start values of each FMU by name, and those of the last part. */
  public record Settings(List<Map<String, String>> parts, double[] connectors) {}

  private final Routes routes;
  private final BoundValues bound;
  private final Map<String, Endpoint> endpoints = new HashMap<>();
  private final Map<Endpoint, Integer> numbers = new HashMap<>();
  private final Map<List<Long>, Integer> references = new HashMap<>();
  private final List<FmuVariable> variables = new ArrayList<>();
  private final List<Element> elements = new ArrayList<>();
  private final List<Access> accesses;
  private final ModelDescription description;

  /** Takes a description for each of the structure's parts. */
  public FlatSystem(
      SystemStructure structure,
      List<ModelDescription> descriptions,
      Place place,
      Consumer<String> warnings) {
    routes = new Routes(structure, descriptions, warnings);
    List<Assignments> names =
        descriptions.stream().map(each -> new Assignments(each, place)).toList();
    bound =
        BoundValues.of(routes, pin -> names.get(pin.part()).isSettable(pin.variable()), warnings);
    structure
        .connectors()
        .forEach(
            (endpoint, connector) -> {
              if (routes.isOfSystem(endpoint)) {
                addConnector(endpoint, connector, warnings);
              }
            });
    boolean hasOutputs = variables.stream().anyMatch(each -> each.causality() == Causality.OUTPUT);
    Set<List<Long>> fed =
        routes.feeds.stream()
            .map(feed -> address(routes.pin(feed.end())))
            .collect(Collectors.toSet());
    routes.pins.forEach(
        (endpoint, pin) -> addVariable(endpoint, pin, fed.contains(address(pin)), hasOutputs));
    accesses = elements.stream().map(each -> access(endpoint(each.name()))).toList();
    DefaultExperiment times = structure.experiment();
    description =
        new ModelDescription(
            3,
            structure.name(),
            "",
            structure.description(),
            structure.tool(),
            Optional.empty(),
            Optional.empty(),
            new DefaultExperiment(
                times.start(), times.stop(), OptionalDouble.empty(), OptionalDouble.empty()),
            List.copyOf(variables),
            List.copyOf(elements),
            new ModelStructure(List.of(), List.of(), 0, List.of()),
            List.of(),
            Map.of());
  }

  private void addConnector(Endpoint endpoint, Connector connector, Consumer<String> warnings) {
    Routes.Route route = routes.to(endpoint);
    List<Routes.Route> takers = takers(route.origin());
    Routes.Pin source = routes.pins.get(route.origin());
    Optional<FmuVariable> like =
        Optional.ofNullable(source)
            .or(() -> takers.stream().findFirst().map(feed -> routes.pin(feed.end())))
            .map(Routes.Pin::variable);
    FmiType type = like.map(FmuVariable::type).orElse(FmiType.FLOAT64);
    boolean free = route.hops().isEmpty();
    boolean output = connector.kind().equals("output") && endpoint.element().isEmpty();
    Optional<Routes.Route> plain =
        takers.stream().filter(feed -> free && routes.isPlain(feed)).findFirst();
    Optional<String> start =
        bound
            .reaching(route)
            .or(
                () ->
                    plain.flatMap(
                        feed -> bound.reaching(feed).or(() -> startOf(routes.pin(feed.end())))));
    boolean input = free && connector.kind().equals("input");
    if (input) {
      // All that it feeds start alike.
      bound.put(endpoint, start.orElse(type.isNumeric() ? "0" : ""));
    } else if (source == null
        && start.isEmpty()
        && !(free && connector.kind().equals("parameter"))
        && !isInput(route.origin())) {
      if (output) {
        warnings.accept(
            connector.place()
                + ": nothing gives the output '"
                + endpoint
                + "' a value, so it is left out.");
      }
      return;
    }
    boolean changes =
        takers.stream().allMatch(feed -> routes.pin(feed.end()).variable().mayChange());
    Causality causality =
        input && changes && type.isNumeric()
            ? Causality.INPUT
            : free && !output
                ? Causality.PARAMETER
                : output && type.isNumeric() ? Causality.OUTPUT : Causality.LOCAL;
    FmuVariable.Details limits =
        plain
            .map(feed -> routes.pin(feed.end()).variable().details())
            .orElse(FmuVariable.Details.NONE);
    String unit = bound.unit(endpoint).name();
    add(
        endpoint,
        new FmuVariable(
            endpoint.toString(),
            reference(List.of((long) variables.size())),
            type,
            causality,
            causality == Causality.PARAMETER
                ? (changes && type.isNumeric() ? Variability.TUNABLE : Variability.FIXED)
                : type.isReal() ? Variability.CONTINUOUS : Variability.DISCRETE,
            FmuVariable.Alias.NONE,
            List.of(),
            free ? bound.reaching(route).or(() -> start).stream().toList() : List.of(),
            new FmuVariable.Details(
                unit.isEmpty() && routes.isPlain(route) ? routes.unit(route.origin()).name() : unit,
                connector.description(),
                limits.min(),
                limits.max(),
                limits.nominal()),
            connector.items().isEmpty()
                ? like.map(FmuVariable::items).orElse(Map.of())
                : connector.items()));
  }

  private boolean isInput(Endpoint endpoint) {
    Connector connector = routes.structure.connectors().get(endpoint);
    return connector != null && connector.kind().equals("input");
  }

  private static Optional<String> startOf(Routes.Pin pin) {
    return pin.variable().startOf(pin.element().offset());
  }

  /** Where the system declares outputs, those of its FMUs are inner variables. */
  private void addVariable(Endpoint endpoint, Routes.Pin pin, boolean fed, boolean hasOutputs) {
    FmuVariable own = pin.variable();
    boolean text = pin.index() < 0;
    if (text && (fed || !own.isSettable())) {
      return;
    }
    boolean inner = fed || (hasOutputs && own.causality() == Causality.OUTPUT);
    add(
        endpoint,
        new FmuVariable(
            endpoint.toString(),
            reference(address(pin)),
            own.type(),
            text ? Causality.PARAMETER : inner ? Causality.LOCAL : own.causality(),
            text ? Variability.FIXED : own.variability(),
            own.alias(),
            List.of(),
            fed
                ? List.of()
                : bound.reaching(routes.to(endpoint)).or(() -> startOf(pin)).stream().toList(),
            own.details(),
            own.items()));
  }

  private void add(Endpoint endpoint, FmuVariable variable) {
    if (endpoints.putIfAbsent(variable.name(), endpoint) == null) {
      variables.add(variable);
      if (variable.type().isNumeric()) {
        numbers.put(endpoint, elements.size());
        elements.add(new Element(variable, 0));
      }
    }
  }

  private static List<Long> address(Routes.Pin pin) {
    return List.of((long) pin.part(), pin.variable().storage(), (long) pin.element().offset());
  }

  /** The names of one value share a reference, as they do in their FMU. */
  private int reference(List<Long> address) {
    references.putIfAbsent(address, references.size());
    return references.getOrDefault(address, 0);
  }

  private Endpoint endpoint(String name) {
    return Objects.requireNonNull(endpoints.get(name));
  }

  private List<Routes.Route> takers(Endpoint origin) {
    return routes.feeds.stream().filter(feed -> feed.origin().equals(origin)).toList();
  }

  private Port port(Endpoint endpoint) {
    Routes.Pin pin = routes.pins.get(endpoint);
    return pin != null
        ? new Port(pin.part(), pin.index())
        : new Port(
            routes.structure.parts().size(), numbers.getOrDefault(endpoint, elements.size()));
  }

  private Access access(Endpoint endpoint) {
    boolean own = routes.pins.containsKey(endpoint);
    Routes.Route route =
        own ? new Routes.Route(endpoint, endpoint, List.of()) : routes.to(endpoint);
    List<Port> ports = new ArrayList<>(List.of(port(route.origin())));
    List<DoubleUnaryOperator> changes = new ArrayList<>(List.of(DoubleUnaryOperator.identity()));
    for (Routes.Route feed : own ? List.<Routes.Route>of() : takers(endpoint)) {
      ports.add(port(feed.end()));
      changes.add(routes.along(feed));
    }
    return new Access(ports, changes, routes.along(route));
  }

  public ModelDescription description() {
    return description;
  }

  /** One for each element of the description. */
  public List<Access> accesses() {
    return accesses;
  }

  /** Those between FMUs. A fixed parameter takes a value only during the initialization. */
  public List<Wire> wires(boolean initializing) {
    return routes.feeds.stream()
        .filter(feed -> routes.pins.containsKey(feed.origin()))
        .filter(feed -> initializing || routes.pin(feed.end()).variable().mayChange())
        .map(
            feed ->
                new Wire(
                    port(feed.origin()),
                    port(feed.end()),
                    routes.along(feed),
                    feed.origin() + " -> " + feed.end()))
        .toList();
  }

  /** Hands the user's values and those of the bindings on to the parts. */
  public Settings settings(List<VariableValues> assignments) {
    BoundValues all = bound.copy();
    assignments.forEach(given -> all.put(endpoint(given.variable()), given.values().get(0)));
    // One place more, for a connector that has no value.
    double[] connectors = new double[elements.size() + 1];
    Arrays.fill(connectors, Double.NaN);
    for (int k = 0;
        k < elements.size() && !routes.pins.containsKey(endpoint(elements.get(k).name()));
        k++) {
      FmuVariable variable = elements.get(k).variable();
      connectors[k] =
          all.reaching(routes.to(endpoint(variable.name())))
              .or(() -> variable.startOf(0))
              .map(
                  text ->
                      variable.items().containsKey(text)
                          ? variable.items().getOrDefault(text, 0L).doubleValue()
                          : Values.number(text))
              .orElse(Double.NaN);
    }
    return new Settings(
        IntStream.range(0, routes.structure.parts().size()).mapToObj(all::of).toList(), connectors);
  }
}
