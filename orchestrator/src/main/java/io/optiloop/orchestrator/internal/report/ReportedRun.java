package io.optiloop.orchestrator.internal.report;

import io.optiloop.orchestrator.internal.results.Entry;
import io.optiloop.orchestrator.internal.results.Result;
import io.optiloop.orchestrator.internal.results.ResultFolder;
import io.optiloop.orchestrator.internal.run.Run;
import io.optiloop.orchestrator.internal.run.Stage;
import io.optiloop.orchestrator.internal.setup.Setup;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A run with all its files. */
public final class ReportedRun {
  private ReportedRun() {}

  /** Writes the trajectory, the summary and the report. A failure is part of the result. */
  public static Result into(
      ResultFolder folder,
      Setup setup,
      Stage stage,
      Consumer<Entry> listener,
      BooleanSupplier cancelled) {
    Result result = Run.into(folder, setup, stage, new Run.Options(true, listener, cancelled));
    ResultFolder.replace(folder.path().resolve(ResultFolder.REPORT), RunReport.of(result).html());
    return result;
  }
}
