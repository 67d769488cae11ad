package io.optiloop.orchestrator.internal.cli;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.report.ReportedRun;
import io.optiloop.orchestrator.internal.report.Verdict;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import io.optiloop.orchestrator.internal.web.WatchServer;
import io.optiloop.orchestrator.internal.web.WatchedRun;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "Run an experiment, and write its trajectory, summary and report.",
    footerHeading = "Examples:%n",
    footer = {
      "  optiloop run williams-otto",
      "  optiloop run my.yaml --set adaptation.method=dme --set inputs.FB.start=200",
      "  optiloop run my.yaml --resume",
      "  optiloop run my.yaml --watch 8080"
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

  @Option(
      names = "--watch",
      arity = "0..1",
      paramLabel = "PORT",
      preprocessor = OptionalPort.class,
      description = "Show the run on a live page, at 127.0.0.1. Default: a free port.")
  @Nullable Integer watch;

  /** Takes the next argument for a port only if it is a number, since it may be the experiment. */
  static final class OptionalPort implements IParameterPreprocessor {
    @Override
    public boolean preprocess(
        Stack<String> arguments, CommandSpec command, ArgSpec option, Map<String, Object> info) {
      boolean attached = "=".equals(info.get("separator"));
      if (!attached && (arguments.isEmpty() || !arguments.peek().matches("\\d+"))) {
        arguments.push("0");
      }
      return false;
    }
  }

  @Override
  int run(Terminal terminal) {
    ExperimentFile file = file();
    Relaunch.ifLong(
        file, Objects.requireNonNull(spec).commandLine().getParseResult().originalArgs());
    try (ActorRuntime actors = new ActorRuntime();
        Setup setup = setUp(file, terminal);
        Interruption interruption = new Interruption();
        WatchServer page = watch == null ? null : new WatchServer(watch)) {
      ResultFolder folder = new ResultFolder(folder(out, setup.name()));
      if (!resume || !begun(folder, terminal)) {
        ResultFolder.create(folder.path(), setup, terminal::warn);
        return tell(play(folder, setup, actors, terminal, interruption, page), folder, terminal);
      }
      try (Setup stored = folder.resume(file, setup)) {
        if (folder.isComplete()) {
          terminal.print("The run in " + folder.path() + " is already complete.\n");
          return DONE;
        }
        return tell(play(folder, stored, actors, terminal, interruption, page), folder, terminal);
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
      Interruption interruption,
      @Nullable WatchServer page) {
    WatchedRun watched = page == null ? null : page.show(setup);
    if (page != null) {
      terminal.note("Watch it at " + page.url());
    }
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
              interruption,
              watched);
    }
    if (watched != null) {
      watched.end(result);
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
