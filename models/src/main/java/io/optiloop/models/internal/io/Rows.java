package io.optiloop.models.internal.io;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The rows of one table in some file format. They are read anew each time, and never all held. */
interface Rows {
  /** Enough rows to tell how a table is laid out. */
  int SNIFFED = 200;

  /** The table's name in messages. */
  String file();

  /** Hands over each row that is not empty, until the answer is false. */
  void scan(Predicate<TableRow> more);

  /** Whether a comma is taken for a decimal mark where no number shows what it is. */
  default boolean decimalComma() {
    return false;
  }

  /** Whether the dates stand for those of any year. */
  default boolean anyYear() {
    return false;
  }

  default List<TableRow> head() {
    List<TableRow> head = new ArrayList<>();
    scan(row -> head.add(row) && head.size() < SNIFFED);
    return head;
  }
}
