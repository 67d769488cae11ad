package io.optiloop.fmus.internal.calls;

import com.sun.jna.Library;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.toolchain.Programs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The Python that a PythonFMU expects its host to be. It is started here, and never stopped, so
 * that closing one instance does not take it from the others.
 */
final class PythonRuntime {
  private static final String CHOICE = "OPTILOOP_PYTHON";
  private static final String QUERY =
      """
      import os, sys, sysconfig
      get = lambda name: sysconfig.get_config_var(name) or ''
      print(sys.executable)
      for folder in (get('LIBDIR'), get('PYTHONFRAMEWORKPREFIX'), os.path.join(sys.base_prefix, 'lib')):
          for name in (get('INSTSONAME'), get('LDLIBRARY'), 'libpython%d.%d.so' % sys.version_info[:2]):
              print(os.path.join(folder, name))
      """;

  private static @Nullable NativeLibrary loaded;

  private PythonRuntime() {}

  /** Takes the Python that the user has named, or the first on the PATH with a shared library. */
  static synchronized void start(InstanceLog log) {
    String chosen = System.getenv(CHOICE);
    for (Path program : Programs.find(chosen == null ? "python3" : chosen)) {
      if (loaded == null) {
        loaded = load(program);
      }
    }
    if (loaded == null) {
      throw log.refusal(
          "its binary needs Python with its shared library, and %s has none. Install one (on Debian, libpython3-dev), or set %s to the program of another Python."
              .formatted(chosen == null ? "the PATH" : "'" + chosen + "'", CHOICE));
    }
  }

  private static @Nullable NativeLibrary load(Path program) {
    Programs.Exit answer =
        Programs.run(
            List.of(program.toString(), "-c", QUERY),
            program.resolveSibling(""),
            Duration.ofSeconds(30));
    List<String> lines = answer.output().lines().filter(line -> line.startsWith("/")).toList();
    Optional<String> file =
        lines.stream()
            .skip(1)
            .filter(name -> !name.endsWith(".a") && Files.isRegularFile(Path.of(name)))
            .findFirst();
    if (!answer.succeeded() || file.isEmpty()) {
      return null;
    }
    try {
      int global = Platform.current().isMac() ? 8 : 0x100;
      NativeLibrary python =
          NativeLibrary.getInstance(file.get(), Map.of(Library.OPTION_OPEN_FLAGS, 2 | global));
      if (python.getFunction("Py_IsInitialized").invokeInt(new Object[0]) == 0) {
        // By its program it finds its own packages, and those of a virtual environment.
        Pointer name =
            python.getFunction("Py_DecodeLocale").invokePointer(new Object[] {lines.get(0), 0L});
        python.getFunction("Py_SetProgramName").invokeVoid(new Object[] {name});
        python.getFunction("Py_InitializeEx").invokeVoid(new Object[] {0});
        python.getFunction("PyEval_SaveThread").invokeVoid(new Object[0]);
      }
      return python;
    } catch (UnsatisfiedLinkError e) {
      return null;
    }
  }
}
