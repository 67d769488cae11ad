package io.optiloop.orchestrator.internal.results;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What is kept of a run in memory, however long it is: totals over all samples, the last few, and
 * an even selection of the rest.
 */
public final class History {
  /** The samples over which the gap is averaged. */
  static final int TAIL = 15;

  private static final int MOST_KEPT = 2400;

  private final List<String> names;
  private final Deque<Entry> tail = new ArrayDeque<>();
  private final double[] worst;
  private List<Entry> kept = new ArrayList<>();
  private long stride = 1;
  private long count;
  private long failedSolves;
  private double objectiveSum;

  History(List<String> names, int constraints) {
    this.names = names;
    worst = new double[constraints];
  }

  void add(Entry entry, int failed) {
    if (!tail.isEmpty()
        && Double.isFinite(entry.objective())
        && Double.isFinite(tail.getLast().objective())) {
      objectiveSum += (tail.getLast().objective() + entry.objective()) / 2;
    }
    failedSolves += failed;
    for (int c = 0; c < worst.length; c++) {
      worst[c] = entry.violations()[c] > worst[c] ? entry.violations()[c] : worst[c];
    }
    tail.addLast(entry);
    if (tail.size() > TAIL) {
      tail.removeFirst();
    }
    if (count++ % stride == 0) {
      kept.add(entry);
    }
    if (kept.size() > MOST_KEPT) {
      stride *= 2;
      kept =
          kept.stream()
              .filter(each -> each.step() % stride == 0)
              .collect(Collectors.toCollection(ArrayList::new));
    }
  }

  /** The selection in order, the last samples included. */
  public List<Entry> entries() {
    long firstOfTail = tail.isEmpty() ? 0 : tail.getFirst().step();
    return Stream.concat(kept.stream().filter(entry -> entry.step() < firstOfTail), tail.stream())
        .toList();
  }

  /** One column of the selection. */
  public double[] column(String name) {
    int index = names.indexOf(name);
    return entries().stream().mapToDouble(entry -> entry.values()[index]).toArray();
  }

  public List<String> names() {
    return names;
  }

  public long count() {
    return count;
  }

  /** Samples between the selected ones. */
  public long stride() {
    return stride;
  }

  long failedSolves() {
    return failedSolves;
  }

  /** The objective's integral by trapezoids, with a sample as the unit of time. */
  double objectiveSum() {
    return objectiveSum;
  }

  double worstViolation(int constraint) {
    return worst[constraint];
  }
}
