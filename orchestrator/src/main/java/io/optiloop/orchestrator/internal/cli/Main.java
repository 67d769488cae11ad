package io.optiloop.orchestrator.internal.cli;

import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.orchestrator.internal.record.Disk;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line. */
@Command(
    name = "optiloop",
    description =
        "Drives a process plant to its true economic optimum although the controller's model is"
            + " wrong.",
    synopsisSubcommandLabel = "COMMAND",
    footerHeading = "%nExamples:%n",
    footer = {
      "  optiloop run williams-otto",
      "  optiloop compare williams-otto --methods none,dme,tma,gp",
      "  optiloop init plant.fmu my-plant",
      "",
      "'optiloop COMMAND --help' explains a command.",
      "Exit status: 0 done, 1 the run failed, 2 bad input."
    },
    subcommands = {
      RunCommand.class,
      CompareCommand.class,
      StudyCommand.class,
      WorkerCommand.class,
      CertificateCommand.class,
      FitCommand.class,
      OptimumCommand.class,
      CheckCommand.class,
      ListCommand.class,
      ReconcileCommand.class,
      InitCommand.class,
      FmuCommand.class,
      ServeCommand.class,
      SchemaCommand.class,
      CompletionCommand.class,
    })
public final class Main extends Subcommand {
  @Option(
      names = {"-V", "--version"},
      description = "Show the version.")
  boolean version;

  public static void main(String[] arguments) {
    System.exit(
        execute(
            new PrintWriter(System.out, true, Charset.defaultCharset()),
            new PrintWriter(System.err, true, Charset.defaultCharset()),
            arguments));
  }

  /** Runs a command, and returns its exit status. */
  public static int execute(PrintWriter out, PrintWriter err, String... arguments) {
    // The libraries' logs hold stack traces; whatever matters of them reaches the user as a
    // message.
    System.setProperty(
        "org.slf4j.simpleLogger.defaultLogLevel",
        System.getenv("OPTILOOP_TRACE") == null ? "off" : "info");
    CommandLine line =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setParameterExceptionHandler(
                (e, given) -> {
                  err.println("error: " + e.getMessage());
                  CommandLine.UnmatchedArgumentException.printSuggestions(e, err);
                  err.println(
                      "See '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
                  return BAD_INPUT;
                })
            .setExecutionExceptionHandler((e, command, parsed) -> report(e, err));
    try {
      return line.execute(arguments);
    } catch (OutOfMemoryError | StackOverflowError e) {
      return report(e, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int report(Throwable problem, PrintWriter err) {
    if (System.getenv("OPTILOOP_TRACE") != null) {
      problem.printStackTrace(err);
    }
    if (problem instanceof BadInputException || problem instanceof SimulationException) {
      err.println("error: " + problem.getMessage());
    } else if (problem instanceof UncheckedIOException io) {
      err.println(
          "error: a file cannot be read or written: "
              + Disk.reason(Objects.requireNonNull(io.getCause()))
              + ".");
    } else if (problem instanceof OutOfMemoryError) {
      err.println(
          "error: out of memory. Give Java more, for example with OPTILOOP_JAVA_OPTS=-Xmx8g.");
    } else {
      err.println(
          "error: a fault in Optiloop: "
              + problem
              + ". Set OPTILOOP_TRACE=1 to see where, and please report it.");
    }
    return problem instanceof BadInputException ? BAD_INPUT : FAILED;
  }

  @Override
  int run(Terminal terminal) {
    if (version) {
      terminal.print(
          "optiloop "
              + Objects.requireNonNullElse(
                  Main.class.getPackage().getImplementationVersion(), "(not packaged)")
              + "\n");
      return DONE;
    }
    return usage(terminal);
  }
}
