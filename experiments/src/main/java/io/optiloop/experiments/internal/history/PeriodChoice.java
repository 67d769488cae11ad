package io.optiloop.experiments.internal.history;

import io.optiloop.control.internal.fitting.Period;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * Cuts a history into periods. Of one that is too long to simulate many times over, it takes the
 * pieces that add most to what is known of the inputs' effects, and the last. The choice looks at
 * no reading, so it does not favour those that suit the model.
 */
public final class PeriodChoice {
  private static final int MOST_ROWS = 20_000;
  private static final int LEAST_ROWS = 2_000;

  /** Rows times states, and rows times outputs times parameters, which bound time and memory. */
  private static final int MOST_STATES = 200_000;

  private static final int MOST_SLOPES = 2_000_000;
  private static final int PIECES = 40;
  private static final int PIECE_IN_TAUS = 10;

  /** A shorter period tells nothing but its own start. */
  private static final int SHORTEST = 3;

  /** Rows from {@code from} up to {@code to}. */
  private record Piece(int from, int to) {}

  private final List<HistoryFile.Row> rows;
  private final ControlProblem problem;

  private PeriodChoice(List<HistoryFile.Row> rows, ControlProblem problem) {
    this.rows = rows;
    this.problem = problem;
  }

  /** In the order of time. */
  public static List<Period> of(HistoryFile history, ControlProblem problem) {
    PeriodChoice choice = new PeriodChoice(history.rows(), problem);
    int budget = choice.budget();
    List<Piece> pieces =
        choice.rows.size() <= budget
            ? choice.pieces(budget)
            : choice.chosen(
                choice.pieces(
                    (int)
                        Math.min(
                            budget / 4.0,
                            Math.max(1.0 * budget / PIECES, PIECE_IN_TAUS * problem.tau()))),
                budget);
    return pieces.stream().map(choice::period).toList();
  }

  private int budget() {
    if (!(problem.model() instanceof OdeModel model)) {
      return LEAST_ROWS;
    }
    int slopes = problem.outputs().size() * (1 + problem.learnt().size());
    int fitting = Math.min(MOST_STATES / (1 + model.startState().length), MOST_SLOPES / slopes);
    return Math.max(LEAST_ROWS, Math.min(MOST_ROWS, fitting));
  }

  /** Each stretch between gaps, in equal pieces of at most a length. */
  private List<Piece> pieces(int longest) {
    List<Piece> pieces = new ArrayList<>();
    int from = 0;
    for (int k = 1; k <= rows.size(); k++) {
      if (k == rows.size() || rows.get(k).afterGap()) {
        long length = (long) k - from;
        long count = length < SHORTEST ? 0 : 1 + (length - 1) / longest;
        for (int j = 0; j < count; j++) {
          pieces.add(
              new Piece(
                  from + (int) (length * j / count), from + (int) (length * (j + 1) / count)));
        }
        from = k;
      }
    }
    return pieces;
  }

  /** Greedily, by the leverage of each piece's moments on those of the pieces taken so far. */
  private List<Piece> chosen(List<Piece> pieces, int budget) {
    List<RealMatrix> moments = pieces.stream().map(this::moments).toList();
    BitSet taken = new BitSet();
    int size = 3 + 2 * problem.inputs().size();
    RealMatrix known = MatrixUtils.createRealIdentityMatrix(size).scalarMultiply(1e-3);
    int total = 0;
    for (int next = pieces.size() - 1; next >= 0 && total < budget; ) {
      taken.set(next);
      total += pieces.get(next).to - pieces.get(next).from;
      known = known.add(moments.get(next));
      RealMatrix inverse = MatrixUtils.inverse(known);
      double[] leverages =
          Points.of(pieces.size(), p -> inverse.multiply(moments.get(p)).getTrace());
      next =
          IntStream.range(0, pieces.size())
              .filter(p -> !taken.get(p))
              .reduce((a, b) -> leverages[b] >= leverages[a] ? b : a)
              .orElse(-1);
    }
    List<Piece> joined = new ArrayList<>();
    for (Piece piece : taken.stream().mapToObj(pieces::get).toList()) {
      boolean follows =
          !joined.isEmpty()
              && joined.get(joined.size() - 1).to == piece.from
              && !rows.get(piece.from).afterGap();
      joined.add(follows ? new Piece(joined.remove(joined.size() - 1).from, piece.to) : piece);
    }
    return joined;
  }

  /**
   * Of the time, the inputs and their moves within the piece, over its rows that have a reading.
   */
  private RealMatrix moments(Piece piece) {
    int inputs = problem.inputs().size();
    int size = 3 + 2 * inputs;
    List<double[]> points =
        rows.subList(piece.from, piece.to).stream()
            .filter(row -> Arrays.stream(row.measurements().toArray()).anyMatch(Double::isFinite))
            .map(row -> problem.scale(row.inputs()))
            .toList();
    double[] mean =
        Points.of(inputs, i -> points.stream().mapToDouble(u -> u[i]).average().orElse(0));
    double time = (double) piece.from / rows.size();
    double[] row = Arrays.copyOf(new double[] {1, time, time * time}, size);
    double[][] sum = new double[size][size];
    for (double[] point : points) {
      System.arraycopy(point, 0, row, 3, inputs);
      System.arraycopy(Points.minus(point, mean), 0, row, 3 + inputs, inputs);
      for (int i = 0; i < size; i++) {
        Vectors.add(row[i], row, 0, sum[i], 0, size);
      }
    }
    return MatrixUtils.createRealMatrix(sum);
  }

  private Period period(Piece piece) {
    List<HistoryFile.Row> own = List.copyOf(rows.subList(piece.from, piece.to));
    Function<Function<HistoryFile.Row, ValueVector>, double[][]> table =
        part -> own.stream().map(part).map(ValueVector::toArray).toArray(double[][]::new);
    return new Period(
        own.get(0).step(),
        table.apply(HistoryFile.Row::inputs),
        table.apply(HistoryFile.Row::conditions),
        table.apply(HistoryFile.Row::measurements));
  }
}
