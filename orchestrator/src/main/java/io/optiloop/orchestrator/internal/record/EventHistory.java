package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.loop.Event;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/** What is kept in memory of a run's events: the latest, and how each sensor stands. */
public final class EventHistory {
  /** The events that are kept, and the samples over which set-aside readings are counted. */
  public static final int MAX_KEPT = 200;

  /** An event, with the sample at which it was noticed. */
  public record Noticed(long step, Event event) {}

  private final Deque<Noticed> latest = new ArrayDeque<>();
  private final Set<String> frozen = new HashSet<>();
  private final Map<String, NavigableSet<Long>> setAside = new HashMap<>();
  private long count;

  void add(long step, Event event) {
    count++;
    latest.addLast(new Noticed(step, event));
    if (latest.size() > MAX_KEPT) {
      latest.removeFirst();
    }
    NavigableSet<Long> steps = setAside.computeIfAbsent(event.subject(), name -> new TreeSet<>());
    steps.headSet(step - MAX_KEPT).clear();
    if (event.kind() == Event.Kind.SPIKE || event.kind() == Event.Kind.INVALID) {
      steps.add(step);
    } else if (event.kind() == Event.Kind.STEP) {
      // Those readings were true after all.
      steps.tailSet(event.since()).clear();
    } else if (event.kind() == Event.Kind.FROZEN) {
      frozen.add(event.subject());
    } else if (event.kind() == Event.Kind.RECOVERED) {
      frozen.remove(event.subject());
    }
  }

  public long count() {
    return count;
  }

  public List<Noticed> latest() {
    return List.copyOf(latest);
  }

  public boolean isFrozen(String sensor) {
    return frozen.contains(sensor);
  }

  /** How many of a sensor's readings were set aside, from a recent step on. */
  public int setAside(String sensor, long from) {
    NavigableSet<Long> steps = setAside.get(sensor);
    return steps == null ? 0 : steps.tailSet(from).size();
  }
}
