package io.optiloop.experiments.internal.link;

import java.util.List;

/** A server that has been described, and not yet contacted. */
public interface TagServer {
  /** The node of a variable that is given none. */
  String node(String name);

  /**
   * Opens a first session.
   *
   * @throws SimulationException if the server cannot be reached
   */
  TagClient connect(LinkContext context, List<String> namespaces);
}
