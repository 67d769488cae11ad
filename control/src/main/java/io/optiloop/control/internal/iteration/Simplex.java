package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.solvers.Points;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The search of Nelder and Mead (1965), which asks for one value at a time. Hipparchus's calls the
 * function itself, and so cannot wait for a plant.
 */
final class Simplex {
  private record Vertex(double[] point, double value) {}

  private enum Phase {
    FILL,
    REFLECT,
    EXPAND,
    CONTRACT
  }

  private final List<Vertex> vertices = new ArrayList<>();
  private final Deque<double[]> unknown = new ArrayDeque<>();
  private Phase phase = Phase.FILL;
  private double[] asked;
  private Vertex reflected;

  Simplex(double[] start, double[] sizes) {
    asked = start;
    reflected = new Vertex(start, Double.POSITIVE_INFINITY);
    IntStream.range(0, start.length).forEach(i -> unknown.add(Points.moved(start, i, sizes[i])));
  }

  /** The point whose value is wanted. */
  double[] asked() {
    return asked;
  }

  double[] best() {
    return vertices.stream()
        .min(Comparator.comparingDouble(Vertex::value))
        .map(Vertex::point)
        .orElse(asked);
  }

  void tell(double value) {
    Vertex tried = new Vertex(asked, value);
    int last = asked.length;
    switch (phase) {
      case FILL -> {
        vertices.add(tried);
        if (unknown.isEmpty()) {
          reflect();
        } else {
          asked = unknown.removeFirst();
        }
      }
      case REFLECT -> {
        reflected = tried;
        if (value < vertices.get(0).value) {
          ask(Phase.EXPAND, 2);
        } else if (value < vertices.get(last - 1).value) {
          replaceWorst(tried);
        } else {
          ask(Phase.CONTRACT, value < vertices.get(last).value ? 0.5 : -0.5);
        }
      }
      case EXPAND -> replaceWorst(value < reflected.value ? tried : reflected);
      case CONTRACT -> {
        if (value < Math.min(reflected.value, vertices.get(last).value)) {
          replaceWorst(tried);
        } else {
          shrink();
        }
      }
    }
  }

  private void replaceWorst(Vertex vertex) {
    vertices.set(vertices.size() - 1, vertex);
    reflect();
  }

  private void reflect() {
    vertices.sort(Comparator.comparingDouble(Vertex::value));
    ask(Phase.REFLECT, 1);
  }

  /** Beyond the centre of the better vertices, by a multiple of the worst one's distance. */
  private void ask(Phase next, double factor) {
    int n = asked.length;
    double[] centre =
        Points.of(n, i -> vertices.stream().limit(n).mapToDouble(each -> each.point[i]).sum() / n);
    asked = Points.between(centre, -factor, vertices.get(n).point);
    phase = next;
  }

  /** The best vertex is measured again too, since noise or a drift may have flattered it. */
  private void shrink() {
    asked = vertices.get(0).point;
    vertices.stream().skip(1).forEach(each -> unknown.add(Points.between(asked, 0.5, each.point)));
    vertices.clear();
    phase = Phase.FILL;
  }
}
