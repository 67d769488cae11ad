package io.optiloop.benchmarks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/**
 * A global search of the unit cube that shares nothing with the product's solvers. A feasible point
 * beats any other, and of two infeasible ones the nearer wins.
 */
final class DifferentialEvolution {
  /** A point with its worth, and how far it is from being feasible. */
  record Candidate(double[] point, double profit, double violation) {}

  private static final Comparator<Candidate> BEST_FIRST =
      Comparator.comparingDouble(Candidate::violation).thenComparingDouble(each -> -each.profit);
  private static final int MAX_GENERATIONS = 5000;
  private static final double AGREEMENT = 1e-8;

  private DifferentialEvolution() {}

  /** The search draws its own numbers, so that changing it changes no plant. */
  static Candidate maximize(int size, Function<double[], Candidate> judge) {
    Dice dice = new Dice(size);
    List<Candidate> population = new ArrayList<>();
    while (population.size() < 20 + 5 * size) {
      population.add(
          judge.apply(DoubleStream.generate(() -> dice.uniform(0, 1)).limit(size).toArray()));
    }
    for (int generation = 0; generation < MAX_GENERATIONS && !agrees(population); generation++) {
      for (int k = 0; k < population.size(); k++) {
        Candidate trial = judge.apply(cross(population, k, dice));
        if (BEST_FIRST.compare(trial, population.get(k)) <= 0) {
          population.set(k, trial);
        }
      }
    }
    return Collections.min(population, BEST_FIRST);
  }

  private static boolean agrees(List<Candidate> population) {
    Candidate worst = Collections.max(population, BEST_FIRST);
    return worst.violation == 0
        && Collections.min(population, BEST_FIRST).profit - worst.profit < AGREEMENT;
  }

  private static double[] cross(List<Candidate> population, int parent, Dice dice) {
    double[] base = population.get(dice.whole(0, population.size() - 1)).point;
    double[] from = population.get(dice.whole(0, population.size() - 1)).point;
    double[] to = population.get(dice.whole(0, population.size() - 1)).point;
    double weight = dice.uniform(0.4, 0.9);
    double[] trial = population.get(parent).point.clone();
    for (int i = 0; i < trial.length; i++) {
      if (dice.chance(0.9)) {
        double moved = base[i] + weight * (to[i] - from[i]);
        // Halfway to a bound that is crossed, so that the population does not collapse on it.
        trial[i] = moved < 0 ? base[i] / 2 : moved > 1 ? (base[i] + 1) / 2 : moved;
      }
    }
    return trial;
  }
}
