package io.optiloop.orchestrator.internal.cli;

import io.optiloop.orchestrator.internal.cluster.ClusterKey;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "certificate",
    description =
        "Make the key and certificate by which the machines of a cluster know each other.",
    footerHeading = "Example:%n",
    footer = "  optiloop certificate cluster.p12")
final class CertificateCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "FILE", description = "The PKCS #12 file to make.")
  Path file = Path.of("");

  @Option(names = "--days", paramLabel = "N", description = "How long it is valid. Default: 365.")
  int days = 365;

  @Override
  int run(Terminal terminal) {
    ClusterKey.create(file, days);
    terminal.print(
        "Copy "
            + file
            + " to each machine, and give it to 'study' and 'worker' with --tls.\n"
            + "Keep it secret: whoever has it can run code on the workers.\n");
    return DONE;
  }
}
