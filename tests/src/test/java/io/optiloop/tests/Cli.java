package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.optiloop.orchestrator.internal.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** One command, run in this process as a user would type it. */
record Cli(int status, String out, String err) {
  /** The project's root; tests run in the module's folder. */
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  static Cli run(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.execute(
            new PrintWriter(out),
            new PrintWriter(err),
            Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    return new Cli(status, out.toString(), err.toString());
  }

  /** A command on an experiment, with a --set for each change. */
  static Cli command(String command, Object experiment, List<String> changes, Object... more) {
    return run(
        Stream.of(
                Stream.of(command, experiment),
                changes.stream().flatMap(change -> Stream.of("--set", change)),
                Stream.of(more))
            .flatMap(Function.identity())
            .toArray());
  }

  /** Runs an experiment into a new folder below the given one, and expects it to complete. */
  static Stored experiment(Path scratch, Object experiment, String... changes) {
    try {
      Path folder = Files.createTempDirectory(scratch, "run");
      command("run", experiment, List.of(changes), "--out", folder).done();
      return new Stored(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Expects status 0. */
  Cli done() {
    assertThat(status).as(err).isZero();
    return this;
  }

  /** Expects a status, and a message with these pieces and no stack trace. */
  Cli ends(int expected, String... pieces) {
    assertThat(status).as(out + err).isEqualTo(expected);
    assertThat(err).contains(pieces).doesNotContain("\tat ", "a fault in Optiloop");
    return this;
  }

  /** Standard output, read by Jackson. */
  JsonNode json() {
    return Stored.parse(done().out);
  }
}
