package io.optiloop.models.internal.parts;

import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.units.Conversion;
import io.optiloop.models.internal.units.UnitConverter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * A plant made of parts. Every variable is {@code part.name}. A name alone serves too: for the
 * unconnected inputs of that name in all parts at once, or for the one part that computes it.
 */
public final class CoupledSource implements PlantSource, Coupling {
  /** A connection as the user writes it. */
  public record Link(String from, String to, Place place) {}

  private final double step;
  private final boolean iterate;
  private final List<Wire> wires = new ArrayList<>();
  private final Map<String, List<Port>> ports = new LinkedHashMap<>();
  private final List<List<Port>> byIndex;
  private final List<String> names;
  private final UnitConverter units;
  private final Map<Port, Conversion> shared = new HashMap<>();
  private final List<PlantSource> parts;
  private final List<Variable> variables = new ArrayList<>();

  /**
   * Checks the connections.
   *
   * @param step seconds between exchanges
   * @param iterate whether an exchange is repeated until nothing changes
   */
  public CoupledSource(
      Map<String, PlantSource> parts,
      List<Link> links,
      double step,
      boolean iterate,
      UnitConverter units) {
    this.names = List.copyOf(parts.keySet());
    this.parts = List.copyOf(parts.values());
    this.step = step;
    this.units = units;
    this.iterate = iterate;
    Map<String, List<Port>> alike = new LinkedHashMap<>();
    for (int part = 0; part < names.size(); part++) {
      List<Variable> own = this.parts.get(part).variables();
      for (int v = 0; v < own.size(); v++) {
        ports.put(names.get(part) + "." + own.get(v).name(), List.of(new Port(part, v)));
        alike.computeIfAbsent(own.get(v).name(), name -> new ArrayList<>()).add(new Port(part, v));
      }
    }
    links.forEach(this::connect);
    alike.forEach(
        (name, all) -> {
          List<Port> free = all.stream().filter(port -> !connected(port)).toList();
          if (free.size() == 1
              || (!free.isEmpty()
                  && free.stream()
                      .allMatch(port -> variable(port).role() == Variable.Role.INPUT))) {
            ports.putIfAbsent(name, free);
          }
        });
    ports.forEach(
        (name, all) -> {
          Variable own = variable(all.get(0));
          variables.add(
              new Variable(
                  name,
                  connected(all.get(0)) ? Variable.Role.LOCAL : own.role(),
                  variable(labelled(all)).unit(),
                  own.description(),
                  own.start(),
                  own.min(),
                  own.max(),
                  own.nominal()));
        });
    byIndex = List.copyOf(ports.values());
  }

  @Override
  public List<Wire> wires() {
    return wires;
  }

  @Override
  public double step(double interval) {
    return step;
  }

  @Override
  public boolean iterates() {
    return iterate;
  }

  @Override
  public String delayOption() {
    return "set 'plant.loops: delay'";
  }

  @Override
  public List<Port> ports(int variable) {
    return byIndex.get(variable);
  }

  @Override
  public double toPort(int variable, Port port, double value) {
    List<Port> all = byIndex.get(variable);
    return all.size() == 1 ? value : toPart(all, port).apply(value);
  }

  /**
   * From the first unit among the inputs that one name sets, to that of another. It is settled at
   * the first use, since inputs of one name that are set apart need not be alike.
   */
  private synchronized Conversion toPart(List<Port> all, Port port) {
    Port first = labelled(all);
    return port.equals(first)
        ? Conversion.NONE
        : shared.computeIfAbsent(
            port,
            key ->
                units.between(
                    variable(port).name(),
                    new UnitConverter.End(variable(first).unit(), "in " + names.get(first.part())),
                    new UnitConverter.End(variable(port).unit(), "in " + names.get(port.part())),
                    Place.of("plant.parts")));
  }

  private Port labelled(List<Port> all) {
    for (Port port : all) {
      if (!variable(port).unit().isEmpty()) {
        return port;
      }
    }
    return all.get(0);
  }

  private Variable variable(Port port) {
    return parts.get(port.part()).variables().get(port.variable());
  }

  private boolean connected(Port port) {
    return wires.stream().anyMatch(wire -> wire.to().equals(port));
  }

  private Port port(String name, Place place) {
    List<Port> found = ports.get(name);
    if (found == null) {
      throw place.error(
          "there is no numeric variable '"
              + name
              + "' among the parts; write it as part.name. "
              + Names.suggest(name, ports.keySet()));
    }
    return found.get(0);
  }

  private void connect(Link link) {
    Port from = port(link.from, link.place);
    Port to = port(link.to, link.place);
    String sent = variable(from).unit();
    String taken = variable(to).unit();
    if (variable(to).role() != Variable.Role.INPUT) {
      throw link.place.error(
          "'"
              + link.to
              + "' is not an input, so nothing can be connected to it. A connection runs from an"
              + " output to an input.");
    }
    if (connected(to)) {
      throw link.place.error("'" + link.to + "' is connected twice. Keep one connection.");
    }
    Conversion conversion =
        units.between(
            link.from,
            new UnitConverter.End(sent, "in its part"),
            new UnitConverter.End(taken, "at '" + link.to + "'"),
            link.place);
    if (sent.isEmpty() != taken.isEmpty()) {
      units
          .warnings()
          .accept(
              "%s: only one of '%s' and '%s' declares a unit, so the connection cannot be checked."
                  .formatted(link.place, link.from, link.to));
    }
    wires.add(new Wire(from, to, conversion::apply, link.from + " -> " + link.to));
  }

  @Override
  public String name() {
    return String.join(" + ", names);
  }

  @Override
  public List<Variable> variables() {
    return Collections.unmodifiableList(variables);
  }

  @Override
  public Plant start(StartValues values) {
    for (Map<String, ?> given : List.of(values.numbers(), values.texts())) {
      given.keySet().stream()
          .filter(name -> names.stream().noneMatch(part -> name.startsWith(part + ".")))
          .forEach(name -> port(name, Place.of(name())));
    }
    List<Plant> started = new ArrayList<>();
    try {
      for (int part = 0; part < parts.size(); part++) {
        StartValues own =
            new StartValues(
                share(values.numbers(), part, Conversion::apply),
                share(values.texts(), part, (conversion, text) -> text));
        started.add(parts.get(part).start(own));
      }
      return new CoupledPlant(this, started, 0);
    } catch (RuntimeException e) {
      started.forEach(Plant::close);
      throw e;
    }
  }

  /** The values that belong to one part, under its own names. */
  private <T> Map<String, T> share(
      Map<String, T> values, int part, BiFunction<Conversion, T, T> convert) {
    String prefix = names.get(part) + ".";
    Map<String, T> own = new LinkedHashMap<>();
    values.forEach(
        (name, value) -> {
          if (name.startsWith(prefix)) {
            own.put(name.substring(prefix.length()), value);
            return;
          }
          List<Port> all = ports.getOrDefault(name, List.of());
          all.stream()
              .filter(port -> port.part() == part)
              .forEach(port -> own.put(name, convert.apply(toPart(all, port), value)));
        });
    return own;
  }
}
