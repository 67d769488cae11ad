package io.optiloop.orchestrator.internal.study;

import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.orchestrator.internal.record.Disk;
import io.optiloop.orchestrator.internal.report.TextTable;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.score.Summary;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a study stands once it has stopped.
 *
 * @param text the verdict and the best variants, for a terminal
 * @param commonestFailure null if no run failed
 */
public record StudyOutcome(
    int runs, int finished, int failed, String text, @Nullable String commonestFailure) {
  private static final int MAX_PRINTED = 10;

  /** The content of a study's summary.json. */
  private record Stored(
      int format,
      Summary.Status status,
      String name,
      int runs,
      @Nullable Integer completed,
      @Nullable Integer failed,
      Metric rank) {}

  private static void store(
      Path folder,
      Study study,
      Summary.Status status,
      @Nullable Integer completed,
      @Nullable Integer failed)
      throws IOException {
    Stored summary =
        new Stored(
            StudySpec.FORMAT, status, study.name(), study.runs(), completed, failed, study.rank());
    String json = NodeWriter.json(Unbinder.of(summary));
    Disk.replace(folder.resolve(ResultFolder.SUMMARY), out -> out.write(json));
  }

  /** A study that is killed stays {@code running}. */
  static void begin(Path folder, Study study) throws IOException {
    store(folder, study, Summary.Status.RUNNING, null, null);
  }

  /** Writes the ranking, the report and the summary. */
  static StudyOutcome write(Path folder, Study study, Experiment typical, Journal journal)
      throws IOException {
    Failures failures = new Failures();
    Ranking ranking = new Ranking(study, typical.objective().maximize() != null, journal, failures);
    StudyReport report = new StudyReport(study, typical, ranking, failures);
    int finished = journal.count();
    int failed = ranking.failed();
    Summary.Status status =
        finished < study.runs()
            ? Summary.Status.INTERRUPTED
            : failed == finished ? Summary.Status.FAILED : Summary.Status.COMPLETED;

    Disk.replace(folder.resolve(StudyFolder.RANKING), ranking::writeCsv);
    Disk.replace(folder.resolve(ResultFolder.REPORT), out -> out.write(report.page().html()));
    store(folder, study, status, finished - failed, failed);
    return new StudyOutcome(
        study.runs(),
        finished,
        failed,
        report.headline() + "\n\n" + TextTable.of(report.table(MAX_PRINTED)),
        failed == 0 ? null : failures.table().get(1).get(0));
  }
}
