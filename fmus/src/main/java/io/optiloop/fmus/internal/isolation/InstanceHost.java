package io.optiloop.fmus.internal.isolation;

import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.fmus.internal.running.InstanceSpec;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Starts the isolated instances of one FMU, all in one child process. An FMU that turns out not to
 * bear that, or that has crashed, gets a process for each from then on. Threads may share it.
 */
public final class InstanceHost implements AutoCloseable {
  /** A process keeps each library that it has loaded, and whatever the FMU has leaked. */
  private static final int MAX_INSTANCES = 64;

  private final Consumer<Path> unpacker;
  private final Duration timeout;
  private final Consumer<String> warnings;
  private final List<ChildProcess> processes = new ArrayList<>();
  private @Nullable ChildProcess common;
  private boolean shares;
  private boolean triedAlone;

  /**
   * Starts nothing yet.
   *
   * @param unpacker puts a copy of the FMU into a folder
   * @param shares whether instances may share a process
   */
  public InstanceHost(
      Consumer<Path> unpacker, boolean shares, Duration timeout, Consumer<String> warnings) {
    this.unpacker = unpacker;
    this.shares = shares;
    this.timeout = timeout;
    this.warnings = warnings;
  }

  public Instance start(InstanceSpec spec) {
    ChildProcess.Slot slot = slot(spec, false);
    try {
      return new IsolatedInstance(slot, unpacker, spec, timeout, warnings);
    } catch (BadInputException | SimulationException e) {
      if (slot.number == 0 || !mayTryAlone()) {
        throw e;
      }
    }
    Instance alone = new IsolatedInstance(slot(spec, true), unpacker, spec, timeout, warnings);
    stopSharing();
    return alone;
  }

  private synchronized ChildProcess.Slot slot(InstanceSpec spec, boolean alone) {
    InstanceLog log = new InstanceLog(spec.name(), spec.start().time(), warnings::accept);
    if (common != null && common.isBroken()) {
      stopSharing();
    } else if (common != null && common.started() == MAX_INSTANCES) {
      retire();
    }
    if (common != null && !alone) {
      return common.add(log);
    }
    try {
      ChildProcess child = new ChildProcess(spec.binary());
      processes.removeIf(process -> !process.isAlive());
      processes.add(child);
      ChildProcess.Slot slot = child.add(log);
      if (shares && !alone) {
        common = child;
      } else {
        child.retire();
      }
      return slot;
    } catch (IOException e) {
      throw log.failure("no process could be started for it (" + e + ").");
    }
  }

  /** Only once, since a start mostly fails for its values, and a process is slow to make. */
  private synchronized boolean mayTryAlone() {
    boolean first = !triedAlone;
    triedAlone = true;
    return first;
  }

  private synchronized void stopSharing() {
    shares = false;
    retire();
  }

  private void retire() {
    if (common != null) {
      common.retire();
      common = null;
    }
  }

  /** Ends the processes, with any instances that are still in them. */
  @Override
  public synchronized void close() {
    common = null;
    processes.forEach(ChildProcess::close);
    processes.clear();
  }
}
