package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.problem.Economics;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What is kept of a run in memory, however long it is: totals over all samples, the last few, and
 * an even selection of the rest.
 */
public class History {
  /** The samples over which the gap is averaged. */
  public static final int TAIL = 15;

  private static final int MAX_KEPT = 2400;

  private final List<String> names;
  private final Deque<Entry> tail = new ArrayDeque<>();
  private final double[] worst;
  private final EventHistory events = new EventHistory();
  private final SortedMap<Long, List<Move.Expected>> plans = new TreeMap<>();
  private List<Entry> kept = new ArrayList<>();
  private long stride = 1;

  private long count;
  private long rows;
  private long lost;

  private long failedSolves;
  private double objectiveSum;

  History(List<String> names, Economics economics) {
    this.names = names;
    worst = new double[economics.constraints().size()];
  }

  /** Counts the samples so far, whether or not they gave rows. */
  void reach(long samples) {
    count = samples;
  }

  /** Counts a row that the file did not take. */
  void lose() {
    lost++;
  }

  public long lostRows() {
    return lost;
  }

  /** Adds to the objective's integral, with a sample as the unit of time. */
  void earn(double amount) {
    objectiveSum += Double.isFinite(amount) ? amount : 0;
  }

  void add(Entry entry, int failed) {
    failedSolves += failed;
    for (int c = 0; c < worst.length; c++) {
      worst[c] = entry.violations()[c] > worst[c] ? entry.violations()[c] : worst[c];
    }
    tail.addLast(entry);
    if (tail.size() > TAIL) {
      tail.removeFirst();
    }
    if (rows++ % stride == 0) {
      kept.add(entry);
    }
    if (kept.size() > MAX_KEPT) {
      stride *= 2;
      List<Entry> all = kept;
      kept =
          IntStream.range(0, (all.size() + 1) / 2)
              .mapToObj(k -> all.get(2 * k))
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

  public EventHistory events() {
    return events;
  }

  public List<String> names() {
    return names;
  }

  /** The samples that have been played. */
  public long count() {
    return count;
  }

  /** The rows written: one for each sample, or for each evaluation. */
  public long rows() {
    return rows;
  }

  /** What the end of the run is judged by. */
  public List<Entry> ending() {
    return List.copyOf(tail);
  }

  /** Likewise for a constraint, counted from zero. */
  public List<Entry> ending(int constraint) {
    return ending();
  }

  /**
   * A few of the plans that were made along the run, by their steps; none unless it plans over
   * time.
   */
  public SortedMap<Long, List<Move.Expected>> plans() {
    return plans;
  }

  /** Whether the conditions change among the samples that the end is judged by. */
  public boolean endsUnderChange() {
    List<Entry> ending = ending();
    return ending.stream()
        .anyMatch(entry -> !Arrays.equals(entry.conditions(), ending.get(0).conditions()));
  }

  /** Samples between the selected ones. */
  public long stride() {
    return stride;
  }

  public long failedSolves() {
    return failedSolves;
  }

  /** The objective's integral, with a sample as the unit of time. */
  public double objectiveSum() {
    return objectiveSum;
  }

  public double worstViolation(int constraint) {
    return worst[constraint];
  }
}
