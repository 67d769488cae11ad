package io.optiloop.fmus.internal.calls;

import com.sun.jna.Callback;
import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import com.sun.jna.Structure;
import io.optiloop.fmus.internal.description.ModelDescription;
import java.lang.reflect.Field;
import java.nio.file.Path;
import org.javafmi.proxy.FmiProxy;
import org.jspecify.annotations.Nullable;

/**
 * Instantiates and initializes an FMI 1 FMU on JavaFMI's behalf. JavaFMI 2.24.3 passes the timeout
 * as an integer, which on Linux and macOS shifts the callbacks and crashes any FMU that uses them.
 * It also always declares a stop time, and takes a warning for a failure.
 */
final class Fmi1Initializer {
  /** The fmiCallbackFunctions structure. */
  @Structure.FieldOrder({"logger", "allocate", "free", "stepFinished"})
  public static final class Callbacks extends Structure implements Structure.ByValue {
    public @Nullable Callback logger;
    public @Nullable Pointer allocate;
    public @Nullable Pointer free;
    public @Nullable Pointer stepFinished;
  }

  private final Callbacks callbacks = new Callbacks();
  private final Function initialize;
  private final Pointer component;
  private final InstanceLog log;
  private @Nullable Function setLogging;

  Fmi1Initializer(
      FmiProxy proxy, Binary binary, Path root, ModelDescription description, InstanceLog log) {
    NativeLibrary c = NativeLibrary.getInstance(com.sun.jna.Platform.C_LIBRARY_NAME);
    callbacks.logger = new Loggers.Variadic(log);
    callbacks.allocate = c.getFunction("calloc");
    callbacks.free = c.getFunction("free");
    String name = description.capabilities(false).identifier();
    String uri = root.toUri().toASCIIString().replaceFirst("/$", "");
    Object[] arguments = {
      name, description.token(), uri, "application/x-fmu-sharedlibrary", 0.0, 0, 0, callbacks, 1
    };
    initialize = binary.function(name + "_fmiInitializeSlave");
    String logging = name + "_fmiSetDebugLogging";
    setLogging = binary.has(logging) ? binary.function(logging) : null;
    this.log = log;
    callbacks.setAutoRead(false);
    component = binary.function(name + "_fmiInstantiateSlave").invokePointer(arguments);
    if (component == null) {
      throw log.failure("fmiInstantiateSlave gave no instance.");
    }
    try {
      Field field = proxy.getClass().getDeclaredField("component");
      field.setAccessible(true);
      field.set(proxy, component);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this version of JavaFMI has no field 'component'", e);
    }
  }

  /** The stop time is NaN to declare none. */
  int initialize(double time, double stop) {
    boolean stops = !Double.isNaN(stop);
    return initialize.invokeInt(new Object[] {component, time, stops ? 1 : 0, stops ? stop : 0.0});
  }

  void limitLogging() {
    if (setLogging != null && log.isFlooded()) {
      setLogging.invokeInt(new Object[] {component, 0});
      setLogging = null;
    }
  }
}
