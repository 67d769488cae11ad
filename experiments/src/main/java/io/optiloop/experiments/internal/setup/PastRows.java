package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.PastRow;
import io.optiloop.control.internal.loop.RowSelection;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.history.HistoryFile;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Reads the files of {@code learn-from}, each to a bounded choice of rows before step zero. */
final class PastRows {
  /** Nothing was decided at these rows, so the loop's probes are not charged for them. */
  private static final Authority WATCHING = Authority.FULL.with(Authority.Action.HOLD);

  private PastRows() {}

  static List<PastRow> read(
      ExperimentFile file, ControlProblem problem, Consumer<String> warnings) {
    Experiment experiment = file.experiment();
    List<Path> paths = Objects.requireNonNullElse(experiment.learnFrom(), List.of());
    if (!paths.isEmpty() && experiment.time().batches() != null) {
      throw file.place("learn-from")
          .error(
              "a loop of batches cannot learn from files. Use 'optiloop fit' on them, and put its"
                  + " parameters under model.set.");
    }
    Deque<PastRow> all = new ArrayDeque<>();
    long gap = RowSelection.settling(problem) + 1L;
    long end = -gap;
    for (int k = paths.size() - 1; k >= 0; k--) {
      HistoryFile history = HistoryFile.read(paths.get(k), experiment, problem, warnings);
      long shift = end - history.rows().get(history.rows().size() - 1).step();
      List<PastRow> rows = select(history, shift, problem);
      IntStream.range(0, rows.size()).forEach(r -> all.addFirst(rows.get(rows.size() - 1 - r)));
      end = shift - gap;
    }
    return List.copyOf(all);
  }

  private static List<PastRow> select(HistoryFile history, long shift, ControlProblem problem) {
    RowSelection selection = new RowSelection(problem);
    HistoryFile.Row before = null;
    for (HistoryFile.Row row : history.rows()) {
      // A reading answers the inputs before it. After a gap, the row's own are the best guess at
      // those.
      HistoryFile.Row held = before == null || row.afterGap() ? row : before;
      long step = row.step() + shift;
      boolean steady =
          history.holdsEvaluations()
              && Arrays.stream(row.measurements().toArray()).anyMatch(Double::isFinite);
      selection.add(
          new PastRow(
              new Sample(
                      step, row.measurements(), held.inputs(), held.conditions(), row.conditions())
                  .under(WATCHING, List.of()),
              Move.idle(row.inputs(), row.inputs()),
              steady));
      before = row;
    }
    return selection.rows();
  }
}
