package io.optiloop.fmus.internal.isolation;

import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.BadInputException;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.net.StandardProtocolFamily;
import java.net.URISyntaxException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The process that hosts the instances of an FMU: starts it, keeps its output, times it and ends
 * it.
 */
final class ChildProcess {
  private static final long MIN_START_NANOS = Duration.ofSeconds(30).toNanos();
  private static final Pattern MARK = Pattern.compile("\u0001(\\d{1,9}) ");
  private static final long IDLE = Long.MIN_VALUE;
  private static final Pattern SIGNAL = Pattern.compile("^#\\s+(SIG[A-Z]+|EXCEPTION_\\w+)");
  private static final Map<Integer, String> SIGNALS =
      Map.of(4, "SIGILL", 6, "SIGABRT", 8, "SIGFPE", 9, "SIGKILL", 11, "SIGSEGV", 15, "SIGTERM");

  // One class of each library that the child needs.
  private static final List<String> LIBRARIES =
      List.of(
          ChildMain.class.getName(),
          BadInputException.class.getName(),
          "com.sun.jna.Native",
          "org.javafmi.proxy.FmuFile",
          "org.simpleframework.xml.Root");

  /** One instance's share of the process. */
  final class Slot {
    final int number;
    final InstanceLog log;
    private volatile long deadline = IDLE;
    private volatile boolean late;

    private Slot(int number, InstanceLog log) {
      this.number = number;
      this.log = log;
    }

    /** Kills the process unless {@link #rest} is called within this time. */
    void expect(long nanos) {
      deadline = System.nanoTime() + nanos;
    }

    void rest() {
      deadline = IDLE;
    }

    Path unpacked() {
      return ChildMain.unpacked(folder.path(), number);
    }

    /** Asks the process for a thread, and connects to it. */
    SocketChannel connect() throws IOException {
      synchronized (server) {
        expect(MIN_START_NANOS);
        process.getOutputStream().write(0);
        process.getOutputStream().flush();
        return server.accept();
      }
    }

    /** Waits a while for the process to end, and says how it did. */
    String end(Duration limit) {
      stop(Duration.ofSeconds(2));
      if (late || hung) {
        return "a call%s did not return within the time limit of %s, so its process was stopped. If it is only slow, raise the timeout."
            .formatted(
                late ? "" : " to another of its instances", Values.seconds(limit.toMillis() / 1e3));
      }
      int status = process.isAlive() ? 137 : process.exitValue();
      String name = signal != null ? signal : SIGNALS.get(status - 128);
      return name != null
          ? "its process crashed (" + name + ")."
          : "it ended its process, with exit status " + status + ".";
    }

    boolean isAlive() {
      return process.isAlive();
    }

    /** Ends the process, which is the only way to end a call. */
    void kill() {
      broken = true;
      close();
    }

    void release() {
      slots.remove(number);
      // The first folder is on the process's search path for libraries.
      if (number > 0) {
        TempFolder.remove(unpacked().resolveSibling(""));
      }
      closeIfRetired();
    }
  }

  private final TempFolder folder = TempFolder.create();
  private final Map<Integer, Slot> slots = new ConcurrentHashMap<>();
  private final ServerSocketChannel server;
  private final Process process;
  private final Thread reader;
  private int started;
  private boolean retired;
  private volatile boolean hung;
  private volatile boolean broken;
  private volatile @Nullable String signal;

  /** The binary is the FMU's entry that is to be loaded. */
  ChildProcess(String binary) throws IOException {
    ServerSocketChannel opened = null;
    try {
      opened = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
      server = opened.bind(UnixDomainSocketAddress.of(folder.path().resolve(ChildMain.SOCKET)));
      // The loader passes over a folder that was not there when the process began.
      Path binaries =
          Files.createDirectories(
              ChildMain.unpacked(folder.path(), 0).resolve(binary).resolveSibling(""));
      ProcessBuilder builder = new ProcessBuilder(command(folder.path())).redirectErrorStream(true);
      prepare(builder.environment(), binaries);
      process = builder.start();
    } catch (IOException e) {
      folder.close();
      if (opened != null) {
        opened.close();
      }
      throw e;
    }
    reader = daemon(this::readOutput, "fmu-output");
    daemon(this::watch, "fmu-watch");
    folder.beforeRemoval(() -> stop(Duration.ZERO));
  }

  /** What the child puts before the lines of an instance's log. */
  static String mark(int instance) {
    return (char) 1 + Integer.toString(instance) + " ";
  }

  synchronized Slot add(InstanceLog log) {
    Slot slot = new Slot(started++, log);
    slots.put(slot.number, slot);
    return slot;
  }

  /** How many instances it has had. */
  synchronized int started() {
    return started;
  }

