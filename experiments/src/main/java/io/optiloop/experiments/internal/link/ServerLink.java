package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.InputMode;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import io.optiloop.models.SimulationException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The loop's link to one server: it reads a sample, writes a move, and tells how the loop is. */
public final class ServerLink implements AutoCloseable {
  /** The heartbeat counts up to what any integer node can hold, and starts again. */
  private static final int BEATS = 100;

  final ServerPlant plant;
  private final ServerSource source;
  private final TagClient client;
  private final ControlProblem problem;
  private final LinkContext context;
  private final PlantClock clock;
  private final boolean writes;
  private final @Nullable Switch enable;
  private final MoveWriter writer;

  /** By their indexes in the loop. */
  private final Map<Integer, InputTag> inputs = new LinkedHashMap<>();

  private final Map<Integer, MeasuredTag> outputs = new LinkedHashMap<>();
  private final Map<Integer, ConditionTag> conditions = new LinkedHashMap<>();

  private final Set<String> nodes = new LinkedHashSet<>();
  private final Set<String> refused = new HashSet<>();
  private boolean enabled = true;
  private long beats;

  ServerLink(
      ServerSource source,
      TagClient client,
      ControlProblem problem,
      List<String> names,
      double time,
      Anchor anchor,
      LinkContext context) {
    this.source = source;
    this.client = client;
    this.problem = problem;
    this.context = context;
    writes = Objects.requireNonNull(source.spec.write());
    NumberTag button = NumberTag.optional(source.spec.enable(), "enable", "The switch", context);
    enable = button == null ? null : new Switch(button, null);
    writer = new MoveWriter(client, enable, context);
    Set<String> manipulated = wire(names);
    FirstLook look = new FirstLook(source, client);
    double speed = client.speed().orElse(Objects.requireNonNull(source.spec.speed()));
    if (writes) {
      inputs.values().forEach(look::checkStep);
    } else if (speed == 0) {
      throw source.place.error(
          source.name()
              + " moves only on command, and this run may not write. Add 'write: true', or start"
              + " the server with --speed.");
    } else {
      source.warnings.accept(
          "nothing is written to "
              + source.name()
              + ": the inputs in the trajectory are advice. 'write: true' closes the loop.");
    }
    clock =
        speed == 0
            ? new PlantClock.Stepped(client, time, anchor.zero())
            : new PlantClock.Wall(speed, time, anchor.zero(), context);
    plant = new ServerPlant(source, client, clock, manipulated, time, context);
    // The inputs come last, so that they are the freshest when a move is planned from them.
    outputs.values().forEach(each -> nodes.add(each.tag.node));
    conditions.values().forEach(each -> nodes.add(each.tag.node));
    plant.nodes().forEach(nodes::add);
    inputs.values().forEach(each -> nodes.addAll(each.nodes()));
    Optional.ofNullable(source.spec.enable()).ifPresent(nodes::add);
  }

  /** Returns the server's names of the loop's inputs. */
  private Set<String> wire(List<String> names) {
    Set<String> manipulated = new HashSet<>();
    Iterator<String> next = names.iterator();
    for (int i = 0; i < problem.inputs().size(); i++) {
      Input input = problem.inputs().get(i);
      String own = source.own(next.next()).orElse(null);
      if (own != null) {
        manipulated.add(own);
        inputs.put(
            i,
            new InputTag(
                input,
                tag(own, input.name()),
                source.tag(own),
                (int) Math.max(3, problem.tau()),
                context));
      }
    }
    for (int o = 0; o < problem.outputs().size(); o++) {
      Output output = problem.outputs().get(o);
      String own = source.own(next.next()).orElse(null);
      if (own != null) {
        Duration age = source.tag(own).maxAge();
        outputs.put(
            o,
            new MeasuredTag(
                tag(own, output.name()),
                output,
                age == null ? null : problem.samples(age),
                context));
      }
    }
    Map<String, OpcUaSpec.Tag> constants =
        Objects.requireNonNullElse(source.spec.constants(), Map.of());
    for (int c = 0; c < problem.conditions().size(); c++) {
      ExogenousSignal signal = problem.conditions().get(c);
      String own =
          next.hasNext()
              ? source.own(next.next()).orElse(null)
              : constants.containsKey(signal.name()) ? signal.name() : null;
      if (own != null && signal.kind() != ExogenousSignal.Kind.UNMEASURED) {
        OpcUaSpec.Tag tag = source.tag(own);
        conditions.put(
            c,
            new ConditionTag(
                tag(own, signal.name()),
                Objects.requireNonNullElse(tag.min(), Double.NEGATIVE_INFINITY),
                Objects.requireNonNullElse(tag.max(), Double.POSITIVE_INFINITY)));
      }
    }
    return manipulated;
  }

