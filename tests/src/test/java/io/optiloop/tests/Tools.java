package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Programs outside the JVM that tests need. */
final class Tools {
  private Tools() {}

  /** Finds a program on the PATH. Without it a test is skipped, or fails under CI. */
  static Path require(String... names) {
    Optional<Path> found =
        Stream.of(names)
            .flatMap(
                name ->
                    Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .map(folder -> Path.of(folder, name)))
            .filter(Files::isExecutable)
            .findFirst();
    if ("true".equals(System.getenv("CI"))) {
      assertThat(found).as(names[0] + " on the PATH").isPresent();
    }
    Assumptions.assumeTrue(found.isPresent(), names[0] + " is not installed");
    return found.get();
  }

  /** Runs a command to its end in a folder. */
  static Cli run(Path folder, Map<String, String> environment, List<String> command)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile("optiloop-test", ".out");
    Path err = Files.createTempFile("optiloop-test", ".err");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().putAll(environment);
    Process process = builder.start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).as(command + " ends").isTrue();
      return new Cli(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  /** The document that headless Chromium makes of a page, with no network to ask. */
  static String draw(Path page, Path scratch) throws IOException, InterruptedException {
    return draw(page.toUri(), scratch);
  }

  /** Likewise of a page on loopback, which is given a moment to fetch its data. */
  static String draw(URI page, Path scratch) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                require("chromium", "chromium-browser", "google-chrome").toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + Files.createTempDirectory(scratch, "profile"),
                "--dump-dom",
                page.toString()));
    if (page.getScheme().equals("http")) {
      command.add(1, "--virtual-time-budget=900");
    }
    if ("root".equals(System.getProperty("user.name"))) {
      command.add(1, "--no-sandbox");
    }
    // Only what was drawn counts, not the data and code that it was drawn from.
    return run(scratch, Map.of(), command)
        .done()
        .out()
        .replaceAll("(?s)<script.*?</script>|<style.*?</style>", "");
  }
}
