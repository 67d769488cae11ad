package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.control.internal.steady.SteadyOptimizer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The plant's steady objective on a grid over two inputs, for the report's contours.
 *
 * @param objective a row for each value of the second input; NaN where there is no steady state
 * @param excesses likewise, for each constraint
 */
public record Landscape(List<double[]> objective, List<List<double[]>> excesses) {
  private static final int FINEST = 33;
  private static final int COARSEST = 7;

  /** Seconds that the picture is worth: for a fine grid, and for any at all. */
  private static final double FINE_BUDGET = 0.15;

  private static final double BUDGET = 5;

  /** Empty unless there are two inputs and steady states come fast enough. */
  public static Optional<Landscape> of(
      ControlProblem problem, SteadyMap plant, double[] optimum, double[] conditions) {
    if (problem.inputs().size() != 2) {
      return Optional.empty();
    }
    SteadyOptimizer steady = new SteadyOptimizer(problem, plant);
    long begun = System.nanoTime();
    for (int k = 0; k < 3; k++) {
      steady.at(problem.unscale(new double[] {0.4 + 0.1 * k, 0.5}), conditions);
    }
    double each = (System.nanoTime() - begun) / 3e9;
    if (each * COARSEST * COARSEST > BUDGET) {
      return Optional.empty();
    }
    int size =
        (int)
            Math.max(
                each * 15 * 15 < BUDGET / 5 ? 15 : COARSEST,
                Math.min(FINEST, Math.sqrt(FINE_BUDGET / each)));
    int constraints = problem.economics().constraints().size();
    Supplier<List<double[]>> grid =
        () -> Stream.generate(() -> new double[size]).limit(size).toList();
    Landscape landscape =
        new Landscape(grid.get(), Stream.generate(grid).limit(constraints).toList());
    landscape.fill(problem, plant, optimum, conditions);
    return Optional.of(landscape);
  }

  /** Goes outwards from the optimum, so that each steady state is approached from a near one. */
  private void fill(
      ControlProblem problem, SteadyMap plant, double[] optimum, double[] conditions) {
    SteadyOptimizer steady = new SteadyOptimizer(problem, plant);
    int size = objective.size();
    double[] scaled = problem.scale(optimum);
    Cell centre =
        new Cell(
            (int) Math.round(scaled[1] * (size - 1)), (int) Math.round(scaled[0] * (size - 1)));
    List<Cell> cells =
        IntStream.range(0, size * size)
            .mapToObj(k -> new Cell(k / size, k % size))
            .sorted(Comparator.comparingInt(centre::distance))
            .toList();
    Map<Cell, Runnable> anchors = new HashMap<>();
    for (Cell cell : cells) {
      anchors.getOrDefault(cell.towards(centre), () -> {}).run();
      Optional<Optimum> point =
          steady.at(
              problem.unscale(new double[] {cell.column / (size - 1.0), cell.row / (size - 1.0)}),
              conditions);
      anchors.put(cell, plant.anchor());
      objective.get(cell.row)[cell.column] = point.map(Optimum::objective).orElse(Double.NaN);
      for (int c = 0; c < excesses.size(); c++) {
        excesses.get(c).get(cell.row)[cell.column] =
            point.isPresent() ? point.get().excesses()[c] : Double.NaN;
      }
    }
  }

  private record Cell(int row, int column) {
    int distance(Cell other) {
      return Math.max(Math.abs(row - other.row), Math.abs(column - other.column));
    }

    Cell towards(Cell other) {
      return new Cell(
          row + Integer.signum(other.row - row), column + Integer.signum(other.column - column));
    }
  }
}
