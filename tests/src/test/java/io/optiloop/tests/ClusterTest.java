package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.optiloop.models.BadInputException;
import io.optiloop.orchestrator.internal.cluster.Endpoint;
import io.optiloop.orchestrator.internal.cluster.NodeSettings;
import io.optiloop.orchestrator.internal.study.Sink;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Coordinators and workers on loopback. */
class ClusterTest {
  @TempDir Path scratch;

  private final String address = freeAddress();

  private static String freeAddress() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return "127.0.0.1:" + socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Spawned worker() throws IOException {
    return Spawned.start(
        scratch, "worker", "--join", address, "--threads", 1, "--lost-after", "4 s");
  }

  private Spawned coordinator(Path study, Path out) throws IOException {
    return Spawned.start(
        scratch,
        "study",
        study,
        "--out",
        out,
        "--listen",
        address,
        "--lost-after",
        "4 s",
        "--resume");
  }

  @Test
  @Tag("long")
  void theTableEqualsTheLocalOneThroughAKilledWorkerAFrozenOneAndAKilledCoordinator()
      throws Exception {
    Path brake = scratch.resolve("brake");
    Tank.write(scratch);
    Path study =
        Files.writeString(
            scratch.resolve("s.yaml"),
            """
            experiment: tank.yaml
            set: {time.end: 20 s, measurements.y.noise: 0.1, adaptation: {method: paced, brake: '%s', at: 4}}
            vary: {constants.price: [1, 2], plant.equations: [plant.mo, ../absent.mo]}
            seeds: 100
            """
                .formatted(brake));
    Stored local = new Stored(scratch.resolve("local"));
    try (Spawned alone = Spawned.start(scratch, "study", study, "--out", local.folder())) {
      alone.ended().done();
    }
    Files.createFile(brake);
    Stored shared = new Stored(scratch.resolve("shared"));
    Path journal = shared.folder().resolve("journal.jsonl");
    try (Spawned first = coordinator(study, shared.folder());
        Spawned killed = worker();
        Spawned frozen = worker()) {
      killed.awaitSaid("Received plant.mo", 1);
      frozen.awaitSaid("Received plant.mo", 1);
      first.awaitLines(journal, Spawned.lines(journal) + 2);
      killed.close();
      first.awaitSaid("is gone", 1);

      int joined = frozen.said().split("Joined", -1).length;
      frozen.signal("STOP");
      first.awaitSaid("is gone", 2);
      frozen.signal("CONT");
      frozen.awaitSaid("Joined", joined);
      first.awaitLines(journal, Spawned.lines(journal) + 1);

      first.close();
      assertThat(local.text("runs.csv"))
          .startsWith(shared.text("runs.csv"))
          .isNotEqualTo(shared.text("runs.csv"));
      try (Spawned second = coordinator(study, shared.folder())) {
        Files.delete(brake);
        second.ended().ends(0, "Resuming after");
      }
      assertThat(frozen.ended().done().err())
          .containsOnlyOnce("Received plant.mo")
          .contains("The study is complete");
    }
    assertThat(shared.text("runs.csv"))
        .isEqualTo(local.text("runs.csv"))
        .contains("no file 'absent.mo'");
    assertThat(
            shared
                .text("journal.jsonl")
                .lines()
                .skip(1)
                .map(line -> Stored.parse(line).required("run").asInt()))
        .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 400).boxed().toList());
    for (String run : local.folder().resolve("runs").toFile().list()) {
      for (String file : List.of("/trajectory.csv", "/experiment.yaml", "/sources/plant.mo")) {
        assertThat(shared.text("runs/" + run + file)).isEqualTo(local.text("runs/" + run + file));
      }
    }
  }

  @Test
  void onlyAWorkerWithTheCertificateGetsWorkAndFiles() throws Exception {
    Path right = scratch.resolve("right.p12");
    Path wrong = scratch.resolve("wrong.p12");
    Cli.run("certificate", right).done();
    Cli.run("certificate", wrong).done();
    Cli.run("certificate", right).ends(2, "exists already");
    // Both the model and each trajectory are larger than a message.
    Tank.write(scratch, Tank.EXPERIMENT, "// padding\n".repeat(30_000) + Tank.PLANT);
    Path study =
        Files.writeString(
            scratch.resolve("s.yaml"),
            "{experiment: tank.yaml, seeds: 2, set: {time.end: 3 h, adaptation: none,"
                + " estimator: bias, controller.every: 1 min, measurements.y.noise: 0.1}}");
    Stored shared = new Stored(scratch.resolve("shared"));
    try (Spawned coordinator =
        Spawned.start(
            scratch,
            "study",
            study,
            "--out",
            shared.folder(),
            "--listen",
            address,
            "--tls",
            right)) {
      coordinator.awaitSaid("Waiting for workers", 1);
      Cli.run("worker", "--join", address, "--tls", wrong).ends(2, "certificate is not trusted");
      Path trusting = trusting(wrong, right);
      Cli refused = Cli.run("worker", "--join", address, "--wait", "1 s", "--tls", trusting);
      assertThat(refused.ends(1, "--tls").err()).doesNotContain("Joined", "Received");
      assertThat(coordinator.said()).doesNotContain("joined");
      assertThat(shared.text("runs.csv")).hasLineCount(1);

      Cli.run("worker", "--join", address.replace("127.0.0.1", "localhost"), "--tls", right)
          .ends(0, "Received plant.mo", "2 runs were played");
      coordinator.ended().done();
    }
    Stored alone = Cli.experiment(scratch, shared.folder().resolve("runs/2"));
    assertThat(shared.text("runs/2/trajectory.csv"))
        .hasSizeGreaterThan(Sink.CHUNK)
        .isEqualTo(alone.text("trajectory.csv"));
  }

  @Test
  @Tag("long")
  void aWorkerWithoutAKeyIsNotLetIn() throws Exception {
    Path key = scratch.resolve("key.p12");
    Cli.run("certificate", key).done();
    Path study = Files.writeString(scratch.resolve("s.yaml"), "experiment: williams-otto");
    try (Spawned coordinator =
        Spawned.start(scratch, "study", study, "--listen", address, "--tls", key)) {
      coordinator.awaitSaid("Waiting for workers", 1);
      assertThat(Cli.run("worker", "--join", address, "--wait", "4 s").ends(1, "--tls").err())
          .doesNotContain("Joined", "Received");
      assertThat(coordinator.said()).doesNotContain("joined");
    }
  }

  /**
   * A stranger's key with the coordinator's public certificate, so that it is the coordinator who
   * refuses.
   */
  private Path trusting(Path own, Path other) throws Exception {
    char[] password = "optiloop".toCharArray();
    KeyStore store = KeyStore.getInstance(own.toFile(), password);
    store.setCertificateEntry(
        "other", KeyStore.getInstance(other.toFile(), password).getCertificate("optiloop"));
    Path file = scratch.resolve("trusting.p12");
    try (OutputStream out = Files.newOutputStream(file)) {
      store.store(out, password);
    }
    return file;
  }

  /** A link is only a value; making one opens no socket. */
  @Test
  void offLoopbackThereIsNoLinkWithoutAKey() throws Exception {
    Endpoint everywhere = new Endpoint("--listen", InetAddress.getByAddress(new byte[4]), 2552);
    assertThatThrownBy(() -> new NodeSettings(everywhere, null, Duration.ofSeconds(10)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("mutual TLS is required");
  }

  @Test
  void badAddressesAndKeysAreNamedBeforeAnyResultIsTouched() throws Exception {
    Path study = Files.writeString(scratch.resolve("s.yaml"), "experiment: williams-otto");
    Cli.run("worker", "--join", "2552").ends(2, "HOST:PORT");
    Cli.run("worker", "--join", address, "--tls", study).ends(2, "not a usable PKCS #12 key");
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Cli.run(
              "study",
              study,
              "--out",
              scratch.resolve("out"),
              "--listen",
              "127.0.0.1:" + taken.getLocalPort())
          .ends(2, "cannot listen here");
    }
    assertThat(scratch.resolve("out")).doesNotExist();
  }
}
