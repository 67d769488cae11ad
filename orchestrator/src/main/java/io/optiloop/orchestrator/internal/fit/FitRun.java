package io.optiloop.orchestrator.internal.fit;

import io.optiloop.control.internal.fitting.HistoryFit;
import io.optiloop.control.internal.fitting.Period;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.history.HistoryFile;
import io.optiloop.experiments.internal.history.PeriodChoice;
import io.optiloop.experiments.internal.setup.PosedProblem;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.report.TextTable;
import io.optiloop.orchestrator.internal.report.Verdict;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Fits an experiment's model to a history, and writes the files. */
public final class FitRun {
  /** With fewer, a quarter is too little to test on and the rest too little to show its noise. */
  private static final int LEAST_ROWS = 12;

  private FitRun() {}

  /** Returns what is to be said on the terminal. An earlier fit in the folder is moved aside. */
  public static String into(
      Path folder, ExperimentFile file, Path data, Consumer<String> warnings) {
    if (Files.exists(folder.resolve(ResultFolder.REPORT))
        && !Files.exists(folder.resolve(FitSummary.FILE))) {
      throw Place.of(folder.toString())
          .error(
              "this folder holds a report.html, which is not from a fit and would be replaced."
                  + " Choose another folder with --out.");
    }
    try (PosedProblem posed =
        PosedProblem.of(underLoopsOf(data, file), RemoteSource::new, warnings)) {
      ControlProblem problem = posed.problem();
      Experiment experiment = posed.experiment();
      if (problem.learnt().isEmpty()) {
        warnings.accept(
            file.place("model")
                + ": no parameter is uncertain, so only a correction of the outputs is fitted. Name"
                + " the parameters to fit under model.uncertain.");
      }
      HistoryFile history = HistoryFile.read(data, experiment, problem, warnings);
      List<Period> periods = PeriodChoice.of(history, problem);
      requireEnough(history, periods, experiment);
      HistoryFit fit = HistoryFit.of(problem, periods, PosedProblem.isSteady(file));
      FitSummary summary = FitSummary.of(file.name(), problem, history, periods, fit);
      Verdict verdict = new FitVerdict(summary, problem, experiment.objective().unit()).verdict();
      FitReport report = new FitReport(summary, fit, problem, periods);
      try {
        Files.createDirectories(folder);
        ResultFolder.moveAside(folder, List.of(FitSummary.FILE, ResultFolder.REPORT), warnings);
      } catch (IOException e) {
        throw ResultFolder.unwritable(folder, e);
      }
      ResultFolder.replace(folder.resolve(FitSummary.FILE), NodeWriter.json(Unbinder.of(summary)));
      ResultFolder.replace(folder.resolve(ResultFolder.REPORT), report.page(verdict).html());
      // Not every terminal can show the sign.
      List<List<String>> table =
          report.parameterTable().stream()
              .map(row -> row.stream().map(FitRun::plain).toList())
              .toList();
      return file.name()
          + ": "
          + plain(verdict.text())
          + (table.isEmpty() ? "" : "\n" + TextTable.of(table));
    }
  }

  private static String plain(String text) {
    return text.replace("±", "+/-");
  }

  /** A result's rows were made under the loops that its run chose, and hold their set points. */
  private static ExperimentFile underLoopsOf(Path data, ExperimentFile file) {
    Path stored =
        data.endsWith(ResultFolder.TRAJECTORY)
            ? data.resolveSibling(ResultFolder.EXPERIMENT)
            : data.resolve(ResultFolder.EXPERIMENT);
    if (file.root().get("loops").isPresent() || !Files.isRegularFile(stored)) {
      return file;
    }
    Experiment earlier = ExperimentFile.open(stored.toString()).withPlantOptional().experiment();
    return earlier.loopsOrNone().isEmpty()
        ? file
        : Setup.withLoopsOf(file.withPlantOptional(), earlier);
  }

  private static void requireEnough(
      HistoryFile history, List<Period> periods, Experiment experiment) {
    long rows =
        periods.stream()
            .flatMap(period -> Arrays.stream(period.readings()))
            .filter(row -> Arrays.stream(row).anyMatch(Double::isFinite))
            .count();
    if (rows < LEAST_ROWS) {
      throw Place.of(history.path().toString())
          .error(
              ("only %s samples of %s have a reading, and a fit needs %s or more. Export a longer"
                      + " history, or shorten time.sample. If the times are plain numbers but not"
                      + " seconds, name their column like 'time [min]'.")
                  .formatted(
                      rows, Durations.text(experiment.time().sample().toNanos()), LEAST_ROWS));
    }
  }
}
