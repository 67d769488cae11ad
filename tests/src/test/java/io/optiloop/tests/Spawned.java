package io.optiloop.tests;

import static org.assertj.core.api.Assertions.fail;

import io.optiloop.control.AdaptationMethod;
import io.optiloop.orchestrator.internal.cli.Main;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A command in a JVM of its own, which a test may signal. Closing it kills it. */
record Spawned(Process process, Path log) implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** It works in a new folder below the given one. */
  static Spawned start(Path scratch, Object... arguments) throws IOException {
    return through(List.of(), scratch, arguments);
  }

  /** Likewise, as the arguments of another program. */
  static Spawned through(List<String> wrapper, Path scratch, Object... arguments)
      throws IOException {
    Path home = Files.createTempDirectory(scratch, "jvm");
    Files.writeString(
        Files.createDirectories(home.resolve("META-INF/services"))
            .resolve(AdaptationMethod.class.getName()),
        PacedMethod.class.getName());
    List<String> command = new ArrayList<>(wrapper);
    command.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:-UsePerfData",
            // A full collection then leaves no dead objects to be counted as live.
            "-XX:MarkSweepDeadRatio=0",
            "-Xmx256m",
            "-Djava.io.tmpdir=" + home,
            "-cp",
            home + File.pathSeparator + System.getProperty("java.class.path"),
            Main.class.getName()));
    Stream.of(arguments).map(String::valueOf).forEach(command::add);
    Path log = home.resolve("log");
    return new Spawned(
        new ProcessBuilder(command)
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start(),
        log);
  }

  String said() throws IOException {
    return Files.readString(log);
  }

  /** Waits until something holds, while this process lives. */
  void await(String what, Callable<Boolean> holds) throws Exception {
    long begun = System.nanoTime();
    for (boolean alive = true; !holds.call(); alive = process.isAlive()) {
      if (!alive || System.nanoTime() - begun > PATIENCE.toNanos()) {
        fail("Waited in vain for " + what + ". The process said:\n" + said());
      }
      Thread.sleep(50);
    }
  }

  /** Waits until it has said something so many times. */
  void awaitSaid(String text, int times) throws Exception {
    await("'" + text + "'", () -> said().split(Pattern.quote(text), -1).length > times);
  }

  /** Waits until a file has more than so many lines. */
  void awaitLines(Path file, long lines) throws Exception {
    await(lines + " lines in " + file, () -> lines(file) > lines);
  }

  static long lines(Path file) throws IOException {
    return Files.exists(file) ? Files.readString(file).chars().filter(c -> c == '\n').count() : 0;
  }

  void signal(String name) throws Exception {
    Tools.run(
            log.getParent(),
            Map.of(),
            List.of(Tools.require("sh").toString(), "-c", "kill -" + name + " " + process.pid()))
        .done();
  }

  /** Waits for its end. */
  Cli ended() throws Exception {
    await("its end", () -> !process.isAlive());
    return new Cli(process.exitValue(), "", said());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
