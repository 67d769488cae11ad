package io.optiloop.fmus.internal.toolchain;

import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.archive.TempFolder;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Other programs on this machine. */
public final class Programs {
  private static final int MAX_OUTPUT_BYTES = 100_000;

  /** How a program ended, with the beginning of what it wrote. */
  public record Exit(boolean succeeded, String output) {}

  private Programs() {}

  /** Every program of this name on the PATH, in order; a path stands for itself. Runs nothing. */
  public static List<Path> find(String name) {
    String file = Platform.current().isWindows() && !name.endsWith(".exe") ? name + ".exe" : name;
    boolean bare = !name.contains("/") && !name.contains(File.separator);
    Stream<String> folders =
        bare
            ? Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .filter(folder -> !folder.isEmpty())
            : Stream.of("");
    return folders
        .map(folder -> folder.isEmpty() ? new File(file) : new File(folder, file))
        .filter(program -> program.isFile() && program.canExecute())
        .map(program -> program.toPath().toAbsolutePath())
        .toList();
  }

  /** Runs a command in a folder, and ends it at the time limit. */
  public static Exit run(List<String> command, Path folder, Duration limit) {
    try (TempFolder scratch = TempFolder.create()) {
      Path output = scratch.path().resolve("output");
      Process process =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(output.toFile())
              .start();
      try {
        process.getOutputStream().close();
        if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
          return new Exit(false, "It did not end within " + limit.toSeconds() + " s.");
        }
      } finally {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
      }
      try (InputStream in = Files.newInputStream(output)) {
        return new Exit(
            process.exitValue() == 0,
            new String(in.readNBytes(MAX_OUTPUT_BYTES), StandardCharsets.UTF_8));
      }
    } catch (IOException e) {
      return new Exit(false, String.valueOf(e.getMessage()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return new Exit(false, "It was interrupted.");
    }
  }
}
