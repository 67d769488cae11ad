package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.link.TagServer;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import io.optiloop.models.internal.io.Place;

/** Opens the servers that plants are behind. The caller supplies the network code. */
public interface RemotePlants {
  /**
   * Checks a server's address and nodes without connecting to it. The spec has its defaults filled
   * in.
   */
  TagServer open(OpcUaSpec spec, Place place);
}
