package io.optiloop.fmus.internal.archive;

import java.util.List;
import java.util.Locale;

/** The system that this process runs on, in the terms of an FMU's binaries folder. */
public record Platform(String system, String processor) {
  public static Platform current() {
    String system = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
    String processor = System.getProperty("os.arch", "");
    return new Platform(
        system.startsWith("win") ? "windows" : system.startsWith("mac") ? "darwin" : system,
        processor.equals("amd64") ? "x86_64" : processor);
  }

  public boolean isWindows() {
    return system.equals("windows");
  }

  public boolean isMac() {
    return system.equals("darwin");
  }

  /** The folders whose binaries can run here; the one that this FMI version names is first. */
  public List<String> folders(int version) {
    String tuple = processor + "-" + system;
    String old = (isWindows() ? "win" : system) + "64";
    // The old names mean Intel, except that a macOS binary may be universal.
    if (!processor.equals("x86_64") && !isMac()) {
      return List.of(tuple);
    }
    return version < 3 ? List.of(old, tuple) : List.of(tuple, old);
  }

  public String extension() {
    return isWindows() ? ".dll" : isMac() ? ".dylib" : ".so";
  }
}
