package io.optiloop.models.internal.io;

import java.util.List;

/**
 * A row of a table.
 *
 * @param cells up to the last one that is filled
 * @param width how many there were in all
 */
record TableRow(int line, List<String> cells, int width) {
  static TableRow of(int line, List<String> cells) {
    int end = cells.size();
    while (end > 0 && cells.get(end - 1).isEmpty()) {
      end--;
    }
    return new TableRow(line, List.copyOf(cells.subList(0, end)), cells.size());
  }

  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  int filled() {
    return (int) cells.stream().filter(cell -> !cell.isEmpty()).count();
  }

  boolean hasValue() {
    return cells.stream().anyMatch(Cells::isValue);
  }
}
