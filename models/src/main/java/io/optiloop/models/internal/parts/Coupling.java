package io.optiloop.models.internal.parts;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** How the parts of a {@link CoupledPlant} are wired, and where each of its variables lies. */
public interface Coupling {

  /** A variable of a part. */
  record Port(int part, int variable) {}

  /** A connection between ports, with its text for messages. */
  record Wire(Port from, Port to, DoubleUnaryOperator conversion, String text) {}

  List<Wire> wires();

  /** The longest time between exchanges, within a step of this length. */
  double step(double interval);

  /** Whether an exchange is repeated until nothing changes. */
  boolean iterates();

  /** How the user asks for a single exchange, as in "set this key". */
  String delayOption();

  /** A variable is set at all its ports, and read at the first. */
  List<Port> ports(int variable);

  /** A variable's value, as one of its ports takes it. */
  double toPort(int variable, Port port, double value);

  /** The value at a variable's first port, as the variable has it. */
  default double fromPort(int variable, double value) {
    return value;
  }
}
