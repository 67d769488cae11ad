package io.optiloop.orchestrator.internal.links.influx;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.optiloop.experiments.internal.spec.RecordSpec;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The recorder against a server that answers as InfluxDB's versions and proxies do. */
class InfluxRecorderTest {
  private record Reply(int status, String body) {}

  private static final Reply STORED = new Reply(204, "");

  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final List<String> stored = new CopyOnWriteArrayList<>();
  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);

  InfluxRecorderTest() throws IOException {}

  @AfterEach
  void stop() {
    server.stop(0);
  }

  /** It has ten rows to send. */
  private InfluxRecorder recorder(
      String path, @Nullable String variable, Function<List<String>, Reply> script) {
    server.createContext(
        "/",
        exchange -> {
          List<String> lines =
              new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8)
                  .lines()
                  .toList();
          requests.add(
              exchange.getRequestURI() + " " + exchange.getRequestHeaders().get("Authorization"));
          Reply reply = script.apply(lines);
          stored.addAll(reply.equals(STORED) ? lines : List.of());
          byte[] body = reply.body.getBytes(StandardCharsets.UTF_8);
          exchange.sendResponseHeaders(reply.status, body.length == 0 ? -1 : body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    server.start();
    String url = "http://127.0.0.1:" + server.getAddress().getPort() + path;
    InfluxRecorder recorder =
        new InfluxRecorder(
            new RecordSpec.Influx(url, null, null, null, variable),
            "tank",
            List.of("time", "u", "elapsed"),
            warnings::add);
    IntStream.range(0, 10).forEach(k -> recorder.offer(new double[] {k, 1, 2}));
    return recorder;
  }

  @Test
  void aTokenIsSentToAUrlWithAPath() {
    recorder("/influx", "PATH", lines -> STORED).close();
    assertThat(requests)
        .containsOnly("/influx/write?db=optiloop [Token " + System.getenv("PATH") + "]");
    assertThat(stored).hasSize(10).allMatch(line -> line.contains("elapsed_=2.0,u=1.0"));
    assertThat(warnings).isEmpty();
  }

  @Test
  void aRefusedLoginIsToldAtOnceAndTheRowsWaitUntilItIsMended() {
    try (InfluxRecorder recorder =
        recorder(
            "",
            null,
            lines ->
                warnings.isEmpty() ? new Reply(401, "{\"message\":\"unauthorized\"}") : STORED)) {
      for (int tries = 0; tries < 3000 && warnings.isEmpty(); tries++) {
        LockSupport.parkNanos(10_000_000);
      }
      assertThat(warnings.get(0)).contains("answers 401 (unauthorized)", "password-variable");
      recorder.offer(new double[] {10, 1, 2});
    }
    assertThat(stored).hasSize(11);
    assertThat(warnings).hasSize(2).last().asString().contains("takes rows again");
  }

  @Test
  void aRequestThatIsTooLargeIsSplit() {
    recorder("/", null, lines -> lines.size() > 3 ? new Reply(413, "") : STORED).close();
    assertThat(stored).hasSize(10).doesNotHaveDuplicates();
    assertThat(warnings).isEmpty();
  }

  @Test
  void ofAPartialWriteOnlyTheDroppedRowsCountAsLost() {
    String partial = "{\"message\":\"partial write: points beyond retention policy dropped=1\"}";
    recorder("", null, lines -> new Reply(422, partial)).close();
    assertThat(warnings).last().asString().startsWith(requests.size() + " rows did not reach");
  }

  @Test
  void aLoginPageIsNotTakenForSuccess() {
    recorder("", null, lines -> new Reply(200, "<html>Sign in</html>")).close();
    assertThat(warnings).first().asString().contains("Check 'url'");
    assertThat(warnings).last().asString().startsWith("10 rows did not reach");
  }

  @Test
  void aFullQueueKeepsTheNewestRowsEvenWhileTheOldestAreBeingSent() {
    RowQueue queue = new RowQueue(3);
    IntStream.range(0, 3).forEach(k -> queue.add(new double[] {k}));
    RowQueue.Head sent = queue.head(2);
    queue.add(new double[] {3});
    queue.remove(sent);
    assertThat(queue.head(9).rows()).extracting(row -> row[0]).containsExactly(2.0, 3.0);
  }
}
