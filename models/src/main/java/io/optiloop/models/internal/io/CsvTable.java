package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * A table as a spreadsheet or a historian saves it, in CSV or any other format that is read.
 * Whatever cannot be read, or could be read in two ways, is a {@link BadInputException} that names
 * the line and the value. {@link DataFile} reads chosen columns of a large file.
 */
public final class CsvTable {
  final Header header;

  /** Columns of timestamps that have been read already, for the next series that needs them. */
  final Map<Integer, Timestamps> stamps = new HashMap<>();

  private final Map<Integer, TextColumn> columns = new LinkedHashMap<>();

  /** Those of the whole file, and not of the kept columns alone. */
  private final Set<Character> decimalMarks;

  private int[] lines = new int[16];
  private int rows;

  /** Empty, and made to keep these columns. */
  CsvTable(Header header, Collection<Integer> kept, Set<Character> decimalMarks) {
    this.header = header;
    this.decimalMarks = decimalMarks;
    kept.forEach(column -> columns.put(column, new TextColumn()));
  }

  /** Every column of a file's one table. */
  public static CsvTable read(Path file) {
    List<Header> headers = DataFile.headers(file);
    if (headers.size() > 1) {
      throw Place.of(file.toString())
          .error("this file holds several tables. Hide or remove all sheets but one.");
    }
    Header header = headers.get(0);
    CsvTable table = new CsvTable(header, header.columns(), new HashSet<>());
    header.scan(
        row -> {
          row.cells().forEach(cell -> Numerals.addDecimalMark(cell, table.decimalMarks));
          table.add(row);
        });
    return table;
  }

  void add(TableRow row) {
    if (rows == lines.length) {
      lines = Arrays.copyOf(lines, rows + rows / 2);
    }
    lines[rows++] = row.line();
    columns.forEach((column, cells) -> cells.add(row.cell(column)));
  }

  /** The columns' names, without their units. */
  public List<String> names() {
    return header.headings.stream().map(Heading::name).filter(name -> !name.isEmpty()).toList();
  }

  public int rows() {
    return rows;
  }

  /** Where a row stands, for a message about its values. */
  public Place place(int row) {
    return new Place(header.source.file(), lines[Objects.checkIndex(row, rows)], 0);
  }

  public BadInputException error(int row, String problem) {
    return place(row).error(problem);
  }

  public boolean has(String name) {
    return !Heading.find(header.headings, name).isEmpty();
  }

  /** A column's numbers; NaN for an empty cell. Letter case counts only where it must. */
  public double[] column(String name) {
    return numbers(find(name), cell -> cell);
  }

  /** A column with its unit, in which a status word or a bad quality marks a missing value. */
  public Series series(String name, Consumer<String> warnings) {
    int column = find(name);
    return new Series(this, column, heading(column), new ColumnRoles(header), warnings);
  }

  public List<String> texts(String name) {
    return cells(find(name)).stream().map(CsvWriter::unguard).toList();
  }

  /** The time in seconds. Dates and times of day count from the first row. */
  public double[] times() {
    TimeColumns time = TimeColumns.find(header).orElseThrow(() -> noTime(header));
    return new TimeReader(this, time, row -> true, warning -> {}).read().seconds();
  }

  static BadInputException noTime(Header header) {
    List<Integer> named = TimeColumns.named(header.headings);
    return named.isEmpty()
        ? header.error(
            "there is no column 'time', and none that holds dates. Name the time's column like"
                + " 'time [min]'. The columns are: "
                + String.join(", ", header.headings.stream().limit(16).map(Heading::name).toList())
                + ".")
        : twice(header, named, "time");
  }

  static BadInputException twice(Header header, List<Integer> found, String name) {
    return header.error(
        "columns %s and %s could both be '%s'. Rename or remove one."
            .formatted(found.get(0) + 1, found.get(1) + 1, name));
  }

  private int find(String name) {
    List<Integer> found = Heading.find(header.headings, name);
    if (found.isEmpty()) {
      throw header.error("there is no column '" + name + "'. " + Names.suggest(name, names()));
    }
    if (found.size() > 1) {
      throw twice(header, found, name);
    }
    return found.get(0);
  }

  Heading heading(int column) {
    return header.headings.get(column);
  }

  List<String> cells(int column) {
    return Objects.requireNonNull(columns.get(column));
  }

  /** Of each cell, the part that is to be a number. */
  double[] numbers(int column, UnaryOperator<String> part) {
    List<String> cells = cells(column);
    Numerals numerals = new Numerals(cells.stream(), decimalMarks, header.source.decimalComma());
    double[] numbers = new double[rows];
    Arrays.setAll(
        numbers,
        row ->
            numerals.read(part.apply(cells.get(row)), problem -> cellError(row, column, problem)));
    return numbers;
  }

  BadInputException cellError(int row, int column, String problem) {
    return error(
        row,
        "'%s' in the column '%s' %s"
            .formatted(cells(column).get(row), heading(column).name(), problem));
  }
}
