package io.optiloop.fmus.internal;

import io.optiloop.models.BadInputException;
import java.time.Duration;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/**
 * How to run an FMU.
 *
 * @param timeout the wall time that one call to an isolated FMU may take
 * @param stopTime what a plant or model is told of its end, in its own time
 * @param warnings receives whole sentences that name the FMU
 */
public record FmuOptions(
    Kind kind,
    Loader loader,
    Isolation isolation,
    Duration timeout,
    OptionalDouble stopTime,
    Consumer<String> warnings) {

  /** The time limit when the user gives none. */
  public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(60);

  /** Co-Simulation, Model Exchange, or whichever suits. */
  public enum Kind {
    AUTO,
    CS,
    ME
  }

  /** AUTO uses JavaFMI only for FMI 1.0 and for FMUs that its builder has made. */
  public enum Loader {
    AUTO,
    JAVAFMI
  }

  /** Whether the FMU runs in a child process. */
  public enum Isolation {
    PROCESS,
    NONE
  }

  public FmuOptions {
    if (timeout.isNegative() || timeout.isZero()) {
      throw new BadInputException("The timeout of an FMU must be longer than zero.");
    }
  }

  /** Without a stop time. */
  public FmuOptions(
      Kind kind, Loader loader, Isolation isolation, Duration timeout, Consumer<String> warnings) {
    this(kind, loader, isolation, timeout, OptionalDouble.empty(), warnings);
  }

  FmuOptions withKind(Kind other) {
    return new FmuOptions(other, loader, isolation, timeout, stopTime, warnings);
  }

  public static FmuOptions defaults(Consumer<String> warnings) {
    return new FmuOptions(Kind.AUTO, Loader.AUTO, Isolation.PROCESS, DEFAULT_TIMEOUT, warnings);
  }
}
