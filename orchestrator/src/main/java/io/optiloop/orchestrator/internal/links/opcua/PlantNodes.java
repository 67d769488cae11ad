package io.optiloop.orchestrator.internal.links.opcua;

/** The names that Optiloop's server and client agree on. A variable's node is called as it is. */
final class PlantNodes {
  static final String NAMESPACE = "urn:optiloop:plant";
  static final String FOLDER = "optiloop/plant";

  /** The plant's clock, in seconds. */
  static final String TIME = "optiloop/time";

  /** Plant seconds in a second; zero if the plant moves only on command. */
  static final String SPEED = "optiloop/speed";

  /** The step command. It takes a time, not a duration, so that repeating it is harmless. */
  static final String ADVANCE = "optiloop/advance";

  private PlantNodes() {}

  /** The node of a name, as a user would write it. */
  static String id(String name) {
    return "nsu=" + NAMESPACE + ";s=" + name;
  }
}
