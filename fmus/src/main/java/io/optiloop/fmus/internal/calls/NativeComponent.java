package io.optiloop.fmus.internal.calls;

import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/** An FMU of FMI 2 or 3, loaded into this process through JNA. */
public final class NativeComponent implements Component {
  private static final int MAX_SELECTIONS = 32;
  private static final int LAST_SUCCESSFUL_TIME = 2;
  private static final int TERMINATED = 3;

  private final ModelDescription description;
  private final InstanceHandle handle;
  private final List<Selection> selections = new ArrayList<>();
  private final Map<String, Transfer> wholes = new HashMap<>();
  private final Map<Integer, NativeBuffer> saved = new HashMap<>();
  private final NativeBuffer results = new NativeBuffer(32);
  private final String stateWord;
  private final boolean exchange;
  private boolean running;
  private boolean canStep;

  /** Instantiates the FMU that is unpacked in a folder, and takes over its binary. */
  public NativeComponent(
      Path folder, Binary binary, ModelDescription description, boolean exchange, InstanceLog log) {
    this.description = description;
    this.exchange = exchange;
    try {
      handle = new InstanceHandle(binary, folder, description, exchange, log);
    } catch (RuntimeException e) {
      binary.close();
      throw e;
    }
    stateWord = handle.three ? "FMUState" : "FMUstate";
  }

  /** The calls of Model Exchange. */
  public ModelExchangeCalls continuous() {
    return new ModelExchangeCalls(handle, description);
  }

  @Override
  public Optional<EventCalls> events() {
    return exchange || description.capabilities(false).eventMode()
        ? Optional.of(new EventCalls(handle, exchange))
        : Optional.empty();
  }

  @Override
  public void write(int[] elements, double[] values) {
    select(elements).write(values);
  }

  @Override
  public void read(int[] elements, double[] values) {
    select(elements).read(values);
  }

  @Override
  public void writeText(FmuVariable variable, List<String> values) {
    Transfer transfer = whole(variable);
    transfer.putTexts(values);
    transfer.store();
  }

  @Override
  public List<String> readText(FmuVariable variable) {
    Transfer transfer = whole(variable);
    transfer.fetch();
    return IntStream.range(0, transfer.size()).mapToObj(transfer::text).toList();
  }

  @Override
  public void configure(boolean enter) {
    handle.call(enter ? "EnterConfigurationMode" : "ExitConfigurationMode");
  }

  @Override
  public void enterInitialization(double time, double stop, double tolerance, Runnable parameters) {
    boolean stops = !Double.isNaN(stop);
    boolean given = tolerance > 0;
    Object[] experiment = {
      given ? 1 : 0, given ? tolerance : 0.0, time, stops ? 1 : 0, stops ? stop : 0.0
    };
    if (handle.three) {
      parameters.run();
      handle.call("EnterInitializationMode", experiment);
    } else {
      handle.call("SetupExperiment", experiment);
      parameters.run();
      handle.call("EnterInitializationMode");
    }
  }

  @Override
  public void exitInitialization() {
    handle.call("ExitInitializationMode");
    running = true;
  }

  @Override
  public StepEnd doStep(double time, double size) {
    if (!canStep) {
      handle.require("DoStep");
      canStep = true;
    }
    int noRollback = saved.isEmpty() ? 1 : 0;
    long at = results.address;
    results.bytes.putLong(0, 0).putDouble(8, time);
    int status;
    if (handle.three) {
      status =
          handle.fast.step3(handle.address, time, size, noRollback, at + 4, at, at + 5, at + 8);
    } else {
      status = handle.fast.step2(handle.address, time, size, noRollback);
      if (status == InstanceHandle.DISCARD
          && handle.has("GetBooleanStatus")
          && handle.has("GetRealStatus")) {
        handle.invoke("GetBooleanStatus", TERMINATED, at);
        handle.invoke("GetRealStatus", LAST_SUCCESSFUL_TIME, at + 8);
      }
    }
    if (handle.accepts(status, "DoStep")) {
      return results.bytes.getLong(0) == 0 ? StepEnd.WHOLE : interrupted(time, size);
    }
    // FMI 3 leaves the outputs of a discarded call undefined.
    if (!handle.three) {
      if (handle.flag(results, 0)) {
        return new StepEnd(reached(time, size), false, true);
      }
      handle.log.reached(reached(time, size));
    }
    throw handle.log.failure(
        "it discarded the step to " + Values.seconds(time + size) + ". Try shorter steps.");
  }

  private StepEnd interrupted(double time, double size) {
    boolean terminate = handle.flag(results, 0);
    boolean early = terminate || handle.flag(results, 5);
    return new StepEnd(
        early ? reached(time, size) : Double.NaN, handle.flag(results, 4), terminate);
  }

  private double reached(double time, double size) {
    double reached = results.bytes.getDouble(8);
    return reached >= time ? Math.min(reached, time + size) : time;
  }

  @Override
  public void save(int slot) {
    // Overwriting a state is allowed, but some exporters leak or crash on it.
    NativeBuffer state = saved.computeIfAbsent(slot, unused -> new NativeBuffer(8));
    free(state);
    handle.call("Get" + stateWord, state.address);
  }

  @Override
  public void restore(int slot) {
    handle.call("Set" + stateWord, Objects.requireNonNull(saved.get(slot)).bytes.getLong(0));
    handle.recover();
  }

  @Override
  public void close() {
    try (handle) {
      if (handle.isHealthy()) {
        saved.values().forEach(this::free);
        if (running && handle.has("Terminate")) {
          terminate();
        }
      }
    }
  }

  /** The results are in by now, so a failure is a warning. */
  private void terminate() {
    try {
      handle.call("Terminate");
    } catch (CallFailure e) {
      handle.log.pass(e.getMessage() + "\nThat was at its very end, so its results are kept.");
    }
  }

  private void free(NativeBuffer state) {
    if (state.bytes.getLong(0) != 0 && handle.has("Free" + stateWord)) {
      handle.invoke("Free" + stateWord, state.address);
      state.bytes.putLong(0, 0);
    }
  }

  private Transfer whole(FmuVariable variable) {
    return wholes.computeIfAbsent(variable.name(), name -> new Transfer(handle, List.of(variable)));
  }

  private Selection select(int[] elements) {
    for (int i = 0; i < selections.size(); i++) {
      if (selections.get(i).matches(elements)) {
        return selections.get(i);
      }
    }
    if (selections.size() == MAX_SELECTIONS) {
      selections.remove(0);
    }
    Selection selection = new Selection(handle, description.elements(), elements);
    selections.add(selection);
    return selection;
  }
}
