package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.model.variables.BaseAnalogTypeNode;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The loop through a real OPC UA connection on loopback. */
class OpcUaTest {
  private static final String WRITE = "write: true, timeout: 30 s";

  @TempDir Path scratch;

  @Test
  void givesTheInProcessResultAndSurvivesDroppedConnections() throws IOException {
    String[] changes =
        Stream.concat(
                Stream.of(WilliamsOttoTest.NOISE),
                Stream.of("disturbances.FA.steps={200 min: 135, 251 min: 120}"))
            .toArray(String[]::new);
    Stored local = Cli.experiment(scratch, "williams-otto", changes);
    // The client is not told of the steps: it reads the feed from the server.
    List<String> client = new ArrayList<>(List.of(WilliamsOttoTest.NOISE));
    Path out = scratch.resolve("remote");
    try (Served served = new Served("williams-otto", 0, changes);
        Relay relay = new Relay(served.port)) {
      Set<Double> faults = ConcurrentHashMap.newKeySet();
      faults.addAll(List.of(1200.0, 9000.0));
      served.stepped =
          time -> {
            if (faults.remove(time)) {
              relay.cut();
            }
          };
      client.add(Served.plant(relay.port(), WRITE));
      Cli.command("run", "williams-otto", client, "--out", out).ends(0, "out of reach");
      assertThat(faults).isEmpty();
    }
    Stored remote = new Stored(out);
    for (String column : List.of("FB", "T", "FA", "XA", "XP")) {
      // The model's integrator is sized for the feeds that it is told of, so the last digits
      // differ.
      assertThat(remote.column(column))
          .as(column)
          .containsExactly(local.column(column), within(5e-2));
      assertThat(remote.column(column)[5]).isCloseTo(local.column(column)[5], within(1e-4));
    }
    assertThat(remote.summary().has("gap")).isFalse();
  }

  @Test
  void withTheSameExperimentOnBothSidesEveryDigitAgrees() {
    try (Served served = new Served("williams-otto", 0, "time.end=1 h")) {
      assertThat(
              Cli.experiment(
                      scratch, "williams-otto", Served.plant(served.port, WRITE), "time.end=1 h")
                  .text("trajectory.csv"))
          .isEqualTo(
              Cli.experiment(scratch, "williams-otto", "time.end=1 h").text("trajectory.csv"));
    }
  }

  @Test
  void aServedAnalyserIsLateOnceAndItsTagsDescribeThemselves() throws Exception {
    Path file =
        Tank.write(
            scratch, Tank.EXPERIMENT, Tank.PLANT.replace("Real u,", "Real u(unit = \"m3/h\"),"));
    String analyser = "measurements.y={delay: 10 s, every: 15 s}";
    try (Served served = new Served(file, 0, analyser)) {
      assertThat(
              Cli.experiment(
                      scratch, file, analyser, Served.plant(served.port, WRITE), "time.end=2 min")
                  .column("y"))
          .containsExactly(
              Cli.experiment(scratch, file, analyser, "time.end=2 min").column("y"), within(1e-9));
      OpcUaClient client = OpcUaClient.create("opc.tcp://127.0.0.1:" + served.port).connect();
      try {
        var input =
            (BaseAnalogTypeNode) client.getAddressSpace().getVariableNode(new NodeId(2, "u"));
        assertThat(input.readEuRange().getHigh()).isEqualTo(2);
        assertThat(input.readEngineeringUnits().getDisplayName().text()).isEqualTo("m3/h");
        assertThat(
                client
                    .getAddressSpace()
                    .getVariableNode(NodeIds.Server_ServerStatus_BuildInfo_ProductName)
                    .readValue()
                    .value()
                    .value())
            .isEqualTo("Optiloop virtual plant");
      } finally {
        client.disconnect();
      }
    }
  }

