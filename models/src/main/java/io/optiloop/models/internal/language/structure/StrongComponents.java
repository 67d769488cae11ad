package io.optiloop.models.internal.language.structure;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;

/** Sorts a graph into blocks that need only earlier blocks (Tarjan, 1972), without recursion. */
final class StrongComponents {
  private StrongComponents() {}

  /** The nodes are 0 up to the count; each needs those that the function gives. */
  static List<List<Integer>> of(int count, IntFunction<int[]> needs) {
    List<List<Integer>> blocks = new ArrayList<>();
    int[] number = new int[count];
    int[] low = new int[count];
    int[] next = new int[count];
    int[][] edges = new int[count][];
    Deque<Integer> unfinished = new ArrayDeque<>();
    Deque<Integer> path = new ArrayDeque<>();
    int visited = 0;
    for (int root = 0; root < count; root++) {
      if (number[root] == 0) {
        path.push(root);
      }
      while (!path.isEmpty()) {
        int node = path.element();
        if (number[node] == 0) {
          number[node] = ++visited;
          low[node] = visited;
          edges[node] = needs.apply(node);
          unfinished.push(node);
        }
        if (next[node] < edges[node].length) {
          int other = edges[node][next[node]];
          if (number[other] == 0) {
            path.push(other);
          } else {
            low[node] = Math.min(low[node], low[other]);
            next[node]++;
          }
        } else {
          path.pop();
          if (low[node] == number[node]) {
            blocks.add(close(node, unfinished, low));
          }
        }
      }
    }
    return blocks;
  }

  private static List<Integer> close(int head, Deque<Integer> unfinished, int[] low) {
    List<Integer> block = new ArrayList<>();
    for (int member = -1; member != head; ) {
      member = unfinished.pop();
      low[member] = Integer.MAX_VALUE;
      block.add(member);
    }
    Collections.sort(block);
    return block;
  }
}
