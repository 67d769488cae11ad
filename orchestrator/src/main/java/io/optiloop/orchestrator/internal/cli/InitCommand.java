package io.optiloop.orchestrator.internal.cli;

import io.optiloop.orchestrator.internal.starter.Starter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description =
        "Write an experiment to start from: a copy of a built-in, or a first one for an FMU, an SSP"
            + " system or a historian's export.",
    footerHeading = "Examples:%n",
    footer = {
      "  optiloop init williams-otto my-reactor",
      "  optiloop init plant.fmu my-plant",
      "  optiloop init history.csv my-plant --inputs FIC101.SP,TIC102.SP"
    })
final class InitCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "NAME_OR_FILE")
  String source = "";

  @Parameters(index = "1", paramLabel = "DIR")
  Path folder = Path.of("");

  @Option(
      names = "--inputs",
      split = ",",
      paramLabel = "COLUMN",
      description =
          "The columns of a history that are inputs. Default: those that look like set points.")
  List<String> inputs = new ArrayList<>();

  @Override
  int run(Terminal terminal) {
    Path experiment = Starter.write(source, folder, inputs, terminal::warn);
    String next =
        Starter.isHistory(source) ? "fit " + experiment + " --data " + source : "run " + experiment;
    terminal.print("Wrote " + experiment + ". Change it, then: optiloop " + next + "\n");
    return DONE;
  }
}
