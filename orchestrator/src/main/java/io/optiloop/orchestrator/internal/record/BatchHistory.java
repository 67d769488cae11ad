package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.models.internal.io.CsvWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The history of a run of batches. It writes a row for each batch as that ends. */
public final class BatchHistory extends History {
  /** The batches whose courses are kept: the first, and the latest. */
  private static final int MAX_COURSES = 7;

  /**
   * A finished batch.
   *
   * @param end its last sample
   * @param worst for each constraint, the sample at which it came nearest to being broken
   */
  public record Batch(long number, Entry end, List<Entry> worst) {
    public boolean feasible() {
      return worst.stream().allMatch(Entry::feasible);
    }
  }

  private final BatchTiming batches;
  private final Economics economics;
  private final CsvWriter csv;
  private final List<Batch> finished = new ArrayList<>();
  private final Map<Long, List<Entry>> courses = new LinkedHashMap<>();
  private List<Entry> course = new ArrayList<>();

  BatchHistory(List<String> names, Economics economics, BatchTiming batches, Writer out) {
    super(names, economics);
    this.batches = batches;
    this.economics = economics;
    csv = new CsvWriter(out);
    List.of(Columns.BATCH, Columns.TIME, Columns.OBJECTIVE).forEach(csv::text);
    IntStream.range(1, economics.channels())
        .forEach(c -> List.of(Columns.left(c), Columns.right(c)).forEach(csv::text));
    csv.endRow();
  }

  @Override
  void add(Entry entry, int failed) {
    super.add(entry, failed);
    int phase = batches.phase(entry.step());
    course = phase == 0 ? new ArrayList<>() : course;
    course.add(entry);
    if (phase == batches.period() - 1) {
      finish(
          new Batch(
              entry.step() / batches.period() + 1,
              course.get(batches.length()),
              IntStream.range(0, economics.channels() - 1).mapToObj(this::worst).toList()));
    }
  }

  private Entry worst(int c) {
    return course.stream()
        .filter(entry -> batches.binds(c, entry.step()))
        .max(
            Comparator.comparingDouble(
                entry ->
                    economics.isEquality(c + 1)
                        ? Math.abs(entry.excesses().get(c).value())
                        : entry.excesses().get(c).value()))
        .orElseThrow();
  }

  private void finish(Batch batch) {
    finished.add(batch);
    courses.put(batch.number, course);
    if (courses.size() > MAX_COURSES) {
      courses.remove(batch.number - MAX_COURSES + 1);
    }
    earn(batch.end.objective());
    csv.number((double) batch.number);
    csv.number(value(batch.end, Columns.TIME));
    csv.number(batch.end.objective());
    for (int c = 0; c < batch.worst.size(); c++) {
      csv.number(value(batch.worst.get(c), Columns.left(c + 1)));
      csv.number(value(batch.worst.get(c), Columns.right(c + 1)));
    }
    csv.endRow();
  }

  public double value(Entry entry, String column) {
    return entry.values()[names().indexOf(column)];
  }

  public List<Batch> finished() {
    return Collections.unmodifiableList(finished);
  }

  /** The samples of some batches, by their numbers. */
  public Map<Long, List<Entry>> courses() {
    return Collections.unmodifiableMap(courses);
  }

  /** The last quarter, by which the run is judged. */
  public List<Batch> last() {
    return finished.subList(finished.size() - (finished.size() + 3) / 4, finished.size());
  }

  @Override
  public List<Entry> ending() {
    return last().stream().map(Batch::end).toList();
  }

  @Override
  public List<Entry> ending(int constraint) {
    return last().stream().map(batch -> batch.worst.get(constraint)).toList();
  }
}
