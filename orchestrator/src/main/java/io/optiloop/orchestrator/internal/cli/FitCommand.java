package io.optiloop.orchestrator.internal.cli;

import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.fit.FitRun;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "fit",
    description =
        "Fit the model to a plant's history, test it on unseen data, and advise inputs. No plant is"
            + " needed.",
    footerHeading = "Examples:%n",
    footer = {
      "  optiloop fit my.yaml --data history.csv",
      "  optiloop fit my.yaml --data results/last-week --set 'model.uncertain={k1: 30%%}'"
    })
final class FitCommand extends ExperimentCommand {
  @Option(
      names = "--data",
      required = true,
      paramLabel = "CSV",
      description = "A historian's export, or a result's folder.")
  Path data = Path.of("");

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The folder for fit.json and the report. Default: results/NAME-fit.")
  @Nullable Path out;

  @Override
  int run(Terminal terminal) {
    ExperimentFile file = file();
    Path folder = folder(out, file.name() + "-fit");
    terminal.print(FitRun.into(folder, file, data, terminal::warn) + resultsIn(folder));
    return DONE;
  }
}
