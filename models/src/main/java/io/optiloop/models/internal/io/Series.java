package io.optiloop.models.internal.io;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One column or tag of a {@link DataFile}. Its rows are in the file's order. For one thread. */
public final class Series {
  final CsvTable table;
  final Heading heading;
  private final int column;
  private final ColumnRoles roles;
  private final Consumer<String> warnings;
  private double @Nullable [] values;
  private @Nullable Times times;

  Series(
      CsvTable table, int column, Heading heading, ColumnRoles roles, Consumer<String> warnings) {
    this.table = table;
    this.column = column;
    this.heading = heading;
    this.roles = roles;
    this.warnings = warnings;
  }

  public String name() {
    return heading.name();
  }

  /** From its heading or from a column of units; empty if there is none. */
  public String unit() {
    Optional<Integer> units = roles.unitOf(column);
    if (!heading.unit().isEmpty() || units.isEmpty()) {
      return heading.unit().isEmpty() ? table.heading(column).unit() : heading.unit();
    }
    List<String> cells = table.cells(units.get());
    String unit = "";
    for (int row = 0; row < cells.size(); row++) {
      String cell = cells.get(row);
      if (!unit.isEmpty() && !cell.isEmpty() && !cell.equals(unit)) {
        throw table.cellError(
            row, units.get(), "differs from '" + unit + "' above. Give all values in one unit.");
      }
      unit = cell.isEmpty() ? unit : cell;
    }
    return unit;
  }

  /** Where its heading stands. */
  public Place place() {
    return table.header.place;
  }

  public Place place(int row) {
    return table.place(row);
  }

  public List<String> texts() {
    return table.cells(column).stream().map(CsvWriter::unguard).toList();
  }

  /**
   * NaN for an empty cell, for a word such as "I/O Timeout", and for a value whose quality is bad.
   * The last two are counted in a warning.
   */
  public double[] values() {
    if (values == null) {
      values = read();
    }
    return values.clone();
  }

  private double[] read() {
    List<String> cells = table.cells(column);
    double[] numbers = table.numbers(column, cell -> isStatus(cell) ? "" : cell);
    BitSet lost = new BitSet();
    for (int quality : roles.qualitiesOf(column)) {
      lost.or(Quality.badRows(table, quality, warnings));
    }
    for (int row = 0; row < numbers.length; row++) {
      lost.set(row, (lost.get(row) || Double.isNaN(numbers[row])) && !cells.get(row).isEmpty());
    }
    int first = lost.nextSetBit(0);
    if (first >= 0) {
      warnings.accept(
          "%s: '%s' %s here, which counts as a missing value; %s of its %s values %s missing."
              .formatted(
                  table.place(first),
                  name(),
                  Double.isNaN(numbers[first])
                      ? "is '" + cells.get(first) + "'"
                      : "has a bad quality",
                  lost.cardinality(),
                  numbers.length,
                  lost.cardinality() == 1 ? "is" : "are"));
    }
    lost.stream().forEach(row -> numbers[row] = Double.NaN);
    return numbers;
  }

  /** Words without a number, a spreadsheet's error, or PI's message after its code. */
  private static boolean isStatus(String cell) {
    if (cell.startsWith("#") || cell.startsWith("[-")) {
      return true;
    }
    for (int i = 0; i < cell.length(); i++) {
      if (Character.isDigit(cell.charAt(i))) {
        return false;
      }
    }
    return !cell.matches("(?i)true|false|-?inf(?:inity)?");
  }

  Times times() {
    if (times == null) {
      TimeColumns time = roles.timeOf(column).orElseThrow(() -> CsvTable.noTime(table.header));
      times = new TimeReader(table, time, this::isFilled, warnings).read();
    }
    return times;
  }

  boolean isFilled(int row) {
    return !isStatus(table.cells(column).get(row));
  }

  Timestamps.Errors timeErrors() {
    int time = roles.timeOf(column).orElseThrow().main();
    return (row, problem) -> table.cellError(row, time, problem);
  }

  /**
   * The rows from the earliest to the latest. Timestamps may also come with the newest first.
   *
   * @param seconds each row's time
   */
  public int[] order(double[] seconds) {
    int last = seconds.length - 1;
    boolean falling = last > 0 && seconds[last] < seconds[0] && times() instanceof Times.Dated;
    int[] order = IntStream.rangeClosed(0, last).map(k -> falling ? last - k : k).toArray();
    for (int k = 1; k <= last; k++) {
      if (seconds[order[k]] < seconds[order[k - 1]]) {
        throw table.error(
            Math.max(order[k], order[k - 1]),
            "the time goes %s here. Sort the rows by time, and keep one series in a column."
                .formatted(falling ? "forward again" : "back"));
      }
    }
    checkRepeats(seconds, order);
    return order;
  }

  /** Two rows with one time make a step, so a value is lost only if it differs from both sides. */
  private void checkRepeats(double[] seconds, int[] order) {
    List<String> cells = table.cells(column);
    int[] rows = Arrays.stream(order).filter(this::isFilled).toArray();
    int[] lost =
        IntStream.range(0, rows.length - 1)
            .filter(k -> seconds[rows[k]] == seconds[rows[k + 1]])
            .filter(k -> !cells.get(rows[k]).equals(cells.get(rows[k + 1])))
            .filter(k -> k == 0 || !cells.get(rows[k]).equals(cells.get(rows[k - 1])))
            .map(k -> rows[k + 1])
            .toArray();
    // A simulation writes the values before and after each event at one time.
    if (lost.length == 0 || (times() instanceof Times.Elapsed && roles.tags().isEmpty())) {
      return;
    }
    String problem =
        "this row has the time of its neighbour, but another value of '%s' (%s of %s rows do)."
            .formatted(name(), lost.length, rows.length);
    if (lost.length > 1 && 3 * lost.length >= rows.length) {
      throw table.error(
          lost[0],
          problem
              + " If the rows are for several tags or areas, name the one to take as the column;"
              + " else give each row its full time.");
    }
    warnings.accept(table.place(lost[0]) + ": " + problem + " The later value holds.");
  }
}
