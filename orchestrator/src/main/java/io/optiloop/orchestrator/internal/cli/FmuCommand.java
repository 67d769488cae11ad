package io.optiloop.orchestrator.internal.cli;

import io.optiloop.experiments.internal.files.Source;
import io.optiloop.experiments.internal.spec.Examples;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.PlantSpec;
import io.optiloop.fmus.internal.FmuExport;
import io.optiloop.fmus.internal.FmuInfo;
import io.optiloop.fmus.internal.FmuOptions;
import io.optiloop.fmus.internal.FmuSimulation;
import io.optiloop.fmus.internal.SystemOptions;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import io.optiloop.models.internal.plants.BuiltinPlants;
import io.optiloop.orchestrator.internal.export.ControllerExport;
import io.optiloop.orchestrator.internal.report.Figures;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "fmu",
    description = "Describe, simulate or export an FMU.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {FmuCommand.Info.class, FmuCommand.Simulate.class, FmuCommand.Export.class})
final class FmuCommand extends Subcommand {
  @Override
  int run(Terminal terminal) {
    return usage(terminal);
  }

  private static double seconds(String text, String option) {
    return Durations.nanosecondsOrUnit(text, Place.of(option)) / 1e9;
  }

  @Command(
      name = "info",
      description = "Print what an FMU or an SSP system declares. None of its code is run.",
      footerHeading = "Example:%n",
      footer = "  optiloop fmu info plant.fmu")
  static final class Info extends Subcommand {
    @Parameters(paramLabel = "FILE")
    Path file = Path.of("");

    @Override
    int run(Terminal terminal) {
      terminal.print(FmuInfo.describe(file));
      return DONE;
    }
  }

  @Command(
      name = "simulate",
      description = "Run an FMU or an SSP system in open loop, and write its outputs as CSV.",
      footerHeading = "Example:%n",
      footer =
          "  optiloop fmu simulate plant.fmu --stop 1h --step 60 --set valve=0.5 --out step.csv")
  static final class Simulate extends Subcommand {
    @Parameters(paramLabel = "FILE")
    Path file = Path.of("");

    @Option(
        names = "--stop",
        paramLabel = "T",
        description = "The end, in seconds or with a unit. Default: the FMU's own.")
    @Nullable String stop;

    @Option(
        names = "--step",
        paramLabel = "H",
        description = "The time between rows. Default: the FMU's own.")
    @Nullable String step;

    @Option(names = "--input", paramLabel = "CSV", description = "Inputs over time.")
    @Nullable Path input;

    @Option(
        names = "--set",
        paramLabel = "NAME=VALUE",
        description = "A parameter, start value or constant input. May be repeated.")
    Map<String, String> settings = new LinkedHashMap<>();

    @Option(
        names = "--record",
        paramLabel = "NAME",
        description = "A variable to write. May be repeated. Default: the outputs.")
    List<String> recorded = new ArrayList<>();

    @Option(
        names = "--kind",
        paramLabel = "cs|me",
        description =
            "Co-Simulation or Model Exchange. Default: Co-Simulation, unless it is OpenModelica's.")
    FmuOptions.Kind kind = FmuOptions.Kind.AUTO;

    @Option(names = "--loader", paramLabel = "auto|javafmi", description = "What loads the FMU.")
    FmuOptions.Loader loader = FmuOptions.Loader.AUTO;

    @Option(
        names = "--isolation",
        paramLabel = "process|none",
        description = "Whether the FMU gets a process of its own. Default: process.")
    FmuOptions.Isolation isolation = FmuOptions.Isolation.PROCESS;

    @Option(
        names = "--timeout",
        paramLabel = "T",
        description = "How long one call may take. Default: 1 min.")
    @Nullable String timeout;

    @Option(
        names = "--exchange-step",
        paramLabel = "H",
        description =
            "The time between exchanges in a system. Default: its own, or a twentieth of --step.")
    @Nullable String exchangeStep;

    @Option(
        names = "--loops",
        paramLabel = "iterate|delay",
        description = "What a system does with an algebraic loop. Default: iterate.")
    PlantSpec.Loops loops = PlantSpec.Loops.ITERATE;

    @Option(
        names = "--out",
        paramLabel = "CSV",
        required = true,
        description = "The file to write.")
    Path out = Path.of("");

