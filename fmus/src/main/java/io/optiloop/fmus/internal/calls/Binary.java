package io.optiloop.fmus.internal.calls;

import com.sun.jna.Function;
import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import io.optiloop.fmus.internal.archive.Platform;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An FMU's shared library. A function is looked up only when it is needed. */
public final class Binary implements AutoCloseable {
  private static final Pattern MISSING =
      Pattern.compile(
          "(?m)(?:^|: )([^\\s:]+): cannot open shared object|Library not loaded: (\\S+)");
  private static final Pattern VERSION = Pattern.compile("version `([^']+)' not found");

  private static final Pattern UNDEFINED =
      Pattern.compile("(?:undefined symbol: |ymbol not found[^'\\n]*'?)(\\w+)");

  // JNA never lets go of a class that it has mapped, so the copies are used again.
  private static final Queue<Class<?>> SPARE = new ConcurrentLinkedQueue<>();

  private final InstanceLog log;
  private final Map<String, String> symbols = new HashMap<>();
  private final List<NativeLibrary> beside = new ArrayList<>();
  private final Platform platform = Platform.current();
  private final boolean resident;
  private final NativeLibrary library;
  private @Nullable Class<?> mapped;

  /**
   * Loads the library where it lies.
   *
   * @param resident whether it stays loaded when it is closed
   * @throws BadInputException naming what this system lacks
   */
  public Binary(Path file, boolean resident, InstanceLog log) {
    this.resident = resident;
    this.log = log;
    if (Native.POINTER_SIZE != 8) {
      throw log.refusal("FMUs can be loaded only by a 64-bit Java.");
    }
    if (!platform.isWindows()) {
      // The JVM takes on the user's locale, in which an FMU's strtod may want decimal commas.
      int numeric = platform.isMac() ? 4 : 1;
      NativeLibrary.getProcess()
          .getFunction("setlocale")
          .invokePointer(new Object[] {numeric, "C"});
    }
    library = load(file, false, new HashSet<>());
  }

  /** Binds all symbols at first, since only that shows which ones the host is to bring. */
  private NativeLibrary load(Path file, boolean lazy, Set<String> tried) {
    try {
      return NativeLibrary.getInstance(file.toString(), options(lazy));
    } catch (UnsatisfiedLinkError e) {
      String report = String.valueOf(e.getMessage());
      Matcher undefined = UNDEFINED.matcher(report);
      if (undefined.find() && !lazy) {
        if (undefined.group(1).matches("_*Py.*")) {
          PythonRuntime.start(log);
        }
        return load(file, true, tried);
      }
      Matcher missing = MISSING.matcher(report);
      String name = missing.find() ? Objects.toString(missing.group(1), missing.group(2)) : "";
      name = name.substring(name.lastIndexOf('/') + 1);
      if (!name.isEmpty() && Files.exists(file.resolveSibling(name)) && tried.add(name)) {
        Path sibling = file.resolveSibling(name);
        beside.add(load(platform.isMac() ? sibling : ElfStub.write(sibling, log), true, tried));
        return load(file, lazy, tried);
      }
      beside.forEach(NativeLibrary::close);
      throw log.refusal(explain(report, Files.exists(file.resolveSibling(name)) ? "" : name));
    }
  }

  private Map<String, Object> options(boolean lazy) {
    Map<String, Object> options = new HashMap<>();
    FunctionMapper mapper = (unused, method) -> symbols.get(method.getName());
    options.put(Library.OPTION_FUNCTION_MAPPER, mapper);
    if (!platform.isWindows()) {
      // RTLD_LOCAL, so that two FMUs do not bind to each other's symbols, and RTLD_NODELETE.
      int local = platform.isMac() ? 4 : 0;
      int kept = !resident ? 0 : platform.isMac() ? 0x80 : 0x1000;
      options.put(Library.OPTION_OPEN_FLAGS, (lazy ? 1 : 2) | local | kept);
    }
    return options;
  }

  private static String explain(String report, String missing) {
    Matcher version = VERSION.matcher(report);
    if (version.find()) {
      return "its binary needs "
          + version.group(1)
          + ", which this system's libraries lack. Use a newer system, or export it on this one.";
    }
    if (!missing.isEmpty()) {
      return "its binary needs the system library "
          + missing
          + ", which is not installed. Install it, or export the FMU with it included.";
    }
    List<String> lines = report.lines().toList();
    return "its binary cannot be loaded: " + lines.get(Math.min(1, lines.size() - 1));
  }

  boolean has(String name) {
    try {
      library.getFunction(name);
      return true;
    } catch (UnsatisfiedLinkError e) {
      return false;
    }
  }

  Function function(String name) {
    try {
      return library.getFunction(name);
    } catch (UnsatisfiedLinkError e) {
      throw log.refusal("its binary does not export " + name + ". Export the FMU again.");
    }
  }

  /**
   * Maps the methods of {@link FastCalls} to these symbols.
   *
   * @param filler stands in for those that are missing, which must then not be called
   */
  FastCalls map(Map<String, String> wanted, String filler) {
    for (var method : FastCalls.class.getMethods()) {
      String symbol = wanted.getOrDefault(method.getName(), filler);
      symbols.put(method.getName(), has(symbol) ? symbol : filler);
    }
    try (InputStream code = Binary.class.getResourceAsStream("MappedCalls.class")) {
      Class<?> copy = SPARE.poll();
      if (copy == null) {
        byte[] bytes = Objects.requireNonNull(code).readAllBytes();
        copy = MethodHandles.lookup().defineHiddenClass(bytes, true).lookupClass();
      }
      Native.register(copy, library);
      mapped = copy;
      return (FastCalls) copy.getDeclaredConstructor().newInstance();
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    if (mapped != null) {
      Native.unregister(mapped);
      SPARE.add(mapped);
      mapped = null;
    }
    library.close();
    beside.forEach(NativeLibrary::close);
  }
}
