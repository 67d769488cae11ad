package io.optiloop.orchestrator.internal.cli;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.report.Figures;
import io.optiloop.orchestrator.internal.report.TextTable;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
    name = "check",
    description = "Check an experiment and the files that it names. No FMU's code is run.",
    footerHeading = "Example:%n",
    footer = "  optiloop check my.yaml")
final class CheckCommand extends ExperimentCommand {
  @Override
  int run(Terminal terminal) {
    ExperimentFile file = file();
    if (Setup.runsCode(file)) {
      Setup.checkNames(file, RemoteSource::new, terminal::warn);
      terminal.print(
          experiment
              + " is valid. Its model comes from running code, so the methods' settings are checked"
              + " when the run starts.\n");
      return DONE;
    }
    try (Setup setup = setUp(file, terminal)) {
      ControlProblem problem = setup.problem();

      String dynamics =
          problem.stable()
              ? "slowest time constant "
                  + Figures.Clock.of(setup).text(problem.model().timeConstant())
              : "not stable in open loop";
      List<List<String>> rows =
          List.of(
              List.of("  plant", setup.plant().source().name()),
              List.of("  inputs", String.join(", ", problem.inputNames())),
              List.of(
                  "  loops",
                  setup.filled().loopsOrNone().isEmpty()
                      ? "none"
                      : String.join(", ", setup.filled().loopsOrNone().keySet())),
              List.of("  outputs", String.join(", ", problem.outputNames())),
              List.of(
                  "  samples",
                  (setup.filled().time().endless() ? "without end" : setup.samples())
                      + ", every "
                      + Durations.text(setup.sample())),
              List.of("  model", dynamics),
              List.of("  methods", String.join(", ", setup.methods().names())));
      terminal.print(experiment + " is valid.\n" + TextTable.of(rows));
      return DONE;
    }
  }
}
