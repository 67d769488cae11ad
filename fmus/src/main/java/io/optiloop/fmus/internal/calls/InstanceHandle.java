package io.optiloop.fmus.internal.calls;

import com.sun.jna.Callback;
import com.sun.jna.CallbackReference;
import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import io.optiloop.fmus.internal.description.Capabilities;
import io.optiloop.fmus.internal.description.ModelDescription;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A native instance of FMI 2 or 3: makes it, calls it, judges its statuses and frees it. */
final class InstanceHandle implements AutoCloseable {
  static final int DISCARD = 2;
  static final int ERROR = 3;
  private static final int FATAL = 4;
  private static final List<String> STATUSES =
      List.of("OK", "Warning", "Discard", "Error", "Fatal", "Pending");

  final boolean three;
  final InstanceLog log;
  final FastCalls fast;
  final long address;

  private final Binary binary;
  private final String version;
  private final String prefix;
  private final List<Object> retained =
      new ArrayList<>(); // FMUs keep pointers to what they are given
  private int worst;
  private boolean logging = true;

  /** Closes the binary when it is closed itself. */
  InstanceHandle(
      Binary binary, Path folder, ModelDescription description, boolean exchange, InstanceLog log) {
    this.binary = binary;
    this.log = log;
    three = description.version() == 3;
    version = three ? "fmi3" : "fmi2";
    Capabilities offered = description.capabilities(exchange);
    String maker =
        !three ? "Instantiate" : "Instantiate" + (exchange ? "ModelExchange" : "CoSimulation");
    // Sources that bring their own headers may put the identifier before each name.
    String named = offered.identifier() + "_" + version;
    prefix = !binary.has(version + maker) && binary.has(named + maker) ? named : version;
    Function instantiate = binary.function(prefix + maker);
    Map<String, String> symbols = new HashMap<>();
    symbols.put(three ? "get3" : "get2", prefix + (three ? "GetFloat64" : "GetReal"));
    symbols.put(three ? "set3" : "set2", prefix + (three ? "SetFloat64" : "SetReal"));
    symbols.put(three ? "step3" : "step2", prefix + "DoStep");
    symbols.put(three ? "derive3" : "derive2", prefix + "GetDirectionalDerivative");
    symbols.put("setTime", prefix + "SetTime");
    symbols.put("setStates", prefix + "SetContinuousStates");
    symbols.put("getRates", prefix + ratesFunction());
    symbols.put("getIndicators", prefix + "GetEventIndicators");
    symbols.put("completeStep", prefix + "CompletedIntegratorStep");
    fast = binary.map(symbols, prefix + maker);
    long name = retain(offered.identifier());
    long token = retain(description.token());
    Path resources = folder.resolve("resources");
    address =
        instantiate.invokeLong(
            three
                ? arguments3(name, token, resources, exchange, offered)
                : arguments2(name, token, resources, exchange));
    if (address == 0) {
      throw log.failure(version + maker + " gave no instance.");
    }
    List<String> statuses =
        description.logCategories().stream()
            .filter(each -> each.matches("logStatus(Warning|Discard|Error|Fatal)"))
            .toList();
    if (statuses.contains("logStatusError")) {
      setLogging(false, List.of());
      setLogging(true, statuses);
    }
  }

  /**
   * No categories stand for all. The status says nothing of the simulation, so it is passed over.
   */
  private void setLogging(boolean on, List<String> categories) {
    if (has("SetDebugLogging")) {
      NativeBuffer names = new NativeBuffer(8 * categories.size());
      retained.add(names);
      categories.forEach(category -> names.bytes.putLong(retain(category)));
      invoke(
          "SetDebugLogging",
          on ? 1 : 0,
          (long) categories.size(),
          categories.isEmpty() ? 0L : names.address);
    }
  }

  private Object[] arguments2(long name, long token, Path resources, boolean exchange) {
    NativeLibrary c = NativeLibrary.getInstance(com.sun.jna.Platform.C_LIBRARY_NAME);
    NativeBuffer callbacks = new NativeBuffer(40);
    retained.add(callbacks);
    callbacks.bytes.putLong(0, retain(new Loggers.Variadic(log)));
    callbacks.bytes.putLong(8, Pointer.nativeValue(c.getFunction("calloc")));
    callbacks.bytes.putLong(16, Pointer.nativeValue(c.getFunction("free")));
    long uri = retain(resources.toUri().toASCIIString().replaceFirst("/$", ""));
    return new Object[] {name, exchange ? 0 : 1, token, uri, callbacks.address, 0, 1};
  }

  private Object[] arguments3(
      long name, long token, Path resources, boolean exchange, Capabilities offered) {
    long path = retain(resources + File.separator);
    long logger = retain(new Loggers.Plain(log));
    int events = offered.eventMode() ? 1 : 0;
    int early = offered.mayReturnEarly() ? 1 : 0;
    return exchange
        ? new Object[] {name, token, path, 0, 1, 0L, logger}
        : new Object[] {name, token, path, 0, 1, events, early, 0L, 0L, 0L, logger, 0L};
  }

  private long retain(String text) {
    NativeBuffer block = NativeBuffer.of(text.getBytes(StandardCharsets.UTF_8));
    retained.add(block);
    return block.address;
  }

  private long retain(Callback callback) {
    retained.add(callback);
    return Pointer.nativeValue(CallbackReference.getFunctionPointer(callback));
  }

  String ratesFunction() {
    return three ? "GetContinuousStateDerivatives" : "GetDerivatives";
  }

  boolean has(String function) {
    return binary.has(prefix + function);
  }

  /** Refuses an FMU that lacks a function, as must be done before its fast form is called. */
  void require(String function) {
    binary.function(prefix + function);
  }

  /** Calls a function, named without its prefix, on this instance and gives its status. */
  int invoke(String function, Object... arguments) {
    Object[] all = new Object[arguments.length + 1];
    all[0] = address;
    System.arraycopy(arguments, 0, all, 1, arguments.length);
    return binary.function(prefix + function).invokeInt(all);
  }

  void call(String function, Object... arguments) {
    check(invoke(function, arguments), function);
  }

  void check(int status, String function) {
    if (status != 0 && status != 1) {
      worst = Math.max(worst, status < 0 ? FATAL : status);
      String word = status > 0 && status < STATUSES.size() ? STATUSES.get(status) : "" + status;
      throw new CallFailure(log.describe(version + function + " returned " + word + "."), status);
    }
    if (logging && log.isFlooded()) {
      logging = false;
      setLogging(false, List.of());
    }
  }

  /** Like {@link #check}, but false for a discard. */
  boolean accepts(int status, String function) {
    if (status != DISCARD) {
      check(status, function);
    }
    return status != DISCARD;
  }

  /** Reads a Boolean that a function has written. */
  boolean flag(NativeBuffer block, int offset) {
    return (three ? block.bytes.get(offset) : block.bytes.getInt(offset)) != 0;
  }

  /** Notes that a saved state has taken the place of one that failed. */
  void recover() {
    worst = 0;
  }

  boolean isHealthy() {
    return worst <= DISCARD;
  }

  @Override
  public void close() {
    // After a fatal status the standard allows no call at all.
    if (worst < FATAL && has("FreeInstance")) {
      invoke("FreeInstance");
    }
    binary.close();
    retained.clear();
  }
}
