package io.optiloop.fmus.internal.isolation;

import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.running.DerivativeRequest;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.fmus.internal.running.InstanceSpec;
import io.optiloop.fmus.internal.running.LocalInstance;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Runs one instance in the child process, for its parent. */
final class InstanceServer implements InstanceLog.Listener {
  private static final long PROGRESS_NANOS = 20_000_000;

  private final MessageStream stream;
  private final String mark;
  private final InstanceSpec spec;
  private final InstanceLog log;
  private final Queue<String> warnings = new ConcurrentLinkedQueue<>();
  private @Nullable RuntimeException failure;
  private long lastHeard;

  InstanceServer(MessageStream stream, int number) {
    this.stream = stream;
    mark = ChildProcess.mark(number);
    spec = stream.getSpec();
    log = new InstanceLog(spec.name(), spec.start().time(), this);
  }

  /** Answers requests until the parent closes the instance. */
  void serve(Path folder, Function<InstanceSpec, ModelDescription> describer) {
    Instance instance;
    lastHeard = System.nanoTime();
    try {
      instance = LocalInstance.start(folder, describer.apply(spec), spec, log);
    } catch (RuntimeException e) {
      report(e);
      return;
    }
    reply(Message.DONE).flush();
    for (Message request = stream.message(); request != Message.CLOSE; request = stream.message()) {
      lastHeard = System.nanoTime();
      try {
        answer(request, instance);
      } catch (UncheckedIOException e) {
        throw e;
      } catch (RuntimeException e) {
        failure = e;
        if (request != Message.SET) {
          report(e);
        }
      }
    }
    instance.close();
    reply(Message.DONE).flush();
  }

  private void answer(Message request, Instance instance) {
    switch (request) {
      case SET -> {
        int[] elements = stream.getInts();
        double[] values = stream.getDoubles();
        unlessFailed(instance).set(elements, values);
        return;
      }
      case GET -> {
        int[] elements = stream.getInts();
        double[] values = new double[elements.length];
        unlessFailed(instance).get(elements, values);
        reply(Message.DONE).put(values);
      }
      case SET_TEXT -> {
        List<VariableValues> assignments = stream.getAssignments();
        unlessFailed(instance).setText(assignments);
        reply(Message.DONE);
      }
      case GET_TEXT -> {
        List<String> names = stream.getList(stream::getString);
        List<List<String>> texts = unlessFailed(instance).getText(names);
        reply(Message.DONE).put(texts, values -> stream.put(values, stream::put));
      }
      case STEP -> {
        double from = stream.getDouble();
        double to = stream.getDouble();
        int[] elements = stream.getInts();
        double ended = unlessFailed(instance).step(from, to);
        double[] values = new double[Double.isNaN(ended) ? elements.length : 0];
        if (values.length > 0) {
          instance.get(elements, values);
        }
        reply(Message.DONE).put(values).putDouble(ended);
      }
      case SAVE, RESTORE -> {
        IntConsumer action = request == Message.SAVE ? instance::save : instance::restore;
        int slot = stream.getInt();
        unlessFailed(instance);
        action.accept(slot);
        reply(Message.DONE);
      }
      case EXIT_INITIALIZATION -> {
        unlessFailed(instance).exitInitialization();
        reply(Message.DONE);
      }
      case EQUATIONS -> {
        double[] state = instance.equations(stream.getDouble());
        reply(Message.DONE).put(state);
      }
      case EVALUATE -> {
        DerivativeRequest point =
            new DerivativeRequest(
                stream.getDoubles(),
                stream.getInts(),
                stream.getDoubles(),
                stream.getInts(),
                new double[stream.getInt()],
                new double[stream.getInt()]);
        boolean computed = unlessFailed(instance).evaluate(point);
        reply(Message.DONE).put(computed).put(point.values());
        stream.put(point.derivatives());
      }
      default -> throw new IllegalStateException("no request: " + request);
    }
    stream.flush();
  }

  /** Brings up the failure of a request that had no reply. */
  private Instance unlessFailed(Instance instance) {
    if (failure != null) {
      throw failure;
    }
    return instance;
  }

  private void report(RuntimeException e) {
    failure = null;
    boolean refused = e instanceof BadInputException;
    RuntimeException named =
        refused || e instanceof SimulationException ? e : log.failure(e.toString());
    reply(refused ? Message.REFUSED : Message.FAILED)
        .put(String.valueOf(named.getMessage()))
        .flush();
  }

  private MessageStream reply(Message message) {
    for (String warning = warnings.poll(); warning != null; warning = warnings.poll()) {
      stream.put(Message.WARNING).put(warning);
    }
    return stream.put(message);
  }

  @Override
  public void warning(String warning) {
    warnings.add(warning);
  }

  /** Goes out at once, so that it survives a crash. */
  @Override
  public void line(String line) {
    System.err.println(mark + line);
  }

  @Override
  public void progress(double time) {
    long now = System.nanoTime();
    if (now - lastHeard > PROGRESS_NANOS) {
      lastHeard = now;
      stream.put(Message.PROGRESS).putDouble(time).flush();
    }
  }
}