    @Override
    int run(Terminal terminal) {
      Duration limit =
          timeout == null ? FmuOptions.DEFAULT_TIMEOUT : duration(timeout, "--timeout");
      FmuSimulation.Request request =
          new FmuSimulation.Request(
              file,
              time(stop, "--stop"),
              time(step, "--step"),
              Optional.ofNullable(input),
              settings,
              recorded,
              out);
      OptionalDouble exchange = time(exchangeStep, "--exchange-step");
      if (!(exchange.orElse(1) > 0)) {
        throw Place.of("--exchange-step").error("give a time that is longer than zero.");
      }
      FmuSimulation.Result result =
          FmuSimulation.run(
              request,
              new FmuOptions(kind, loader, isolation, limit, terminal::warn),
              new SystemOptions(
                  exchange, OptionalDouble.empty(), loops == PlantSpec.Loops.ITERATE));
      String end = Figures.digits(result.time(), 9);
      terminal.print("Wrote " + result.rows() + " rows, up to " + end + " s, to " + out + ".\n");
      return DONE;
    }

    /**
     * A bare number is taken as it is, since a step such as 1/60 s is no whole nanosecond count.
     */
    private static OptionalDouble time(@Nullable String text, String option) {
      if (text == null) {
        return OptionalDouble.empty();
      }
      boolean bare = text.matches("-?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
      return OptionalDouble.of(bare ? Double.parseDouble(text) : seconds(text, option));
    }
  }

  @Command(
      name = "export",
      description =
          "Write a built-in plant, a .mo file or an experiment's controller as an FMI 2.0"
              + " Co-Simulation FMU.",
      footerHeading = "Examples:%n",
      footer = {
        "  optiloop fmu export williams-otto --out reactor.fmu",
        "  optiloop fmu export plant.mo --time-unit min --out plant.fmu",
        "  optiloop fmu export Library --class Library.Reactor --out reactor.fmu",
        "  optiloop fmu export my.yaml --controller --out controller.fmu"
      })
  static final class Export extends Subcommand {
    @Parameters(
        paramLabel = "NAME_OR_FILE",
        description =
            "A .mo file, a folder with a package.mo, a built-in plant, or a built-in experiment for"
                + " its plant. With --controller, an experiment.")
    String source = "";

    @Option(
        names = "--class",
        paramLabel = "NAME",
        description = "The Modelica class to export. Default: the one model that no other uses.")
    @Nullable String className;

    @Option(
        names = "--time-unit",
        paramLabel = "UNIT",
        description = "The unit of time in the file's der(). Default: s.")
    @Nullable String timeUnit;

    @Option(
        names = "--controller",
        description = "Export the experiment's controller, and not a plant.")
    boolean controller;

    @Option(
        names = "--set",
        paramLabel = "KEY=VALUE",
        description = "Change a key of the controller's experiment. May be repeated.")
    List<String> changes = new ArrayList<>();

    @Option(
        names = "--out",
        paramLabel = "FILE",
        required = true,
        description = "The file to write.")
    Path out = Path.of("");

    @Override
    int run(Terminal terminal) {
      if (controller) {
        if (className != null || timeUnit != null) {
          throw Place.of("--controller")
              .error(
                  "the experiment names its model's class and time unit. Remove --class and"
                      + " --time-unit.");
        }
        ControllerExport.write(ExperimentFile.open(source).with(changes), out, terminal::warn);
      } else if (!changes.isEmpty() || source.matches("(?is).*\\.(ya?ml|json)")) {
        throw Place.of(changes.isEmpty() ? source : "--set")
            .error("of an experiment, only the controller can be exported. Add --controller.");
      } else if (source.toLowerCase(Locale.ROOT).endsWith(".mo")
          || (!BuiltinPlants.names().contains(source)
              && Files.isRegularFile(ModelicaFiles.fileOf(Path.of(source))))) {
        double unit = timeUnit == null ? 1 : seconds(timeUnit, "--time-unit");
        if (unit <= 0) {
          throw Place.of("--time-unit").error("give a unit such as s, min or h.");
        }
        FmuExport.equations(Path.of(source), className, unit, out, terminal::warn);
      } else if (className != null) {
        throw Place.of("--class")
            .error(
                "this picks a model from a .mo file or a folder with a package.mo, but '"
                    + source
                    + "' is neither.");
      } else {
        FmuExport.builtin(plant(source.replace(Source.BUILTIN, "")), out, terminal::warn);
      }
      terminal.print("Wrote " + out + ".\n");
      return DONE;
    }

    private static String plant(String name) {
      if (BuiltinPlants.names().contains(name)) {
        return name;
      }
      if (Examples.find(name).isEmpty()) {
        throw Place.of(name)
            .error(
                "this is neither a .mo file nor a built-in plant. "
                    + Names.suggest(name, BuiltinPlants.names()));
      }
      PlantSpec plant = ExperimentFile.open(name).experiment().plant();
      if (plant.fmu() instanceof Source.Builtin builtin) {
        return builtin.name();
      }
      throw Place.of(name)
          .error(
              "this plant is made of parts; export each by its name. "
                  + Names.suggest("", BuiltinPlants.names()));
    }
  }
}
