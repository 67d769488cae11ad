package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A month on a plant whose tags, operators and server misbehave at random, with three kills. */
@Tag("long")
class SoakTest {
  private static final int DAY = 720;
  private static final List<String> READ =
      List.of(
          "Y", "Z", "D", "A.SP", "A.PV", "B.SP", "A.MODE", "B.MODE", "ENABLE", "PRICE", "A.HIGH");

  @TempDir Path scratch;

  private static void misbehave(Dcs plant, SplittableRandom random, int sample) {
    for (String name : READ) {
      Dcs.Tag tag = plant.tag(name);
      long spoilt =
          random.nextBoolean()
              ? StatusCodes.Bad_NoCommunication
              : StatusCodes.Uncertain_LastUsableValue;
      tag.status = random.nextDouble() < (tag.status == 0 ? 0.002 : 0.8) ? spoilt : 0;
    }
    for (String name : List.of("Y", "Z")) {
      plant.tag(name).shown =
          random.nextDouble() < 0.002
              ? -9999
              : plant.tag(name).value + 0.01 * random.nextGaussian();
    }
    for (String name : List.of("A.MODE", "B.MODE", "ENABLE")) {
      Dcs.Tag tag = plant.tag(name);
      tag.value = random.nextDouble() < (tag.value == 1 ? 0.002 : 0.03) ? 1 - tag.value : tag.value;
    }
    for (String name : List.of("A.SP", "B.SP")) {
      Dcs.Tag tag = plant.tag(name);
      tag.answer =
          random.nextDouble() < (tag.answer == 0 ? 0.01 : 0.5)
              ? StatusCodes.Bad_UserAccessDenied
              : 0;
      tag.value =
          random.nextDouble() < (tag.value > 2 ? 0.05 : 0.001) ? random.nextDouble(2.3) : tag.value;
    }
    plant.tag("A.PV").value =
        plant.tag("A.MODE").value == 0 && random.nextDouble() < 0.05
            ? random.nextDouble(2)
            : plant.tag("A.PV").value;
    plant.tag("D").value = 1 + 0.2 * Math.sin(2 * Math.PI * sample / DAY);
  }

  /** What the process holds after a full collection. */
  private long liveBytes(Spawned run) throws Exception {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    List<String> lines =
        Tools.run(scratch, Map.of(), List.of(jcmd, "" + run.process().pid(), "GC.class_histogram"))
            .done()
            .out()
            .strip()
            .lines()
            .toList();
    return Long.parseLong(lines.get(lines.size() - 1).replaceFirst(".*\\s", ""));
  }

  /**
   * The first speed has the client step the plant; the second lets the plant run on while either
   * side is down.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0, 4800})
  void thirtyDays(double speed) throws Exception {
    Dcs plant = new Dcs(speed);
    SplittableRandom random = new SplittableRandom(16);
    plant.limited = speed == 0;
    plant.script = sample -> misbehave(plant, random, sample);
    Stored out = new Stored(scratch.resolve("out"));
    List<String> kept = new ArrayList<>();
    List<Long> memory = new ArrayList<>();
    try (DcsServer server = new DcsServer(plant)) {
      Object[] command = {
        "run",
        Dcs.experiment(scratch, server.port),
        "--out",
        out.folder(),
        "--resume",
        "--set",
        "time.end=never",
        "--set",
        "plant.opcua.speed=" + Math.max(1, speed),
        "--set",
        "measurements={y: {noise: 0.01}, z: {noise: 0.01}}"
      };
      int day = 0;
      for (int last : new int[] {3, 7, 12, 30}) {
        try (Spawned run = Spawned.start(scratch, command)) {
          while (day < last) {
            int end = ++day * DAY;
            run.await("day " + day, () -> plant.sample() >= end);
            if (day % 4 == 2) {
              server.close();
              server.start(day % 8 == 2);
            } else if (day > 12 && day % 4 == 1) {
              memory.add(liveBytes(run));
            }
          }
          if (day == 30) {
            run.signal("TERM");
            run.ended();
          }
        }
        String rows = out.text("trajectory.csv");
        kept.add(rows.substring(0, rows.lastIndexOf('\n') + 1));
      }
    }
    double[] times = out.column("time");
    double[] profit =
        Arrays.stream(out.column("objective")).filter(Double::isFinite).sorted().toArray();
    System.out.printf(
        "speed %s: %s rows, %s writes, %s events, median profit %.3f, live bytes %s%n",
        speed,
        times.length,
        plant.samplesOf("A.SP").size() + plant.samplesOf("B.SP").size(),
        out.events().size(),
        profit[profit.length / 2],
        memory);
    assertThat(plant.offences).isEmpty();
    assertThat(kept).allMatch(out.text("trajectory.csv")::startsWith);
    assertThat(times).isSorted().doesNotHaveDuplicates();
    assertThat(out.summary().required("samples").asInt()).isEqualTo(times.length);
    assertThat(out.events()).filteredOn(event -> event.endsWith("resumed")).hasSize(3);
    assertThat(profit[profit.length / 2]).isCloseTo(7.0 / 3, within(0.1));
    assertThat((double) Collections.max(memory)).isLessThan(1.25 * memory.get(0));
  }
}
