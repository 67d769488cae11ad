package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.record.RunMonitor;
import io.optiloop.orchestrator.internal.run.Run;
import io.optiloop.orchestrator.internal.web.WatchServer;
import io.optiloop.orchestrator.internal.web.WatchedRun;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.assertj.core.api.ThrowingConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

/** The live page, asked while the run stands still at a sample. */
class WatchTest {
  @TempDir Path scratch;

  /** The whole answer to a request, as it came. */
  static String ask(int port, String request, String host) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      String text = request + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write(text.getBytes(StandardCharsets.UTF_8));
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static JsonNode state(int port, String range) {
    String answer = ask(port, "GET /state?range=" + range + "&have=-1", "localhost:" + port);
    return Stored.parse(answer.substring(answer.indexOf("\r\n\r\n")));
  }

  /** The texts of one row of a table. */
  static List<String> row(JsonNode state, int panel, int row) {
    return state.requiredAt("/panels/" + panel + "/rows/" + row).findValuesAsText("text");
  }

  /** Looks at the page after a sample, stops the run there, and returns what the page ends with. */
  private JsonNode watch(long step, ThrowingConsumer<URI> look, String... changes) {
    ExperimentFile file =
        ExperimentFile.open(Tank.write(scratch).toString()).with(List.of(changes));
    AtomicBoolean looked = new AtomicBoolean();
    try (WatchServer server = new WatchServer(0);
        ActorRuntime actors = new ActorRuntime();
        Setup setup = Setup.of(file, RemoteSource::new, warning -> {})) {
      URI url = URI.create(server.url());
      WatchedRun watched = server.show(setup);
      assertThat(state(url.getPort(), "whole").at("/state/text").asText()).isEqualTo("Starting");
      AtomicReference<Throwable> failure = new AtomicReference<>();
      RunMonitor monitor =
          (entry, history) -> {
            watched.sample(entry, history);
            if (entry.step() == step) {
              failure.set(catchThrowable(() -> look.accept(url)));
              looked.set(true);
            }
          };
      Run.Options options = new Run.Options(false, entry -> {}, looked::get, monitor);
      watched.end(Run.play(setup, actors, Writer.nullWriter(), options));
      if (failure.get() instanceof TestAbortedException skipped) {
        throw skipped;
      }
      assertThat(failure.get()).isNull();
      assertThat(looked).isTrue();
      return state(url.getPort(), "whole");
    }
  }

  @Test
  void aBrowserDrawsTheRunAndAUsersTextStaysText() {
    JsonNode end =
        watch(
            30,
            url ->
                assertThat(Tools.draw(url, scratch))
                    .contains("data-drawn=\"true\"")
                    .containsSubsequence(
                        "Controlling",
                        "Sample 31",
                        "&lt;i&gt;EUR",
                        "1 broken",
                        "Inputs",
                        "auto",
                        "class=\"gauge\"",
                        "Measurements",
                        "good",
                        "&lt;b&gt;x",
                        "set aside",
                        "y &gt;= 100",
                        "broken",
                        "Events",
                        "outside the valid range",
                        "Trends",
                        "<canvas")
                    .doesNotContain("<i>", "<b>x"),
            "measurements={y: {}, '<b>x': {plant: y, model: y, valid: [-2, -1]}}",
            "objective.unit=<i>EUR",
            "constraints=[y >= 100]");
    assertThat(end.at("/state/text").asText()).isEqualTo("Stopped");
  }

  @Test
  void aRunWithoutEndKeepsABoundedTrendOfAllOfIt() {
    watch(
        1500,
        url -> {
          JsonNode whole = state(url.getPort(), "whole").requiredAt("/charts/0/x");
          assertThat(whole.size()).isBetween(600, 1201);
          assertThat(whole.get(0).asDouble()).isZero();
          assertThat(whole.get(whole.size() - 1).asDouble()).isEqualTo(1500 * 5 / 60.0);
          JsonNode recent = state(url.getPort(), "recent");
          assertThat(recent.requiredAt("/charts/0/x")).hasSize(300);
          // Without adaptation the loop rests at the model's optimum, where y = 1.
          assertThat(row(recent, 0, 0)).startsWith("u", "auto").endsWith("0", "", "2");
          assertThat(Double.parseDouble(row(recent, 0, 0).get(2))).isCloseTo(0.5, within(1e-3));
          assertThat(recent.at("/tiles/0/value").asDouble()).isCloseTo(0.75, within(1e-3));
        },
        "time.end=never",
        "adaptation=none",
        "estimator=bias");
  }

  @Test
  void aSteadyStateRunShowsEachSampleAndAnAnalyserIsNotMissingBetweenResults() {
    watch(
        7,
        url -> {
          JsonNode state = state(url.getPort(), "recent");
          assertThat(state.requiredAt("/charts/0/x")).hasSize(8);
          assertThat(row(state, 1, 0)).contains("good", "15 s old");
          assertThat(row(state, 1, 1)).contains("missing");
        },
        "controller={method: rto, settle: 1 min}",
        "measurements={y: {every: 20 s}, z: {plant: y, model: y, gaps: [{from: 10 s, to: 1 h}]}}");
  }

  @Test
  void batchesAreShownByWhatEachEarned() {
    watch(
        12,
        url -> {
          JsonNode state = state(url.getPort(), "recent");
          assertThat(state.requiredAt("/charts/0/x"))
              .extracting(JsonNode::asInt)
              .containsExactly(1, 2);
          assertThat(row(state, 2, 0)).contains("not due");
        },
        "time={sample: 5 s, end: 20 s, batches: 4}",
        "constraints=[y <= 3]");
  }

  @Test
  void itAnswersOnlyUnderItsOwnNameAndOnlyToReading() {
    try (WatchServer server = new WatchServer(0)) {
      int port = URI.create(server.url()).getPort();
      assertThat(server.url()).startsWith("http://127.0.0.1:");
      assertThat(ask(port, "GET /", "127.0.0.1:" + port))
          .startsWith("HTTP/1.1 200")
          .contains("default-src 'none'");
      for (String host :
          List.of("plant.example:" + port, "localhost.example", "127.0.0.1.example", "")) {
        assertThat(ask(port, "GET /state", host)).startsWith("HTTP/1.1 403");
      }
      assertThat(ask(port, "POST /state", "localhost")).startsWith("HTTP/1.1 405");
      assertThat(ask(port, "GET /../report/report.js", "localhost")).startsWith("HTTP/1.1 404");
      Cli.run("run", Tank.write(scratch), "--watch", port, "--out", scratch.resolve("out"))
          .ends(2, "cannot listen", "another port");
      assertThat(scratch.resolve("out")).doesNotExist();
    }
  }

  @Test
  void thePortMayBeLeftOutAndTheRowsAreThoseOfARunThatNobodyWatches() {
    Path out = scratch.resolve("out");
    Cli.run("run", "--watch", Tank.write(scratch), "--set", "time.end=1 min", "--out", out)
        .ends(0, "Watch it at http://127.0.0.1:");
    assertThat(new Stored(out).text("trajectory.csv"))
        .isEqualTo(
            Cli.experiment(scratch, Tank.write(scratch), "time.end=1 min").text("trajectory.csv"));
  }
}
