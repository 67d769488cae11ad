package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.VariableValues;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * An instance without isolation, which owns its copy of the FMU and so shares no global variables
 * with another. It keeps a close on another thread from freeing what a call still uses.
 */
public final class InProcessInstance implements Instance {
  private final ReentrantLock lock = new ReentrantLock();
  private final TempFolder folder = TempFolder.create();
  private final InstanceLog log;
  private final Instance instance;
  private volatile boolean closed;

  public InProcessInstance(
      Consumer<Path> unpacker,
      ModelDescription description,
      InstanceSpec spec,
      Consumer<String> warnings) {
    log = new InstanceLog(spec.name(), spec.start().time(), warnings::accept);
    try {
      Path unpacked = folder.path().resolve("fmu");
      unpacker.accept(unpacked);
      instance = LocalInstance.start(unpacked, description, spec, log);
    } catch (RuntimeException e) {
      folder.close();
      throw e;
    }
  }

  @Override
  public void set(int[] elements, double[] values) {
    lock.lock();
    try {
      open().set(elements, values);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void get(int[] elements, double[] values) {
    lock.lock();
    try {
      open().get(elements, values);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public double step(double from, double to) {
    lock.lock();
    try {
      return open().step(from, to);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void setText(List<VariableValues> assignments) {
    run(() -> instance.setText(assignments));
  }

  @Override
  public List<List<String>> getText(List<String> variables) {
    return call(() -> instance.getText(variables));
  }

  @Override
  public void exitInitialization() {
    run(instance::exitInitialization);
  }

  @Override
  public void save(int slot) {
    run(() -> instance.save(slot));
  }

  @Override
  public void restore(int slot) {
    run(() -> instance.restore(slot));
  }

  @Override
  public double[] equations(double span) {
    return call(() -> instance.equations(span));
  }

  @Override
  public boolean evaluate(DerivativeRequest request) {
    return call(() -> instance.evaluate(request));
  }

  /** A call that is under way cannot be ended; its library then stays loaded. */
  @Override
  public synchronized void close() {
    boolean first = !closed;
    closed = true;
    try (folder) {
      if (first && lock.tryLock()) {
        try {
          instance.close();
        } finally {
          lock.unlock();
        }
      }
    }
  }

  private void run(Runnable action) {
    call(
        () -> {
          action.run();
          return true;
        });
  }

  private <T> T call(Supplier<T> action) {
    lock.lock();
    try {
      open();
      return action.get();
    } finally {
      lock.unlock();
    }
  }

  private Instance open() {
    if (closed) {
      throw log.failure("it has been closed.");
    }
    return instance;
  }
}
