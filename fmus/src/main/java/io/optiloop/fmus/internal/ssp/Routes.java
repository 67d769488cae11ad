package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.description.Element;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.ssp.SystemStructure.Connection;
import io.optiloop.fmus.internal.ssp.SystemStructure.Connector;
import io.optiloop.fmus.internal.ssp.SystemStructure.Endpoint;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/** Follows a system's connections through the connectors of its subsystems, from FMU to FMU. */
final class Routes {
  /**
   * An endpoint as a number or text of an FMU.
   *
   * @param index among the FMU's elements; negative if it is not a number
   */
  record Pin(int part, int index, Element element) {
    FmuVariable variable() {
      return element.variable();
    }
  }

  /** The connections that bring an endpoint its value, the first of them from its origin. */
  record Route(Endpoint origin, Endpoint end, List<Connection> hops) {
    /** The rest, after so many hops. */
    Route after(int count) {
      return count == 0
          ? this
          : new Route(hops.get(count - 1).to(), end, hops.subList(count, hops.size()));
    }
  }

  final SystemStructure structure;
  final Map<Endpoint, Pin> pins = new LinkedHashMap<>();

  /** One to each input or parameter of an FMU that is connected. */
  final List<Route> feeds = new ArrayList<>();

  private final List<ModelDescription> descriptions;
  private final Map<Endpoint, Connection> feeders = new LinkedHashMap<>();
  private final Consumer<String> warnings;

  Routes(
      SystemStructure structure, List<ModelDescription> descriptions, Consumer<String> warnings) {
    this.structure = structure;
    this.descriptions = descriptions;
    this.warnings = warnings;
    for (int part = 0; part < descriptions.size(); part++) {
      String name = structure.parts().get(part).name();
      List<Element> elements = descriptions.get(part).elements();
      for (int index = 0; index < elements.size(); index++) {
        pins.put(
            new Endpoint(name, elements.get(index).name()),
            new Pin(part, index, elements.get(index)));
      }
      for (FmuVariable variable : descriptions.get(part).variables()) {
        if (!variable.type().isNumeric()
            && variable.type() != FmiType.CLOCK
            && variable.dimensions().isEmpty()) {
          pins.put(
              new Endpoint(name, variable.name()), new Pin(part, -1, new Element(variable, 0)));
        }
      }
    }
    structure.connections().forEach(this::add);
    feeders.keySet().stream().filter(pins::containsKey).map(this::to).forEach(feeds::add);
    feeds.forEach(this::check);
  }

  private void add(Connection connection) {
    for (Endpoint endpoint : List.of(connection.from(), connection.to())) {
      if (!pins.containsKey(endpoint) && !isOfSystem(endpoint)) {
        List<String> known =
            Stream.concat(
                    pins.keySet().stream(),
                    structure.connectors().keySet().stream().filter(this::isOfSystem))
                .filter(other -> other.element().equals(endpoint.element()))
                .map(Endpoint::name)
                .toList();
        throw connection
            .place()
            .error(
                "there is no connector or scalar variable '"
                    + endpoint
                    + "'. "
                    + Names.suggest(endpoint.name(), known));
      }
    }
    Connection other = feeders.put(connection.to(), connection);
    if (other != null && !other.from().equals(connection.from())) {
      throw connection
          .place()
          .error(
              "'%s' is connected twice, here and at %s. Keep one connection."
                  .formatted(connection.to(), other.place()));
    }
  }

  private void check(Route route) {
    Pin target = pin(route.end);
    Pin source = pins.get(route.origin);
    Place place = route.hops.get(route.hops.size() - 1).place();
    FmuVariable taker = target.variable();
    if (taker.causality() != FmuVariable.Causality.INPUT
        && taker.causality() != FmuVariable.Causality.PARAMETER) {
      throw place.error(
          "'"
              + route.end
              + "' is no input or parameter of its FMU, so nothing can be connected to it.");
    }
    if (source == null) {
      return;
    }
    FmiType sent = source.variable().type();
    if (source.index < 0 || target.index < 0 || (sent.isReal() && !taker.type().isReal())) {
      throw place.error(
          "'%s' is of the type %s, and '%s' of the type %s. Only numbers pass between FMUs, and a real one only to a real."
              .formatted(route.origin, sent, route.end, taker.type()));
    }
    if (!taker.mayChange() && descriptions.get(target.part).version() == 1) {
      throw place.error(
          "FMI 1.0 cannot take the parameter '"
              + route.end
              + "' from another FMU. Bind a value to it.");
    }
  }

  /** Whether it is the connector of a system or a dictionary, and not of an FMU. */
  boolean isOfSystem(Endpoint endpoint) {
    return structure.connectors().containsKey(endpoint)
        && structure.parts().stream().noneMatch(part -> part.name().equals(endpoint.element()));
  }

  Pin pin(Endpoint endpoint) {
    return Objects.requireNonNull(pins.get(endpoint));
  }

  /** Its origin is a variable of an FMU, or a connector that nothing feeds. */
  Route to(Endpoint end) {
    Deque<Connection> hops = new ArrayDeque<>();
    Endpoint at = end;
    for (Connection hop = feeders.get(at);
        hop != null;
        hop = pins.containsKey(at) ? null : feeders.get(at)) {
      hops.addFirst(hop);
      at = hop.from();
      if (hops.size() > feeders.size()) {
        throw hop.place()
            .error(
                "the connections to '" + end + "' run in a circle, with no FMU in it. Remove one.");
      }
    }
    return new Route(at, end, List.copyOf(hops));
  }

  /** An FMU's number is in the unit that the FMU declares, whatever its connector says. */
  DeclaredUnit unit(Endpoint endpoint) {
    Pin pin = pins.get(endpoint);
    Connector connector = structure.connectors().get(endpoint);
    DeclaredUnit declared = connector == null ? DeclaredUnit.of("", Map.of()) : connector.unit();
    if (pin == null || pin.variable().details().unit().isEmpty()) {
      return declared;
    }
    DeclaredUnit own =
        DeclaredUnit.of(pin.variable().details().unit(), descriptions.get(pin.part).units());
    if (own.base().isPresent()) {
      return own;
    }
    return own.name().equals(declared.name())
        ? declared
        : DeclaredUnit.of(own.name(), structure.units());
  }

  Map<String, Long> items(Endpoint endpoint) {
    Pin pin = pins.get(endpoint);
    return pin != null
        ? pin.variable().items()
        : Objects.requireNonNull(structure.connectors().get(endpoint)).items();
  }

  /**
   * What becomes of a number on its way. A connector without a unit passes on the one before it.
   */
  DoubleUnaryOperator along(Route route) {
    DoubleUnaryOperator whole = DoubleUnaryOperator.identity();
    DeclaredUnit unit = unit(route.origin);
    for (Connection hop : route.hops) {
      DeclaredUnit next = unit(hop.to());
      if (hop.transformation().converts()) {
        whole = whole.andThen(unit.to(next, hop.to().toString(), hop.place(), warnings)::apply);
      }
      whole =
          whole.andThen(hop.transformation().on(items(hop.from()), items(hop.to()), hop.place()));
      unit =
          next.name().isEmpty() && hop.transformation().equals(Transformation.NONE) ? unit : next;
    }
    return whole;
  }

  /** Whether a number arrives as it was sent. */
  boolean isPlain(Route route) {
    DoubleUnaryOperator change = along(route);
    return route.hops.stream().allMatch(hop -> hop.transformation().mapping().isEmpty())
        && change.applyAsDouble(0) == 0
        && change.applyAsDouble(1) == 1;
  }
}
