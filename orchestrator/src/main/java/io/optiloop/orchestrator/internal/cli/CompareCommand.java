package io.optiloop.orchestrator.internal.cli;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.files.Assignment;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.report.Comparison;
import io.optiloop.orchestrator.internal.report.TextTable;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.score.Result;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "compare",
    description = "Run an experiment under several adaptation methods, and overlay them.",
    footerHeading = "Example:%n",
    footer = "  optiloop compare williams-otto --methods none,dme,tma,gp")
final class CompareCommand extends ExperimentCommand {
  @Option(
      names = "--methods",
      split = ",",
      required = true,
      paramLabel = "METHOD",
      description = "Values of adaptation.method.")
  List<String> methods = new ArrayList<>();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description =
          "Holds the report, and a folder for each method. Default: results/NAME-compared.")
  @Nullable Path out;

  @Override
  int run(Terminal terminal) {
    Map<String, Setup> setups = new LinkedHashMap<>();
    try (ActorRuntime actors = new ActorRuntime();
        Interruption interruption = new Interruption()) {
      ExperimentFile file = file();
      // Every method is checked before the first is run.
      for (String method : methods.stream().map(String::strip).distinct().toList()) {
        Node name = new Node.Scalar(method, true, Place.of("--methods"));
        setups.put(method, setUp(file.with(new Assignment("adaptation.method", name)), terminal));
      }
      if (file.experiment().time().endless()) {
        throw file.place("time", "end")
            .error("a run without end cannot be compared with another. Give time.end a length.");
      }
      Path folder = folder(out, file.name() + "-compared");
      Map<String, Result> runs = new LinkedHashMap<>();
      setups.forEach(
          (method, setup) -> {
            if (runs.isEmpty() || !interruption.getAsBoolean()) {
              ResultFolder own = ResultFolder.create(folder.resolve(method), setup, terminal::warn);
              runs.put(method, RunCommand.play(own, setup, actors, terminal, interruption, null));
            }
          });
      Comparison comparison = new Comparison(runs);
      ResultFolder.moveAside(folder, List.of(ResultFolder.REPORT), terminal::warn);
      ResultFolder.replace(folder.resolve(ResultFolder.REPORT), comparison.page().html());
      terminal.print(TextTable.of(comparison.table()) + resultsIn(folder));
      return runs.values().stream().mapToInt(RunCommand::status).max().orElse(DONE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      setups.values().forEach(Setup::close);
    }
  }
}
