package io.optiloop.orchestrator.internal.cli;

import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.cluster.ClusterKey;
import io.optiloop.orchestrator.internal.cluster.Endpoint;
import io.optiloop.orchestrator.internal.cluster.NodeSettings;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a process that takes part in a study. */
final class NodeOptions {
  private static final int MAX_THREADS = 1024;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Runs played here at once. Default: one for each core; none for a coordinator.")
  @Nullable Integer threads;

  @Option(
      names = "--tls",
      paramLabel = "FILE",
      description = "The cluster's key, from 'optiloop certificate'. Needed off loopback.")
  @Nullable Path tls;

  @Option(
      names = "--lost-after",
      paramLabel = "TIME",
      description = "Give up on a machine that is silent for this long. Default: 10 s.")
  String lostAfter = "10 s";

  /** A process that may do with no threads has none unless it is told. */
  int threads(int least) {
    if (threads == null) {
      return least == 0 ? 0 : Runtime.getRuntime().availableProcessors();
    }
    if (threads < least || threads > MAX_THREADS) {
      throw Place.of("--threads").error("give a number from " + least + " to " + MAX_THREADS + ".");
    }
    return threads;
  }

  NodeSettings link(String option, String address) {
    return new NodeSettings(
        Endpoint.parse(option, address),
        tls == null ? null : new ClusterKey(tls),
        Subcommand.duration(lostAfter, "--lost-after"));
  }
}
