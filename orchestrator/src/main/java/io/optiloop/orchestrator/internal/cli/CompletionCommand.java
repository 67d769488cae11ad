package io.optiloop.orchestrator.internal.cli;

import java.util.Objects;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = "Print a script that completes commands and options in bash and zsh.",
    footerHeading = "Example:%n",
    footer = "  source <(optiloop completion)")
final class CompletionCommand extends Subcommand {
  @Override
  int run(Terminal terminal) {
    terminal.print(
        AutoComplete.bash("optiloop", Objects.requireNonNull(spec).root().commandLine()));
    return DONE;
  }
}
