package io.optiloop.orchestrator.internal.links.influx;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The rows that wait to be sent. When it is full the oldest gives way, so no caller waits. */
final class RowQueue {
  /** The oldest rows, which stay queued until they are removed. Rows are numbered as they came. */
  record Head(long first, List<double[]> rows) {}

  private final int capacity;
  private final Deque<double[]> rows = new ArrayDeque<>();
  private long added;

  RowQueue(int capacity) {
    this.capacity = capacity;
  }

  synchronized void add(double[] row) {
    if (rows.size() == capacity) {
      rows.remove();
    }
    rows.add(row);
    added++;
  }

  synchronized Head head(int most) {
    return new Head(added - rows.size(), rows.stream().limit(most).toList());
  }

  synchronized void remove(Head head) {
    while (!rows.isEmpty() && added - rows.size() < head.first + head.rows.size()) {
      rows.remove();
    }
  }

  synchronized int size() {
    return rows.size();
  }

  synchronized long added() {
    return added;
  }
}
