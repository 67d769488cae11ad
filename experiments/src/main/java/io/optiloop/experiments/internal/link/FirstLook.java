package io.optiloop.experiments.internal.link;

import io.optiloop.models.SimulationException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** Checks, before anything is written, that a server has the nodes and that their types will do. */
final class FirstLook {
  private final ServerSource source;
  private final TagClient client;

  FirstLook(ServerSource source, TagClient client) {
    this.source = source;
    this.client = client;
    Map<String, String> nodes = new LinkedHashMap<>();
    source
        .spec
        .tags()
        .keySet()
        .forEach(name -> nodes.putIfAbsent(source.address(name).value(), "'" + name + "'"));
    source.spec.nodes().forEach(nodes::putIfAbsent);
    Map<String, TagClient.Reading> readings = client.read(nodes.keySet());
    nodes.forEach(
        (node, what) -> {
          TagClient.Reading reading = Objects.requireNonNull(readings.get(node));
          if (reading.quality() == TagClient.Quality.NO_ANSWER) {
            throw new SimulationException(
                source.name()
                    + " opened a session, and then did not answer: "
                    + reading.text()
                    + ". Try again, or raise plant.opcua.timeout.");
          }
          if (reading.quality() == TagClient.Quality.NO_NODE) {
            throw source.place.error(
                source.name()
                    + " has no node for "
                    + what
                    + (source.spec.nodes().containsKey(node)
                        ? ": "
                            + node
                            + " ("
                            + reading.text()
                            + "). Check the node's id and namespace."
                        : ". Give it under the opcua key's inputs or outputs, such as NAME:"
                            + " ns=2;s=TAG."));
          }
          boolean word =
              node.equals(source.spec.status())
                  || source.spec.tags().values().stream()
                      .anyMatch(tag -> node.equals(tag.mode()) && tag.auto() != null);
          TagClient.DataType type = client.type(node);
          boolean variable =
              source.spec.tags().values().stream().anyMatch(tag -> node.equals(tag.value()));
          if ((variable || !word)
              && (type.kind() == TagClient.Kind.TEXT
                  || (type.kind() == TagClient.Kind.OTHER && reading.isKnown()))) {
            throw source.place.error(
                "the node of "
                    + what
                    + " holds a "
                    + type.name()
                    + ", and must hold a number or a Boolean. For a mode, 'auto' may list its"
                    + " words.");
          }
        });
  }

  /** A move of less than one count would never be written. */
  void checkStep(InputTag tag) {
    double step = tag.value.resolution(client.type(tag.value.node));
    if (step > Math.min(tag.input.maxMove(), tag.input.range())) {
      throw source.place.error(
          "the node of '%s' holds whole numbers, a step of %s, which is more than its max-move or its range. Raise those, or give 'raw' and 'range'."
              .formatted(tag.input.name(), (float) step));
    }
  }
}
