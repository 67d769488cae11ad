package io.optiloop.experiments.internal.link;

import java.util.List;

/**
 * What a run has fixed about a server at its first connection, and a resumed run keeps.
 *
 * @param zero the run's time zero: in seconds since 1970, or on the clock of a server that moves on
 *     command
 * @param namespaces the URIs that the nodes' namespace indexes stand for
 */
public record Anchor(double zero, List<String> namespaces) {
  /** Before the first connection. */
  public static final Anchor NONE = new Anchor(Double.POSITIVE_INFINITY, List.of());
}
