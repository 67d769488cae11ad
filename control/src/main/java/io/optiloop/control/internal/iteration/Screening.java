package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses MAWQA's regression set (Gao et al. 2016, equation 4). */
final class Screening {
  private Screening() {}

  /** All the near evaluations, and of the distant ones a few that are close and well span. */
  static List<Evaluation> select(List<Evaluation> all, double[] centre, double distance) {
    int wanted = Quadratics.terms(centre.length) - 1;
    ToDoubleFunction<Evaluation> away = each -> Points.distance(each.point(), centre);
    Predicate<Evaluation> near = each -> away.applyAsDouble(each) < 0.999 * distance;
    List<Evaluation> distant =
        all.stream()
            .filter(near.negate())
            .sorted(Comparator.comparingDouble(away))
            .limit(2L * wanted + 4)
            .toList();
    List<double[]> offsets =
        distant.stream().map(each -> Points.minus(each.point(), centre)).toList();
    return Stream.concat(
            all.stream().filter(near), Arrays.stream(span(offsets, wanted)).mapToObj(distant::get))
        .toList();
  }

  /** Starts from the nearest, and swaps one at a time: the subsets are too many to try them all. */
  private static int[] span(List<double[]> offsets, int wanted) {
    int[] order = IntStream.range(0, offsets.size()).toArray();
    if (order.length <= wanted) {
      return order;
    }
    double[] lengths = offsets.stream().mapToDouble(Points::length).toArray();
    double[][] cosines = new double[order.length][];
    Arrays.setAll(
        cosines,
        a ->
            Points.of(
                order.length,
                b -> Vectors.dot(offsets.get(a), offsets.get(b)) / (lengths[a] * lengths[b])));
    double best = cost(order, wanted, lengths, cosines);
    for (boolean improved = true; improved; ) {
      improved = false;
      for (int in = wanted - 1; in >= 0; in--) {
        for (int out = wanted; out < order.length; out++) {
          swap(order, in, out);
          double cost = cost(order, wanted, lengths, cosines);
          if (cost < best * (1 - 1e-9)) {
            best = cost;
            improved = true;
          } else {
            swap(order, in, out);
          }
        }
      }
    }
    return Arrays.copyOf(order, wanted);
  }

  /** The sum of the distances over the least angle. */
  private static double cost(int[] order, int count, double[] lengths, double[][] cosines) {
    double sum = 0;
    double closest = -1;
    for (int a = 0; a < count; a++) {
      sum += lengths[order[a]];
      for (int b = 0; b < a; b++) {
        closest = Math.max(closest, cosines[order[a]][order[b]]);
      }
    }
    return sum / (1e-3 + Math.acos(Math.min(1, closest)));
  }

  private static void swap(int[] order, int a, int b) {
    int kept = order[a];
    order[a] = order[b];
    order[b] = kept;
  }
}
