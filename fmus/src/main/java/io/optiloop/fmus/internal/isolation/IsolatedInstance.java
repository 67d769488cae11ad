package io.optiloop.fmus.internal.isolation;

import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.running.DerivativeRequest;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.fmus.internal.running.InstanceSpec;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An instance in a child process, reached through a socket in a private folder. */
final class IsolatedInstance implements Instance {
  private static final int[] NOTHING = {};
  private static final long LOADING_NANOS = Duration.ofSeconds(5).toNanos();
  private static final long CLOSING_NANOS = Duration.ofSeconds(10).toNanos();

  private final ReentrantLock lock = new ReentrantLock();

  private final Duration timeout;
  private final long timeoutNanos;
  private final Consumer<String> warnings;
  private final InstanceLog log;
  private final ChildProcess.Slot child;
  private final SocketChannel channel;
  private final MessageStream stream;
  private double target = Double.NaN; // where the step under way is going
  private volatile @Nullable SimulationException failure;
  private volatile boolean closing;

  // What was read right after the last step comes back with the next, which saves a round trip.
  private int[] prefetched = NOTHING;
  private double[] readAhead = {};
  private boolean justStepped;

  IsolatedInstance(
      ChildProcess.Slot child,
      Consumer<Path> unpacker,
      InstanceSpec spec,
      Duration timeout,
      Consumer<String> warnings) {
    this.timeout = timeout;
    this.warnings = warnings;
    timeoutNanos = Math.min(TimeUnit.NANOSECONDS.convert(timeout), Long.MAX_VALUE / 4);
    this.child = child;
    log = child.log;
    try {
      unpacker.accept(child.unpacked());
      channel = child.connect();
    } catch (IOException e) {
      child.kill();
      child.release();
      throw log.failure("no process could be started for it (" + e + ").");
    } catch (RuntimeException e) {
      child.release();
      throw e;
    }
    stream = new MessageStream(channel);
    try {
      ask(
          () -> {
            // The child's own class loading is not the FMU's time.
            child.expect(timeoutNanos + LOADING_NANOS);
            stream.putInt(child.number).put(spec);
          },
          () -> true);
    } catch (RuntimeException e) {
      release();
      throw e;
    }
  }

  @Override
  public void set(int[] elements, double[] values) {
    lock.lock();
    try {
      begin();
      stream.put(Message.SET).put(elements).put(values, elements.length);
    } catch (UncheckedIOException e) {
      throw fail();
    } finally {
      child.rest();
      lock.unlock();
    }
  }

  @Override
  public void get(int[] elements, double[] values) {
    boolean first = justStepped && failure == null;
    justStepped = false;
    if (first && readAhead.length == elements.length && Arrays.equals(prefetched, elements)) {
      System.arraycopy(readAhead, 0, values, 0, elements.length);
      return;
    }
    prefetched = first ? elements.clone() : prefetched;
    ask(
        () -> stream.put(Message.GET).put(elements),
        () -> {
          stream.getInto(values);
          return true;
        });
  }

  @Override
  public void setText(List<VariableValues> assignments) {
    ask(() -> stream.put(Message.SET_TEXT).putAssignments(assignments), () -> true);
  }

  @Override
  public List<List<String>> getText(List<String> variables) {
    return ask(
        () -> stream.put(Message.GET_TEXT).put(variables, stream::put),
        () -> stream.getList(() -> stream.getList(stream::getString)));
  }

  @Override
  public double step(double from, double to) {
    log.reached(from);
    target = to;
    double ended =
        ask(
            () -> stream.put(Message.STEP).putDouble(from).putDouble(to).put(prefetched),
            () -> {
              readAhead = stream.getDoubles();
              return stream.getDouble();
            });
    justStepped = true;
    target = Double.NaN;
    log.reached(Double.isNaN(ended) ? to : ended);
    return ended;
  }

  @Override
  public void exitInitialization() {
    ask(() -> stream.put(Message.EXIT_INITIALIZATION), () -> true);
  }

  @Override
  public void save(int slot) {
    ask(() -> stream.put(Message.SAVE).putInt(slot), () -> true);
  }

  @Override
  public void restore(int slot) {
    ask(() -> stream.put(Message.RESTORE).putInt(slot), () -> true);
  }

  @Override
  public double[] equations(double span) {
    return ask(() -> stream.put(Message.EQUATIONS).putDouble(span), stream::getDoubles);
  }

  @Override
  public boolean evaluate(DerivativeRequest request) {
    return ask(
        () -> {
          stream.put(Message.EVALUATE).put(request.state());
          stream.put(request.inputs()).put(request.held()).put(request.outputs());
          stream.putInt(request.values().length).putInt(request.derivatives().length);
        },
        () -> {
          boolean computed = stream.getBoolean();
          stream.getInto(request.values());
          stream.getInto(request.derivatives());
          return computed;
        });
  }

  @Override
  public void close() {
    if (failure != null || closing) {
      return;
    }
    closing = true;
    boolean alive = child.isAlive();
    if (lock.tryLock()) {
      try {
        ask(
            () -> {
              child.expect(Math.min(timeoutNanos, CLOSING_NANOS));
              stream.put(Message.CLOSE);
            },
            () -> true);
      } catch (SimulationException e) {
        if (alive && !Thread.currentThread().isInterrupted()) {
          warnings.accept(e.getMessage() + "\nThat was at its very end, so its results are kept.");
        }
      } finally {
        failure = log.failure("it has been closed.");
        lock.unlock();
      }
    } else {
      failure = log.failure("it has been closed.");
      child.kill();
    }
    release();
  }

  private <T> T ask(Runnable request, Supplier<T> result) {
    lock.lock();
    try {
      begin();
      request.run();
      stream.flush();
      while (true) {
        switch (stream.message()) {
          case WARNING -> warnings.accept(stream.getString());
          case PROGRESS -> log.reached(stream.getDouble());
          case FAILED -> throw new SimulationException(log.withLog(stream.getString()));
          case REFUSED -> throw new BadInputException(stream.getString());
          default -> {
            return result.get();
          }
        }
        child.expect(timeoutNanos);
      }
    } catch (UncheckedIOException e) {
      throw fail();
    } finally {
      child.rest();
      lock.unlock();
    }
  }

  private void begin() {
    prefetched = justStepped ? NOTHING : prefetched;
    justStepped = false;
    SimulationException known = failure;
    if (known != null) {
      throw known;
    }
    child.expect(timeoutNanos);
  }

  private SimulationException fail() {
    SimulationException known = failure;
    if (known == null) {
      child.rest();
      String during = Double.isNaN(target) ? "" : "on the way to " + Values.seconds(target) + ", ";
      boolean interrupted = Thread.currentThread().isInterrupted();
      known = log.failure(interrupted ? "it was interrupted." : during + child.end(timeout));
      failure = known;
      child.kill();
    }
    release();
    return known;
  }

  private void release() {
    child.release();
    closeQuietly(channel);
  }

  private void closeQuietly(Channel open) {
    try {
      open.close();
    } catch (IOException e) {
      log.add(String.valueOf(e.getMessage()));
    }
  }
}
