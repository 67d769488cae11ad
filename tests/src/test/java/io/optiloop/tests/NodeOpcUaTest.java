package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.run.Run;
import io.optiloop.orchestrator.internal.score.Result;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One loop against a stack that is not Milo. */
class NodeOpcUaTest {
  @Test
  void findsTheOptimumOfATankBehindNodeOpcua(@TempDir Path scratch) throws Exception {
    Path home = Cli.ROOT.resolve("tests/node-opcua");
    Assumptions.assumeTrue(
        Files.exists(home.resolve("node_modules")) || System.getenv("CI") != null,
        "run 'npm install' in " + home);
    int port = Relay.freePort();
    Path log = scratch.resolve("log");
    ProcessBuilder node =
        new ProcessBuilder(
            Tools.require("node").toString(),
            "tank.js",
            "" + port,
            scratch.resolve("pki").toString());
    try (Spawned server =
            new Spawned(
                node.directory(home.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start(),
                log);
        Setup setup =
            Played.setup(
                Tank.write(scratch),
                "time.end=never",
                "inputs.u.max-move=0.05",
                "measurements.y.noise=0.001",
                Served.plant(
                    port,
                    "write: true, speed: 25, timeout: 30 s, heartbeat: 'nsu=urn:tank;s=beat',"
                        + " inputs: {u: 'nsu=urn:tank;s=u'}, outputs: {y: 'nsu=urn:tank;s=y'}"));
        ActorRuntime actors = new ActorRuntime()) {
      server.awaitSaid("listening", 1);
      List<Double> intended = new CopyOnWriteArrayList<>();
      Result result =
          Run.play(
              setup,
              actors,
              Writer.nullWriter(),
              new Run.Options(
                  false,
                  entry -> intended.add(entry.intended()[0]),
                  () ->
                      intended.size() > 300
                          || (intended.size() > 20
                              && intended.stream()
                                  .skip(intended.size() - 5L)
                                  .allMatch(u -> Math.abs(u - 1) < 0.05))));
      assertThat(result.stopped()).as(result.summary().error()).isTrue();
      assertThat(intended).last().matches(u -> Math.abs(u - 1) < 0.05);
      double[] written =
          DoubleStream.concat(
                  DoubleStream.of(0.5),
                  server
                      .said()
                      .lines()
                      .filter(line -> line.startsWith("u "))
                      .mapToDouble(line -> Double.parseDouble(line.substring(2))))
              .toArray();
      assertThat(
              IntStream.range(1, written.length)
                  .mapToDouble(k -> Math.abs(written[k] - written[k - 1])))
          .hasSizeGreaterThan(8)
          .allMatch(move -> move <= 0.05);
    }
  }
}
