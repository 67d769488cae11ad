package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.terms.Graph;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Holds the unrolling of a model within the stated limits. */
final class Budget {
  // A term is kept, and later differentiated and compiled, so it counts for more than a step.
  private static final int TERM_COST = 4;

  private final Graph graph;
  private final Map<Limit, Long> limits = new EnumMap<>(Limit.class);
  private long operations;

  Budget(Graph graph) {
    this.graph = graph;
  }

  long limit(Limit limit) {
    return limits.computeIfAbsent(limit, Limit::value);
  }

  void check(Limit limit, long amount, Place place) {
    if (amount > limit(limit)) {
      limit.check(amount, place);
    }
  }

  void spend(long amount, Place place) {
    operations += amount;
    check(Limit.OPERATIONS, operations + (long) TERM_COST * graph.size(), place);
  }

  /** Call it before making an array of these dimensions. */
  void reserve(List<Integer> shape, Place place) {
    long count = 1;
    for (int size : shape) {
      count *= Math.max(1, size);
      check(Limit.ARRAY_SIZE, count, place);
    }
    spend(count, place);
  }
}
