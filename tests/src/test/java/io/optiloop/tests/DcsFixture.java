package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * Gives each test a fresh plant behind a server that the client steps, and holds it to the rules of
 * writing.
 */
abstract class DcsFixture {
  static DcsServer server;

  @TempDir Path scratch;
  Dcs plant;
  Path experiment;

  @BeforeAll
  static void startServer() {
    server = new DcsServer(new Dcs(0));
  }

  @AfterAll
  static void stopServer() {
    server.close();
  }

  @BeforeEach
  void replacePlant() throws IOException {
    plant = new Dcs(0);
    server.plant = plant;
    experiment = Dcs.experiment(scratch, server.port);
  }

  @AfterEach
  void noWriteWasOutOfTurn() {
    assertThat(plant.offences).isEmpty();
  }

  Stored run(String... changes) {
    return Cli.experiment(scratch, experiment, changes);
  }

  /** Gives a tag a status from one sample up to another. */
  void spoil(String tag, long status, int from, int to) {
    plant.script =
        plant.script.andThen(
            k ->
                plant.tag(tag).status =
                    k >= from && k < to ? status : k == to ? 0 : plant.tag(tag).status);
  }

  void at(int sample, Runnable change) {
    plant.script =
        plant.script.andThen(
            k -> {
              if (k == sample) {
                change.run();
              }
            });
  }

  /** The samples at which either set point was written. */
  List<Integer> moves() {
    return Stream.of("A.SP", "B.SP")
        .flatMap(tag -> plant.samplesOf(tag).stream())
        .distinct()
        .sorted()
        .toList();
  }

  void endsAt(double a, double b) {
    assertThat(new double[] {plant.tag("A.SP").value, plant.tag("B.SP").value})
        .containsExactly(new double[] {a, b}, within(0.03));
  }

  static List<Integer> samples(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }
}