  @Test
  void holdsItsInputsWhileAValueIsBadAndNeverWritesOutsideTheBounds() {
    Path file = Tank.write(scratch);
    try (Served served =
        new Served(file, 0, "inputs.u.start=0", "measurements.y.gaps=[[15 s, 40 s]]")) {
      Stored run =
          Cli.experiment(
              scratch,
              file,
              Served.plant(served.port, WRITE),
              "inputs.u={min: 0.2, max: 0.8, start: 0}");
      assertThat(Arrays.copyOfRange(run.column("y"), 3, 8)).containsOnly(Double.NaN);
      assertThat(Arrays.copyOfRange(run.column("u"), 3, 8)).containsOnly(run.column("u")[3]);
      assertThat(served.written).allMatch(value -> value >= 0.2 && value <= 0.8);
      assertThat(served.written.get(served.written.size() - 1)).isCloseTo(0.8, within(1e-3));
    }
  }

  @Test
  void withoutLeaveToWriteItOnlyAdvises() {
    Path file = Tank.write(scratch);
    try (Served served = new Served(file, 200, "plant.start=steady", "inputs.u.start=1.6")) {
      Cli.command(
              "run",
              file,
              List.of(Served.plant(served.port, "timeout: 30 s"), "time.end=1 min"),
              "--out",
              scratch.resolve("out"))
          .ends(0, "nothing is written");
      Stored run = new Stored(scratch.resolve("out"));
      assertThat(served.written).isEmpty();
      assertThat(served.time()).isGreaterThan(55);
      assertThat(run.column("y")).containsOnly(new double[] {3.2}, within(1e-6));
      assertThat(run.column("position.u")).containsOnly(1.6);
      assertThat(run.summary().required("final-inputs").required("u").asDouble())
          .isBetween(1.0, 1.59);
    }
  }

  @Test
  void onePartOfAPlantMayBeOnAServer() throws IOException {
    Path file = Tank.write(scratch);
    Files.writeString(
        scratch.resolve("valve.mo"),
        "model Valve input Real level; output Real flow = -level; end Valve;");
    String parts =
        "plant={parts: {valve: {equations: valve.mo}, tank: %s}, connections: [tank.y ->"
            + " valve.level, valve.flow -> tank.d], step: 2.5 s}";
    try (Served served = new Served(file, 0)) {
      String tank =
          "{opcua: {url: 'opc.tcp://127.0.0.1:"
              + served.port
              + "', "
              + WRITE
              + ", inputs: [u, d], outputs: {y: 'nsu=urn:optiloop:plant;s=y'}}}";
      assertThat(Cli.experiment(scratch, file, parts.formatted(tank), "time.end=1 min").column("y"))
          .containsExactly(
              Cli.experiment(
                      scratch, file, parts.formatted("{equations: plant.mo}"), "time.end=1 min")
                  .column("y"),
              within(1e-9));
    }
  }

  @Test
  void troubleIsNamed() throws IOException {
    Path file = Tank.write(scratch);
    Function<String, Cli> run =
        plant -> Cli.command("run", file, List.of(plant), "--out", scratch.resolve("out"));
    run.apply(Served.plant(Relay.freePort(), WRITE)).ends(1, "no session with", "refused");
    try (Served served = new Served(file, 0);
        Relay relay = new Relay(served.port)) {
      run.apply(Served.plant(served.port, "write: false")).ends(2, "moves only on command");
      run.apply(Served.plant(served.port, WRITE + ", outputs: {y: 'ns=2;s=level'}"))
          .ends(2, "no node for 'y'");
      Cli.run("serve", file, "--port", served.port).ends(2, "cannot be opened");
      served.stepped =
          time -> {
            if (time == 20) {
              org.junit.jupiter.api.Assertions.assertDoesNotThrow(relay::close);
            }
          };
      run.apply(Served.plant(relay.port(), "write: true, patience: 1 s"))
          .ends(1, "plant actor", "out of reach for 1 s");
      assertThat(new Stored(scratch.resolve("out")).trajectory().rows()).isEqualTo(4);
    }
  }
}
