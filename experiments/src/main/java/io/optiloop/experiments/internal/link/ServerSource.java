package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A plant behind a server. It is as it is: no start value is written. One run at a time may use it.
 */
public final class ServerSource implements PlantSource {
  /** With its defaults and its variables filled in. */
  final OpcUaSpec spec;

  /** The inputs that are only ever read. */
  final Set<String> watched;

  final TagServer server;
  final Place place;
  final Consumer<String> warnings;
  private final @Nullable String part;
  private @Nullable ServerLink link;

  /** The part's name is null for a whole plant. */
  public ServerSource(
      OpcUaSpec spec,
      @Nullable String part,
      Set<String> watched,
      TagServer server,
      Place place,
      Consumer<String> warnings) {
    this.spec = spec;
    this.part = part;
    this.watched = watched;
    this.server = server;
    this.place = place;
    this.warnings = warnings;
  }

  @Override
  public String name() {
    return spec.url();
  }

  public OpcUaSpec spec() {
    return spec;
  }

  /** The inputs, then the outputs. */
  @Override
  public List<Variable> variables() {
    Map<String, OpcUaSpec.Tag> inputs = Objects.requireNonNull(spec.inputs());
    return Stream.of(inputs, Objects.requireNonNull(spec.outputs()))
        .flatMap(tags -> tags.entrySet().stream())
        .map(
            tag ->
                new Variable(
                    tag.getKey(),
                    inputs.containsKey(tag.getKey()) ? Variable.Role.INPUT : Variable.Role.OUTPUT,
                    "",
                    "",
                    Double.NaN,
                    Objects.requireNonNullElse(tag.getValue().min(), Double.NEGATIVE_INFINITY),
                    Objects.requireNonNullElse(tag.getValue().max(), Double.POSITIVE_INFINITY),
                    Double.NaN))
        .toList();
  }

  /** What this server calls a variable of the whole plant; empty if it is not one of its own. */
  Optional<String> own(String name) {
    String bare =
        part != null && name.startsWith(part + ".") ? name.substring(part.length() + 1) : name;
    return variables().stream().map(Variable::name).filter(bare::equals).findFirst();
  }

  OpcUaSpec.Tag tag(String name) {
    return Objects.requireNonNull(spec.tags().get(name));
  }

  OpcUaSpec.Address address(String name) {
    OpcUaSpec.Tag tag = tag(name);
    return new OpcUaSpec.Address(
        Objects.requireNonNullElse(tag.value(), server.node(name)), tag.raw(), tag.range());
  }

  /**
   * Connects, for a run that has come to a time.
   *
   * @param names what the whole plant calls the loop's inputs, outputs and disturbances; empty for
   *     an output that it lacks
   */
  public ServerLink connect(
      ControlProblem problem, List<String> names, double time, Anchor anchor, LinkContext context) {
    TagClient client = server.connect(context, anchor.namespaces());
    try {
      link = new ServerLink(this, client, problem, names, time, anchor, context);
      return link;
    } catch (RuntimeException e) {
      client.close();
      throw e;
    }
  }

  /** Gives the connected plant. */
  @Override
  public Plant start(StartValues values) {
    if (link == null) {
      throw place.error(
          "the plant is behind a server, so it cannot be started or tried at other inputs.");
    }
    return link.plant;
  }
}