  /** Whether it has crashed, or was killed. */
  boolean isBroken() {
    return broken || hung || (!process.isAlive() && !isRetired());
  }

  private synchronized boolean isRetired() {
    return retired;
  }

  boolean isAlive() {
    return process.isAlive();
  }

  /** Lets it end with its last instance. */
  void retire() {
    synchronized (this) {
      retired = true;
    }
    closeIfRetired();
  }

  private void closeIfRetired() {
    if (slots.isEmpty() && (isRetired() || !process.isAlive())) {
      close();
    }
  }

  /** Ends the process, and removes its folder. */
  void close() {
    folder.close();
  }

  private static List<String> command(Path folder) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:+UseSerialGC",
        "-XX:-UsePerfData",
        "-XX:-CreateCoredumpOnCrash",
        "-XX:ErrorFile=" + folder.resolve("crash.log"),
        "-Xms16m",
        "-Xmn8m",
        "-Xss16m",
        "-Dfile.encoding=UTF-8",
        "-Djava.io.tmpdir=" + folder,
        "-Djna.tmpdir=" + folder,
        "-Djava.util.prefs.userRoot=" + folder,
        "--add-opens=java.prefs/java.util.prefs=ALL-UNNAMED",
        "--enable-native-access=ALL-UNNAMED",
        "-cp",
        LIBRARIES.stream()
            .map(ChildProcess::home)
            .distinct()
            .collect(Collectors.joining(File.pathSeparator)),
        ChildMain.class.getName(),
        folder.toString());
  }

  private static String home(String className) {
    try {
      Class<?> type = Class.forName(className, false, ChildProcess.class.getClassLoader());
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    } catch (ClassNotFoundException | URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void prepare(Map<String, String> environment, Path binaries) {
    environment
        .keySet()
        .removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
    String all = environment.remove("LC_ALL");
    if (all != null) {
      environment.put("LC_CTYPE", all);
    }
    environment.put("LC_NUMERIC", "C");
    Platform platform = Platform.current();
    String search =
        platform.isWindows() ? "PATH" : platform.isMac() ? "DYLD_LIBRARY_PATH" : "LD_LIBRARY_PATH";
    environment.merge(search, binaries.toString(), (old, own) -> old + File.pathSeparator + own);
  }

  private static Thread daemon(Runnable work, String name) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  /** Gives the process time to end by itself, then kills it and whatever it has started. */
  private void stop(Duration grace) {
    List<ProcessHandle> descendants = process.descendants().toList();
    boolean interrupted = Thread.interrupted();
    try {
      if (!process.waitFor(interrupted ? 0 : grace.toMillis(), TimeUnit.MILLISECONDS)) {
        // Through the handle, since Process.destroy would close the output before it is read.
        process.toHandle().destroyForcibly();
        process.waitFor(5, TimeUnit.SECONDS);
      }
      descendants.forEach(ProcessHandle::destroyForcibly);
      reader.join(500);
    } catch (InterruptedException e) {
      process.destroyForcibly();
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void watch() {
    try {
      while (!process.waitFor(50, TimeUnit.MILLISECONDS)) {
        for (Slot slot : slots.values()) {
          long due = slot.deadline;
          if (due != IDLE && System.nanoTime() - due > 0) {
            slot.late = true;
            hung = true;
            stop(Duration.ZERO);
          }
        }
      }
    } catch (InterruptedException e) {
      stop(Duration.ZERO);
    }
    try {
      server.close();
    } catch (IOException e) {
      tell(String.valueOf(e.getMessage()));
    }
  }

  private void readOutput() {
    try (Reader output =
        new BufferedReader(
            new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8))) {
      StringBuilder line = new StringBuilder();
      for (int c = output.read(); c >= 0; c = output.read()) {
        if (c == '\n') {
          keep(line.toString());
          line.setLength(0);
        } else if (line.length() < 1000) {
          line.append((char) c);
        }
      }
      keep(line.toString());
    } catch (IOException e) {
      tell("(the rest of its output is lost)");
    }
  }

  /** Keeps the FMU's own lines, and of the JVM's crash report only the signal. */
  private void keep(String line) {
    Matcher crash = SIGNAL.matcher(line);
    Matcher marked = MARK.matcher(line);
    if (marked.find()) {
      tell(line.substring(0, marked.start()));
      Slot slot = slots.get(Integer.valueOf(marked.group(1)));
      if (slot != null) {
        slot.log.add(line.substring(marked.end()));
      }
    } else if (crash.find()) {
      signal = crash.group(1);
    } else if (signal == null && !line.equals("#") && !line.startsWith("# A fatal error")) {
      tell(line);
    }
  }

  /** What native code prints cannot be traced to one instance. */
  private void tell(String line) {
    slots.values().forEach(slot -> slot.log.add(line));
  }
}
