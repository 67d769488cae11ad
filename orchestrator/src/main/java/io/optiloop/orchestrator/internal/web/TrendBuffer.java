package io.optiloop.orchestrator.internal.web;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The latest points of an endless series, and an even selection of all. Not for two threads. */
final class TrendBuffer<T> {
  static final int RECENT = 300;
  static final int MAX_SELECTED = 1200;

  private final Deque<T> recent = new ArrayDeque<>();
  private List<T> selected = new ArrayList<>();
  private long stride = 1;
  private long count;

  void add(T point) {
    if (recent.size() == RECENT) {
      recent.remove();
    }
    recent.add(point);
    if (count++ % stride == 0) {
      selected.add(point);
    }
    if (selected.size() > MAX_SELECTED) {
      List<T> all = selected;
      selected =
          IntStream.range(0, (all.size() + 1) / 2)
              .mapToObj(k -> all.get(2 * k))
              .collect(Collectors.toCollection(ArrayList::new));
      stride *= 2;
    }
  }

  long count() {
    return count;
  }

  List<T> recent() {
    return List.copyOf(recent);
  }

  /** It ends with the latest point. */
  List<T> whole() {
    List<T> all = new ArrayList<>(selected);
    if (count > 0 && (count - 1) % stride != 0) {
      all.add(recent.getLast());
    }
    return all;
  }
}
