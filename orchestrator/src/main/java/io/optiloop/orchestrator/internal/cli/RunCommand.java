package io.optiloop.orchestrator.internal.cli;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.report.ReportedRun;
import io.optiloop.orchestrator.internal.report.Verdict;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "Run an experiment, and write its trajectory, summary and report.",
    footerHeading = "Examples:%n",
    footer = {
      "  optiloop run williams-otto",
      "  optiloop run my.yaml --set adaptation.method=dme --set inputs.FB.start=200",
      "  optiloop run my.yaml --resume"
    })
final class RunCommand extends ExperimentCommand {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The result's folder. Default: results/NAME.")
  @Nullable Path out;

  @Option(
      names = "--resume",
      description = "Carry on with the run in that folder, after learning again from its rows.")
  boolean resume;

  @Override
  int run(Terminal terminal) {
    ExperimentFile file = file();
    try (ActorRuntime actors = new ActorRuntime();
        Setup setup = setUp(file, terminal);
        Interruption interruption = new Interruption()) {
      ResultFolder folder = new ResultFolder(folder(out, setup.name()));
      if (!resume || !begun(folder, terminal)) {
        ResultFolder.create(folder.path(), setup, terminal::warn);
        return tell(play(folder, setup, actors, terminal, interruption), folder, terminal);
      }
      try (Setup stored = folder.resume(file, setup)) {
        if (folder.isComplete()) {
          terminal.print("The run in " + folder.path() + " is already complete.\n");
          return DONE;
        }
        return tell(play(folder, stored, actors, terminal, interruption), folder, terminal);
      }
    }
  }

  private static int tell(Result result, ResultFolder folder, Terminal terminal) {
    if (result.summary().status() == Summary.Status.COMPLETED || result.stopped()) {
      String verdict = Verdict.of(result).text();
      terminal.print(result.setup().name() + ": " + verdict + resultsIn(folder.path()));
    }
    return status(result);
  }

  private static boolean begun(ResultFolder folder, Terminal terminal) {

    if (!folder.isBegun()) {
      terminal.warn(
          "there is no run to resume in " + folder.path() + ", so it starts from the beginning.");
    }
    return folder.isBegun();
  }

  /** Runs with a progress bar, and says why if the run does not complete. */
  static Result play(
      ResultFolder folder,
      Setup setup,
      ActorRuntime actors,
      Terminal terminal,
      Interruption interruption) {
    Result result;
    try (Terminal.Progress progress = terminal.progress(setup.name(), setup.samples())) {
      result =
          ReportedRun.into(
              folder,
              setup,
              actors,
              entry -> {
                if (!setup.filled().time().endless()) {
                  progress.reached(entry.step() + 1);
                }
              },
              interruption);
    }
    Summary summary = result.summary();
    if (summary.status() != Summary.Status.COMPLETED && !result.stopped()) {
      terminal.note(
          summary.error() == null ? "The run was interrupted." : "error: " + summary.error());
      if (summary.samples() > 0) {
        terminal.note("The " + summary.samples() + " rows so far are in " + folder.path() + ".");
      }
    }
    return result;
  }

  static int status(Result result) {
    return result.badInput()
        ? BAD_INPUT
        : result.summary().status() == Summary.Status.COMPLETED || result.stopped() ? DONE : FAILED;
  }
}
