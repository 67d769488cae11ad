package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The live page of a plant behind a server, asked while the server keeps a sample waiting. */
@Tag("long")
class WatchedPlantTest extends DcsFixture {
  @Test
  void itShowsWhoHasEachInputAndWhyTheLoopHolds() {
    int port = Relay.freePort();
    Map<Integer, JsonNode> seen = new ConcurrentHashMap<>();
    at(3, () -> plant.tag("A.HIGH").value = 1.25);
    at(3, () -> plant.tag("B.MODE").value = 0);
    spoil("Z", StatusCodes.Bad_SensorFailure, 10, 13);
    at(16, () -> plant.tag("ENABLE").value = 0);
    List.of(8, 12, 19).forEach(k -> at(k, () -> seen.put(k, WatchTest.state(port, "recent"))));
    Cli.run(
            "run",
            experiment,
            "--set",
            "time.end=40 min",
            "--watch",
            port,
            "--out",
            scratch.resolve("out"))
        .done();

    assertThat(seen.get(8).at("/state/text").asText()).isEqualTo("Controlling");
    assertThat(WatchTest.row(seen.get(8), 0, 0)).endsWith("1.25");
    assertThat(WatchTest.row(seen.get(8), 0, 1)).startsWith("b", "manual");
    assertThat(seen.get(12).at("/state/text").asText()).isEqualTo("Held");
    assertThat(seen.get(12).at("/reason").asText()).contains("z: It has no good reading");
    assertThat(WatchTest.row(seen.get(12), 1, 1)).startsWith("z", "missing");
    assertThat(seen.get(19).at("/state/text").asText()).isEqualTo("Advising");
    assertThat(WatchTest.row(seen.get(19), 0, 0)).startsWith("a", "off");
    assertThat(seen.get(19).required("clock").asBoolean()).isTrue();
  }
}
