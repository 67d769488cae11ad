package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The names and units at the top of a table, and the way to the data below them. */
final class Header {
  static final int MAX_TITLE_ROWS = 100;

  /** An underline, or the fence round a table that was copied from a page. */
  private static final Pattern RULE = Pattern.compile(":?[-=]{2,}+:?|```\\w*+|");

  final Rows source;
  final List<Heading> headings = new ArrayList<>();
  final Place place;

  /** The first rows of data, which show what each column holds. */
  final List<TableRow> sample;

  private final TableRow names;
  private int lastLine;

  /** Reads the table's first rows. */
  Header(Rows source) {
    this.source = source;
    List<TableRow> head = source.head().stream().filter(row -> !isRule(row)).toList();
    int at = find(head);
    names = head.get(at);
    place = new Place(source.file(), names.line(), 0);
    Limit.DATA_COLUMNS.check(names.cells().size(), place);
    for (String cell : names.cells()) {
      headings.add(Heading.of(headings.isEmpty() ? cell.replaceFirst("^#\\h*", "") : cell));
    }
    lastLine = names.line();
    List<TableRow> below = head.subList(at + 1, head.size());
    addUnits(below.stream().filter(row -> !isRemark(row)).toList());
    sample = below.stream().filter(this::isData).toList();
  }

  /** Hands over each row of data. */
  void scan(Consumer<TableRow> rows) {
    source.scan(
        row -> {
          if (isData(row)) {
            rows.accept(checked(row));
          }
          return true;
        });
  }

  /** The cells of the first rows that are not empty. */
  List<String> sample(int column) {
    return sample.stream().map(row -> row.cell(column)).filter(cell -> !cell.isEmpty()).toList();
  }

  List<Integer> columns() {
    return IntStream.range(0, headings.size()).boxed().toList();
  }

  BadInputException error(String problem) {
    return place.error(problem);
  }

  private boolean isData(TableRow row) {
    return row.line() > lastLine
        && !isRemark(row)
        && !isRule(row)
        && !row.cells().equals(names.cells());
  }

  private static boolean isRemark(TableRow row) {
    return row.cell(0).startsWith("#") && !row.hasValue();
  }

  private static boolean isRule(TableRow row) {
    for (String cell : row.cells()) {
      if (!cell.isEmpty() && (Character.isDigit(cell.charAt(0)) || !RULE.matcher(cell).matches())) {
        return false;
      }
    }
    return true;
  }

  /** The fullest row of names above the data; of equals, one that names the time, else the last. */
  private int find(List<TableRow> all) {
    if (all.isEmpty()) {
      throw Place.of(source.file())
          .error("this file is empty; it needs a row of names and rows of values.");
    }
    List<TableRow> top = all.subList(0, Math.min(all.size(), MAX_TITLE_ROWS));
    int usual = top.get(top.size() - 1).filled();
    boolean numeric = top.stream().anyMatch(TableRow::hasValue);
    int best = -1;
    int bestScore = 0;
    for (int k = 0; k < top.size(); k++) {
      TableRow row = top.get(k);
      long values = row.cells().stream().filter(Cells::isValue).count();
      if (values > 0
          && best >= 0
          && Math.min(row.filled(), top.get(best).filled() + 1) >= usual
          && top.get(best).filled() > values / 2
          && (usual == 1 || top.get(best).filled() > 1)) {
        break;
      }
      boolean units = row.cells().stream().allMatch(Header::isBracketed);
      boolean time = row.cells().stream().anyMatch(cell -> Heading.of(cell).isTime());
      boolean timeLike =
          row.filled() > 1 && TimeColumns.isNamedIn(row) && !row.cells().contains("UTC");
      int score = 2 * Math.min(row.filled(), usual) + (time ? 3 : timeLike ? 1 : 0);
      if (values == 0 && !units && (score > bestScore || (score == bestScore && numeric))) {
        best = k;
        bestScore = score;
      }
    }
    if (best < 0) {
      throw new Place(source.file(), all.get(0).line(), 0)
          .error("there is no row of names above the values; add one, such as 'time,x'.");
    }
    return best;
  }

  private static boolean isBracketed(String cell) {
    return cell.isEmpty() || cell.startsWith("[") || cell.startsWith("(");
  }

  /** Historians put descriptions under the names too; a unit is the shortest that stands there. */
  private void addUnits(List<TableRow> below) {
    TableRow data = below.stream().filter(TableRow::hasValue).findFirst().orElse(names);
    List<TableRow> extra = below.stream().takeWhile(row -> isUnits(row, data)).toList();
    for (int j = 0; j < headings.size(); j++) {
      String unit = "";
      for (TableRow row : extra) {
        String cell = row.cell(j).equals("-") ? "" : row.cell(j);
        unit = unit.isEmpty() || (!cell.isEmpty() && cell.length() < unit.length()) ? cell : unit;
        lastLine = row.line();
      }
      headings.set(j, headings.get(j).withUnit(unit));
    }
  }

  private boolean isUnits(TableRow row, TableRow data) {
    if (row.cells().stream().allMatch(Header::isBracketed)) {
      return true;
    }
    for (int j : columns()) {
      boolean time = headings.get(j).isTime();
      if (time && Durations.unit(row.cell(j)).isPresent()) {
        return true;
      }
      boolean stamped = Timestamp.parse(data.cell(j)).isPresent();
      if ((stamped || (time && row.cell(j).matches("\\D*"))) && !row.hasValue()) {
        return true;
      }
    }
    return false;
  }

  private TableRow checked(TableRow row) {
    if (row.cells().size() > names.width()) {
      throw new Place(source.file(), row.line(), 0)
          .error(
              String.format(
                  "this row has %s cells, but line %s names %s columns. Look for a stray separator"
                      + " or a decimal comma.",
                  row.cells().size(), names.line(), names.width()));
    }
    return row;
  }
}
