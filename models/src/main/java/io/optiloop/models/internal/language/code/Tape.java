package io.optiloop.models.internal.language.code;

import io.optiloop.models.internal.language.terms.Op;
import io.optiloop.models.internal.language.terms.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Computes a large program by loops over lists of like operations. The JVM takes many seconds to
 * optimize so much bytecode, which only pays if it is called very often; after so many calls the
 * tape hands over to it. Both give the same numbers.
 */
final class Tape extends GeneratedFunction {
  private static final int CALLS_BEFORE_BYTECODE = 50_000;

  /** Operations of one kind that do not need each other, whose results lie side by side. */
  private record Batch(Op op, int first, int[] a, int[] b, int[] c) {}

  /** The numbers that it needs in the spill array: one for each term. */
  final int length;

  private final double[] constants;
  private final int[] freeSources;
  private final int[] heldSources;
  private final Batch[] batches;
  private final int[] valuePlaces;
  private final int[] slopePlaces;
  private final Supplier<GeneratedFunction> compiler;
  private final AtomicInteger calls = new AtomicInteger();
  private volatile @Nullable GeneratedFunction compiled;

  /** The nodes are all that the results need, operands first; none is a call or a table. */
  Tape(
      List<Term> nodes,
      List<Term> values,
      List<Term> slopes,
      Map<Term, Integer> hoisted,
      Supplier<GeneratedFunction> compiler) {
    this.compiler = compiler;
    length = nodes.size();
    int[] level = new int[nodes.get(length - 1).id + 1];
    NavigableMap<Long, List<Term>> groups = new TreeMap<>();
    for (Term node : nodes) {
      Op op = hoisted.containsKey(node) ? Op.HELD : node.op;
      for (int k = 0; k < op.arity; k++) {
        level[node.id] = Math.max(level[node.id], level[node.operands[k].id] + 1);
      }
      groups.computeIfAbsent(key(level[node.id], op), key -> new ArrayList<>()).add(node);
    }
    int[] place = new int[level.length];
    int next = 0;
    for (List<Term> group : groups.values()) {
      for (Term node : group) {
        place[node.id] = next++;
      }
    }
    Function<Op, Stream<Term>> leaves = op -> groups.getOrDefault(key(0, op), List.of()).stream();
    constants = leaves.apply(Op.CONSTANT).mapToDouble(node -> node.number).toArray();
    freeSources = leaves.apply(Op.FREE).mapToInt(Term::index).toArray();
    heldSources =
        leaves.apply(Op.HELD).mapToInt(node -> hoisted.getOrDefault(node, node.index())).toArray();
    batches =
        groups.tailMap(key(1, Op.CONSTANT)).values().stream()
            .map(group -> batch(group, place))
            .toArray(Batch[]::new);
    valuePlaces = values.stream().mapToInt(node -> place[node.id]).toArray();
    slopePlaces = slopes.stream().mapToInt(node -> place[node.id]).toArray();
  }

  /**
   * Sorts by level, and on the first level puts constants, free and held arguments in that order.
   */
  private static long key(int level, Op op) {
    return ((long) level << 8) + op.ordinal();
  }

  private static Batch batch(List<Term> group, int[] place) {
    Term first = group.get(0);
    int[][] operands = new int[first.op.arity][];
    Arrays.setAll(
        operands, k -> group.stream().mapToInt(node -> place[node.operands[k].id]).toArray());
    int last = operands.length - 1;
    return new Batch(
        first.op, place[first.id], operands[0], operands[Math.min(1, last)], operands[last]);
  }

  @Override
  public void run(
      double[] free,
      int at,
      double[] held,
      double[] values,
      double[] slopes,
      double[] spill,
      Subroutine[] subroutines) {
    GeneratedFunction better = compiled;
    if (better != null) {
      better.run(free, at, held, values, slopes, spill, subroutines);
      return;
    }
    System.arraycopy(constants, 0, spill, 0, constants.length);
    gather(free, at, freeSources, spill, constants.length);
    gather(held, 0, heldSources, spill, constants.length + freeSources.length);
    for (Batch batch : batches) {
      compute(batch, spill);
    }
    gather(spill, 0, valuePlaces, values, at);
    gather(spill, 0, slopePlaces, slopes, 0);
    if (calls.incrementAndGet() == CALLS_BEFORE_BYTECODE) {
      compiled = compiler.get();
    }
  }

  private static void gather(double[] from, int offset, int[] places, double[] to, int first) {
    for (int i = 0; i < places.length; i++) {
      to[first + i] = from[offset + places[i]];
    }
  }

  private static void compute(Batch batch, double[] w) {
    int[] a = batch.a;
    int[] b = batch.b;
    int first = batch.first;
    switch (batch.op) {
      case ADD -> {
        for (int i = 0; i < a.length; i++) {
          w[first + i] = w[a[i]] + w[b[i]];
        }
      }
      case SUBTRACT -> {
        for (int i = 0; i < a.length; i++) {
          w[first + i] = w[a[i]] - w[b[i]];
        }
      }
      case MULTIPLY -> {
        for (int i = 0; i < a.length; i++) {
          w[first + i] = w[a[i]] * w[b[i]];
        }
      }
      case DIVIDE -> {
        for (int i = 0; i < a.length; i++) {
          w[first + i] = w[a[i]] / w[b[i]];
        }
      }
      case NEGATE -> {
        for (int i = 0; i < a.length; i++) {
          w[first + i] = -w[a[i]];
        }
      }
      default -> {
        for (int i = 0; i < a.length; i++) {
          w[first + i] = batch.op.apply(w[a[i]], w[b[i]], w[batch.c[i]]);
        }
      }
    }
  }
}
