package io.optiloop.orchestrator.internal.cli;

import io.optiloop.orchestrator.internal.files.NodeWriter;
import io.optiloop.orchestrator.internal.starter.ExperimentSchema;
import picocli.CommandLine.Command;

@Command(
    name = "schema",
    description = "Print the JSON Schema of experiment files, for an editor.",
    footerHeading = "Example:%n",
    footer = "  optiloop schema > experiment.schema.json")
final class SchemaCommand extends Subcommand {
  @Override
  int run(Terminal terminal) {
    terminal.print(NodeWriter.json(ExperimentSchema.build()));
    return DONE;
  }
}
