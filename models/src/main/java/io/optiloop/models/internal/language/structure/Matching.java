package io.optiloop.models.internal.language.structure;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Pairs rows with columns by augmenting paths (Duff, 1981), a row at a time and without recursion.
 */
final class Matching {
  /** The columns that may be taken. */
  final BitSet open = new BitSet();

  private final List<int[]> rows = new ArrayList<>();
  private final List<Integer> columnOf = new ArrayList<>();
  private final Map<Integer, Integer> rowOf = new HashMap<>();
  private final Set<Integer> exhausted = new HashSet<>();
  private Set<Integer> reached = Set.of();

  /** Adds a row that may take these columns, and would rather have the earlier ones. */
  int add(int[] columns) {
    rows.add(columns);
    columnOf.add(-1);
    return rows.size() - 1;
  }

  int[] columns(int row) {
    return rows.get(row);
  }

  /** Negative if it has none. */
  int columnOf(int row) {
    return columnOf.get(row);
  }

  /** Negative if it has none. */
  int rowOf(int column) {
    return rowOf.getOrDefault(column, -1);
  }

  /** The rows that the last search saw; if it failed, they have one column too few among them. */
  List<Integer> reached() {
    return List.copyOf(reached);
  }

  /** Finds a row a column, moving others if need be. Rows that have one keep one. */
  boolean match(int row) {
    exhausted.clear();
    return offer(row);
  }

  /** Likewise, but does not search again where a search has failed since the last match(). */
  boolean offer(int row) {
    reached = new LinkedHashSet<>(List.of(row));
    List<int[]> path = new ArrayList<>();
    path.add(new int[] {row, 0});
    while (!path.isEmpty()) {
      int[] top = path.get(path.size() - 1);
      int[] columns = rows.get(top[0]);
      for (int k = 0; top[1] == 0 && k < columns.length; k++) {
        if (open.get(columns[k]) && rowOf(columns[k]) < 0) {
          augment(path, columns[k]);
          return true;
        }
      }
      if (top[1] == columns.length) {
        path.remove(path.size() - 1);
      } else {
        int holder = rowOf(columns[top[1]++]);
        if (holder >= 0 && !exhausted.contains(holder) && reached.add(holder)) {
          path.add(new int[] {holder, 0});
        }
      }
    }
    exhausted.addAll(reached);
    return false;
  }

  /** Opens more columns, after which a search may succeed where one failed. */
  void open(BitSet more) {
    open.or(more);
    exhausted.clear();
  }

  private void augment(List<int[]> path, int free) {
    int column = free;
    for (int k = path.size() - 1; k >= 0; k--) {
      int row = path.get(k)[0];
      rowOf.put(column, row);
      column = columnOf.set(row, column);
    }
  }
}
