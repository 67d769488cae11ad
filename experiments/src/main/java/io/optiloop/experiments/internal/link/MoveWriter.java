package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Event;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes one move of a server's inputs: all of it, or as far as can be helped, none. */
final class MoveWriter {
  private final TagClient client;
  private final @Nullable Switch enable;
  private final LinkContext context;

  /** The inputs whose last write was refused. */
  private final Set<InputTag> refused = new HashSet<>();

  private record Change(InputTag input, double from, double to) {}

  MoveWriter(TagClient client, @Nullable Switch enable, LinkContext context) {
    this.client = client;
    this.enable = enable;
    this.context = context;
  }

  /** Returns false if the inputs were held instead. */
  boolean write(Map<InputTag, Double> wanted) {
    List<Change> changes =
        wanted.entrySet().stream()
            .map(
                each ->
                    new Change(
                        each.getKey(),
                        each.getKey().setPoint(),
                        each.getKey().move(each.getValue(), client.type(each.getKey().value.node))))
            .filter(change -> !Double.isNaN(change.to))
            .toList();
    if (changes.isEmpty()) {
      return true;
    }
    if (!isStillAllowed(changes)) {
      return false;
    }
    // What was refused goes first and alone, so that a lasting refusal moves nothing.
    Map<Boolean, List<Change>> turns =
        changes.stream()
            .collect(Collectors.partitioningBy(change -> refused.contains(change.input)));
    List<Change> landed = new ArrayList<>();
    if (send(Objects.requireNonNull(turns.get(true)), landed)
        && send(Objects.requireNonNull(turns.get(false)), landed)) {
      return true;
    }
    // Undoing is the client's task (OPC UA part 4, 5.11.4). Half a move may break a limit that the
    // whole keeps.
    List<Change> back =
        landed.stream()
            .map(
                change ->
                    new Change(
                        change.input,
                        change.to,
                        change.input.move(change.from, client.type(change.input.value.node))))
            .filter(change -> !Double.isNaN(change.to))
            .toList();
    send(back, new ArrayList<>());
    return false;
  }

  /** A solve takes time, in which an operator may have stepped in. */
  private boolean isStillAllowed(List<Change> changes) {
    Map<String, TagClient.Reading> readings =
        client.read(
            Stream.concat(
                    Stream.ofNullable(enable).map(each -> each.tag.node),
                    changes.stream().flatMap(change -> change.input.guards().stream()))
                .toList());
    return (enable == null || enable.read(readings).orElse(false))
        && changes.stream().allMatch(change -> change.input.isUnchanged(readings));
  }

  private boolean send(List<Change> changes, List<Change> landed) {
    List<TagClient.Answer> answers =
        client.write(changes.stream().map(change -> change.input.value.write(change.to)).toList());
    boolean all = true;
    for (int k = 0; k < changes.size(); k++) {
      Change change = changes.get(k);
      TagClient.Answer answer = answers.get(k);
      String name = change.input.input.name();
      change.input.sent(change.to, answer.fate());
      if (answer.fate() == TagClient.Fate.ACCEPTED || answer.fate() == TagClient.Fate.CLAMPED) {
        landed.add(change);
        if (refused.remove(change.input)) {
          context.notice(name, Event.Kind.RELEASED, "The server takes its writes again.");
        }
        continue;
      }
      all = false;
      if (answer.fate() == TagClient.Fate.REFUSED && refused.add(change.input)) {
        context.notice(
            name,
            Event.Kind.REFUSED,
            "The server refused %s (%s). The inputs are held, and the write is tried again at each sample. If this lasts, check the node's rights and range, or put the input in manual."
                .formatted((float) change.to, answer.reason()));
      }
    }
    return all;
  }
}
