package io.optiloop.orchestrator.internal.cli;

import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What every command has. */
abstract class Subcommand implements Callable<Integer> {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;

  @Spec @Nullable CommandSpec spec;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  /** Does the command, and returns the exit status. */
  abstract int run(Terminal terminal);

  /** For a command that is only a group of others. */
  int usage(Terminal terminal) {
    terminal.note(Objects.requireNonNull(spec).commandLine().getUsageMessage());
    return BAD_INPUT;
  }

  @Override
  public final Integer call() {
    var line = Objects.requireNonNull(spec).commandLine();
    return run(new Terminal(line.getOut(), line.getErr()));
  }
}
