package io.optiloop.orchestrator.internal.cli;

import io.optiloop.orchestrator.internal.starter.Starter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description =
        "Write an experiment to start from: a copy of a built-in, or a first one for an FMU.",
    footerHeading = "Examples:%n",
    footer = {"  optiloop init williams-otto my-reactor", "  optiloop init plant.fmu my-plant"})
final class InitCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "NAME_OR_FMU")
  String source = "";

  @Parameters(index = "1", paramLabel = "DIR")
  Path folder = Path.of("");

  @Override
  int run(Terminal terminal) {
    Path experiment = Starter.write(source, folder, terminal::warn);
    terminal.print("Wrote " + experiment + ". Change it, then: optiloop run " + experiment + "\n");
    return DONE;
  }
}
