package io.optiloop.orchestrator.internal.cli;

import io.optiloop.control.internal.loop.Problem;
import io.optiloop.models.internal.text.Durations;
import io.optiloop.orchestrator.internal.experiment.ExperimentFile;
import io.optiloop.orchestrator.internal.report.Figures;
import io.optiloop.orchestrator.internal.report.TextTable;
import io.optiloop.orchestrator.internal.setup.Methods;
import io.optiloop.orchestrator.internal.setup.Setup;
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
      Setup.checkNames(file, terminal::warn);
      terminal.print(
          experiment
              + " is valid. Its model comes from running code, so the methods' settings are checked"
              + " when the run starts.\n");
      return DONE;
    }
    try (Setup setup = Setup.of(file, terminal::warn)) {
      Problem problem = setup.problem();
      Methods methods = setup.methods();
      terminal.print(
          experiment
              + " is valid.\n"
              + TextTable.of(
                  List.of(
                      List.of("  plant", setup.plant().source().name()),
                      List.of("  inputs", String.join(", ", problem.inputNames())),
                      List.of("  outputs", String.join(", ", problem.outputNames())),
                      List.of(
                          "  samples",
                          setup.samples() + ", every " + Durations.text(setup.sample())),
                      List.of(
                          "  model",
                          problem.stable()
                              ? "slowest time constant "
                                  + Figures.Clock.of(setup).text(problem.model().timeConstant())
                              : "not stable in open loop"),
                      List.of(
                          "  methods",
                          String.join(
                              ", ",
                              methods.estimator().method().name(),
                              methods.adaptation().method().name(),
                              methods.controller().method().name())))));
      return DONE;
    }
  }
}
