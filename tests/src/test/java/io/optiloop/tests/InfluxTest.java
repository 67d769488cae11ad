package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.influxdb.InfluxDB;
import org.influxdb.InfluxDBFactory;
import org.influxdb.InfluxDBIOException;
import org.influxdb.dto.Query;
import org.influxdb.dto.QueryResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Recording to a real InfluxDB on loopback, and to one that is not there. */
class InfluxTest {
  @TempDir Path scratch;

  private Process database(int port) throws IOException {
    Path config =
        Files.writeString(
            scratch.resolve("influxdb.conf"),
            """
            reporting-enabled = false
            reporting-disabled = true
            bind-address = "127.0.0.1:%d"
            [meta]
            dir = "%s/meta"
            [data]
            dir = "%2$s/data"
            wal-dir = "%2$s/wal"
            [monitor]
            store-enabled = false
            [http]
            bind-address = "127.0.0.1:%d"
            """
                .formatted(Relay.freePort(), scratch, port));
    return new ProcessBuilder(Tools.require("influxd").toString(), "-config", config.toString())
        .redirectErrorStream(true)
        .redirectOutput(scratch.resolve("influxd.log").toFile())
        .start();
  }

  private static void await(InfluxDB server) throws InterruptedException {
    for (int tries = 0; tries < 300; tries++) {
      try {
        server.ping();
        return;
      } catch (InfluxDBIOException e) {
        Thread.sleep(100);
      }
    }
  }

  @Test
  void everyRowArrivesWithTheUsersNamesAsText() throws Exception {
    int port = Relay.freePort();
    Process database = database(port);
    try (InfluxDB server = InfluxDBFactory.connect("http://127.0.0.1:" + port)) {
      await(server);
      Stored run =
          Cli.experiment(
              scratch,
              Tank.write(scratch),
              "record.influxdb={url: 'http://127.0.0.1:"
                  + port
                  + "', database: 'my \"db\"', measurement: 'a tank,x=1'}",
              "measurements={y: {}, 'y, late=1': {plant: y, model: y, delay: 10 s}}");
      QueryResult.Series stored =
          server
              .query(new Query("SELECT u, \"y, late=1\" FROM /^a tank,x/", "my \"db\""))
              .getResults()
              .get(0)
              .getSeries()
              .get(0);
      assertThat(stored.getValues().stream().mapToDouble(row -> (Double) row.get(1)).toArray())
          .containsExactly(run.column("u"));
      assertThat(
              stored.getValues().stream()
                  .mapToDouble(row -> row.get(2) == null ? Double.NaN : (Double) row.get(2))
                  .toArray())
          .containsExactly(run.column("y, late=1"));

      // Another program has given one of the fields another type.
      server.write("my \"db\"", "", InfluxDB.ConsistencyLevel.ONE, "tank u=\"open\"");
      Cli.command(
              "run",
              Tank.write(scratch),
              List.of(
                  "record.influxdb={url: 'http://127.0.0.1:" + port + "', database: 'my \"db\"'}"),
              "--out",
              scratch.resolve("conflict"))
          .ends(0, "has the field 'u' with another type");
      assertThat(
              server
                  .query(new Query("SELECT y FROM tank", "my \"db\""))
                  .getResults()
                  .get(0)
                  .getSeries()
                  .get(0)
                  .getValues())
          .hasSize(121);
    } finally {
      database.destroyForcibly().waitFor();
    }
  }

  @Test
  void aDatabaseThatIsDownOrDeafCostsOnlyAWarning() throws IOException {
    try (ServerSocket deaf = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      for (int port : List.of(Relay.freePort(), deaf.getLocalPort())) {
        Path out = scratch.resolve("out" + port);
        Cli.command(
                "run",
                Tank.write(scratch),
                List.of("record.influxdb.url=http://127.0.0.1:" + port),
                "--out",
                out)
            .ends(0, "121 rows did not reach InfluxDB");
        assertThat(new Stored(out).trajectory().rows()).isEqualTo(121);
      }
    }
  }
}