  private NumberTag tag(String own, String subject) {
    return new NumberTag(source.address(own), subject, "Its tag", context);
  }

  public Anchor anchor() {
    return new Anchor(clock.zero(), client.namespaces());
  }

  /** The plant's time, in the run's seconds. */
  public double now() {
    return clock.now();
  }

  /** Whether one of the loop's outputs is read here. */
  public boolean measures(int output) {
    return outputs.containsKey(output);
  }

  public void read(Scan scan) {
    Map<String, TagClient.Reading> readings = client.read(nodes);
    InputMode general =
        !writes ? InputMode.ADVICE : isEnabled(readings) ? InputMode.AUTO : InputMode.OFF;
    plant.read(readings, general == InputMode.AUTO);
    inputs.forEach(
        (i, tag) -> {
          tag.read(readings, general, client.type(tag.value.node));
          scan.positions[i] = tag.position();
          scan.access[i] = tag.access();
        });
    double[] scaled = problem.scale(scan.positions);
    outputs.forEach((o, tag) -> scan.measurements[o] = tag.read(readings, scaled));
    conditions.forEach(
        (c, tag) -> {
          scan.conditions[c] = tag.read(readings);
          scan.lacking.set(c, Double.isNaN(scan.conditions[c]));
        });
  }

  /** A switch that cannot be read is off. */
  private boolean isEnabled(Map<String, TagClient.Reading> readings) {
    if (enable == null || enable.tag.reading(readings).quality() == TagClient.Quality.NO_ANSWER) {
      return enabled;
    }
    if (enabled != enable.read(readings).orElse(false)) {
      enabled = !enabled;
      context.notice(
          "enable",
          Event.Kind.MODE,
          enabled
              ? "The loop is switched on, and goes on from where the inputs are."
              : "The loop is switched off. It goes on learning, and only advises.");
    }
    return enabled;
  }

  /** Writes its share of a move. Returns false if it had to hold instead. */
  public boolean write(double[] move) {
    Map<InputTag, Double> wanted = new LinkedHashMap<>();
    inputs.forEach((i, tag) -> wanted.put(tag, move[i]));
    return writer.write(wanted);
  }

  /** Puts in where its inputs are now. */
  public void positions(double[] all) {
    inputs.forEach((i, tag) -> all[i] = tag.position());
  }

  /**
   * Writes the heartbeat and the status. It is the loop that calls this, so a loop that hangs stops
   * the beat.
   */
  public void signal(LoopState state) {
    String heartbeat = source.spec.heartbeat();
    if (heartbeat != null && state != LoopState.STOPPED) {
      beats++;
      signal(
          "heartbeat",
          heartbeat,
          client.type(heartbeat).kind() == TagClient.Kind.BOOLEAN
              ? beats % 2
              : 1 + (beats - 1) % BEATS,
          "");
    }
    String status = source.spec.status();
    if (status != null) {
      boolean flag = client.type(status).kind() == TagClient.Kind.BOOLEAN;
      signal(
          "status",
          status,
          flag && state != LoopState.CONTROLLING ? 0 : state.ordinal(),
          state.name().toLowerCase(Locale.ROOT));
    }
  }

  private void signal(String subject, String node, long number, String word) {
    if (!writes) {
      return;
    }
    TagClient.Answer answer =
        client.write(List.of(new TagClient.Write(node, (double) number, word))).get(0);
    if (answer.fate() == TagClient.Fate.REFUSED && refused.add(node)) {
      context.notice(
          subject,
          Event.Kind.REFUSED,
          "The server refused it (" + answer.reason() + "). Check the node's rights.");
    } else if (answer.fate() == TagClient.Fate.ACCEPTED) {
      refused.remove(node);
    }
  }

  @Override
  public void close() {
    try {
      signal(LoopState.STOPPED);
    } catch (CancellationException | SimulationException e) {
      source.warnings.accept(source.name() + " could not be told that the loop has stopped.");
    } finally {
      client.close();
    }
  }
}
