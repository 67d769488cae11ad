package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Event;
import io.optiloop.models.Plant;
import io.optiloop.models.Variable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A server as a part of a plant. It writes the inputs that the experiment or another part drives.
 * The loop's own inputs are left to its {@link ServerLink}.
 */
final class ServerPlant implements Plant {
  private final TagClient client;
  private final PlantClock clock;
  private final LinkContext context;
  private final double begun;
  private final List<Variable> variables;
  private final List<NumberTag> tags;
  private final Map<Integer, Driven> driven = new LinkedHashMap<>();
  private boolean writes;

  /** Whether the plant is more than a step ahead of its caller. */
  private boolean behind;

  private static final class Driven {
    double wanted = Double.NaN;

    /** NaN while it is not Optiloop's, or not known. */
    double present = Double.NaN;

    @Nullable Switch mode;
    boolean refused;
  }

  /** Its own time zero is the run's time {@code begun}. */
  ServerPlant(
      ServerSource source,
      TagClient client,
      PlantClock clock,
      Set<String> manipulated,
      double begun,
      LinkContext context) {
    this.client = client;
    this.clock = clock;
    this.begun = begun;
    this.context = context;
    variables = source.variables();
    tags =
        variables.stream()
            .map(each -> new NumberTag(source.address(each.name()), each.name(), "It", context))
            .toList();
    for (int v = 0; v < variables.size(); v++) {
      String name = variables.get(v).name();
      if (variables.get(v).role() == Variable.Role.INPUT
          && !manipulated.contains(name)
          && !source.watched.contains(name)) {
        NumberTag mode = NumberTag.optional(source.tag(name).mode(), name, "Its mode", context);
        Driven input = new Driven();
        input.mode = mode == null ? null : new Switch(mode, source.tag(name).auto());
        driven.put(v, input);
      }
    }
  }

  /** Those that each sample must read for it. */
  Stream<String> nodes() {
    return driven.entrySet().stream()
        .flatMap(
            each ->
                Stream.concat(
                    Stream.of(tags.get(each.getKey())),
                    Stream.ofNullable(each.getValue().mode).map(mode -> mode.tag)))
        .map(tag -> tag.node);
  }

  void read(Map<String, TagClient.Reading> readings, boolean allowed) {
    writes = allowed;
    driven.forEach(
        (v, input) ->
            input.present =
                input.mode == null || input.mode.read(readings).orElse(false)
                    ? tags.get(v).peek(readings)
                    : Double.NaN);
  }

  @Override
  public void set(int[] indexes, double[] values) {
    for (int k = 0; k < indexes.length; k++) {
      Driven input = driven.get(indexes[k]);
      if (input != null) {
        input.wanted = values[k];
      }
    }
  }

  private void flush() {
    driven.forEach(
        (v, input) -> {
          NumberTag tag = tags.get(v);
          double next =
              writes && !behind
                  ? tag.nearest(
                      client.type(tag.node),
                      input.wanted,
                      variables.get(v).min(),
                      variables.get(v).max())
                  : Double.NaN;
          if (Math.abs(next - input.present) > 0) {
            TagClient.Answer answer = client.write(List.of(tag.write(next))).get(0);
            boolean refused = answer.fate() == TagClient.Fate.REFUSED;
            if (refused && !input.refused) {
              context.notice(
                  variables.get(v).name(),
                  Event.Kind.REFUSED,
                  "The server refused %s (%s). The write is tried again."
                      .formatted((float) next, answer.reason()));
            }
            input.refused = refused;
            input.present =
                answer.fate() == TagClient.Fate.ACCEPTED || answer.fate() == TagClient.Fate.CLAMPED
                    ? next
                    : input.present;
          }
        });
  }

  /** A value that is not good reads as NaN, and so does all while the caller catches up. */
  @Override
  public void get(int[] indexes, double[] values) {
    Arrays.fill(values, 0, indexes.length, Double.NaN);
    if (!behind) {
      flush();
      Map<String, TagClient.Reading> readings =
          client.read(Arrays.stream(indexes).mapToObj(v -> tags.get(v).node).toList());
      IntStream.range(0, indexes.length)
          .forEach(k -> values[k] = tags.get(indexes[k]).peek(readings));
    }
  }

  @Override
  public void step(double from, double to) {
    behind = clock.now() > begun + to;
    flush();
    clock.await(begun + to);
  }
}
