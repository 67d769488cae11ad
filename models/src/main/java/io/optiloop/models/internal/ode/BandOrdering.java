package io.optiloop.models.internal.ode;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * An order of the states that keeps a Jacobian's entries near its diagonal (Cuthill and McKee,
 * 1969), so that a chain of units is cheap to factor in whatever order it was declared. A few
 * states that are coupled to very many, such as a jacket around the chain, come last as a border.
 *
 * @param position each state's place in that order
 * @param size the states before the border
 * @param below diagonals below the main one, among those states
 * @param above diagonals above it
 */
record BandOrdering(int[] position, int size, int below, int above) {
  private static final int NARROW = 10;
  private static final int MANY = 100;

  static BandOrdering of(Sparsity sparsity, int n) {
    BandOrdering declared = measure(sparsity, IntStream.range(0, n).toArray(), n);
    if (declared.below + declared.above <= NARROW) {
      return declared;
    }
    int[][] linked = links(sparsity, n);
    BandOrdering searched = breadthFirst(sparsity, linked, new BitSet());
    BandOrdering best = searched.width() < declared.width() ? searched : declared;
    BitSet border = new BitSet();
    double many = Math.max(MANY, 2 * Math.sqrt(n));
    IntStream.range(0, n).filter(i -> linked[i].length > many).forEach(border::set);
    if (border.isEmpty() || border.cardinality() > Math.min(MANY, n / 4)) {
      return best;
    }
    BandOrdering bordered = breadthFirst(sparsity, linked, border);
    return 2 * (bordered.width() + 2 * border.cardinality()) < best.width() ? bordered : best;
  }

  /** The numbers that a row takes once pivoting has filled it. */
  int width() {
    return 2 * below + above + 1;
  }

  private static BandOrdering measure(Sparsity sparsity, int[] position, int size) {
    int below = 0;
    int above = 0;
    for (int j = 0; j < position.length; j++) {
      for (int k = sparsity.starts()[j]; k < sparsity.starts()[j + 1]; k++) {
        int row = position[sparsity.rows()[k]];
        if (row < size && position[j] < size) {
          below = Math.max(below, row - position[j]);
          above = Math.max(above, position[j] - row);
        }
      }
    }
    return new BandOrdering(position, size, below, above);
  }

  /** For each state, those that it acts on or depends on, ascending. */
  private static int[][] links(Sparsity sparsity, int n) {
    IntStream.Builder[] linked = new IntStream.Builder[n];
    Arrays.setAll(linked, i -> IntStream.builder());
    for (int j = 0; j < n; j++) {
      for (int k = sparsity.starts()[j]; k < sparsity.starts()[j + 1]; k++) {
        linked[j].add(sparsity.rows()[k]);
        linked[sparsity.rows()[k]].add(j);
      }
    }
    return Arrays.stream(linked)
        .map(each -> each.build().sorted().distinct().toArray())
        .toArray(int[][]::new);
  }

  private static BandOrdering breadthFirst(Sparsity sparsity, int[][] linked, BitSet border) {
    // The state that a first search reaches last lies at an end of the chain.
    int[] first = search(linked, border, border.nextClearBit(0));
    int[] order =
        IntStream.concat(
                IntStream.of(search(linked, border, first[first.length - 1])), border.stream())
            .toArray();
    int[] position = new int[order.length];
    for (int i = 0; i < order.length; i++) {
      position[order[i]] = i;
    }
    return measure(sparsity, position, first.length);
  }

  private static int[] search(int[][] linked, BitSet border, int root) {
    int[] order = new int[linked.length - border.cardinality()];
    BitSet seen = (BitSet) border.clone();
    int found = 0;
    for (int next = 0; next < order.length; next++) {
      if (next == found) {
        order[found++] = next == 0 ? root : seen.nextClearBit(0);
        seen.set(order[next]);
      }
      for (int i : linked[order[next]]) {
        if (!seen.get(i)) {
          seen.set(i);
          order[found++] = i;
        }
      }
    }
    return order;
  }
}
