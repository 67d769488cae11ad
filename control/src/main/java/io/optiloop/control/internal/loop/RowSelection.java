package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A bounded choice among any number of rows: the latest, those in which the inputs moved most, and
 * a thin spread of the others. The latest alone would not do, since a plant that has rested for
 * weeks showed its gains long before.
 */
public final class RowSelection {
  /** The samples that are kept: so many time constants, within these bounds. */
  private static final double LAGS = 40;

  private static final int FEWEST = 1000;
  private static final int MOST = 5000;

  /** Beside a move of the inputs over their whole range, this is the worth of a stretch at rest. */
  private static final double RESTING = 0.002;

  private final ControlProblem problem;
  private final int length;
  private final int capacity;
  private final List<Block> blocks = new ArrayList<>();

  /**
   * The rows of a stretch of time, and how far they take the scaled inputs from where they were.
   */
  private static final class Block {
    final long index;
    final double[] from;
    final List<PastRow> rows = new ArrayList<>();
    double travel;

    Block(long index, double[] from, double travel) {
      this.index = index;
      this.from = from;
      this.travel = travel;
    }
  }

  public RowSelection(ControlProblem problem) {
    this.problem = problem;
    length = settling(problem);
    capacity = Math.max(4, budget(problem) / length);
  }

  private static int budget(ControlProblem problem) {
    return (int) Vectors.clamp(LAGS * problem.tau(), FEWEST, MOST);
  }

  /** The samples in which the model comes to rest, and the last delayed reading arrives. */
  public static int settling(ControlProblem problem) {
    return (int) Vectors.clamp(Math.ceil(5 * problem.tau()), 10, budget(problem) / 10.0)
        + problem.longestDelay();
  }

  /** Takes the rows in order. */
  public void add(PastRow row) {
    long index = Math.floorDiv(row.sample().step(), length);
    double[] point = problem.scale(row.sample().readBack());
    Block last = blocks.isEmpty() ? null : blocks.get(blocks.size() - 1);
    if (last == null || last.index != index) {
      // The answer to a move may fall into the next stretch.
      last =
          last == null
              ? new Block(index, point, 0)
              : new Block(
                  index,
                  problem.scale(last.rows.get(last.rows.size() - 1).sample().readBack()),
                  last.travel / 3);
      blocks.add(last);
    }
    last.rows.add(row);
    last.travel = Math.max(last.travel, Points.distance(point, last.from));
    if (blocks.size() > capacity) {
      int dropped =
          IntStream.range(0, capacity - capacity / 4)
              .boxed()
              .min(Comparator.comparingDouble(this::worth))
              .orElseThrow();
      blocks.remove(dropped);
    }
  }

  private double worth(int k) {
    double age = (double) (blocks.get(blocks.size() - 1).index - blocks.get(k).index);
    double hole = (double) (blocks.get(k + 1).index - blocks.get(Math.max(0, k - 1)).index);
    return blocks.get(k).travel / Math.sqrt(Math.sqrt(age)) + RESTING * hole / age;
  }

  public List<PastRow> rows() {
    return blocks.stream().flatMap(block -> block.rows.stream()).toList();
  }
}
