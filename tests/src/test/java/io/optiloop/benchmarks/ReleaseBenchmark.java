package io.optiloop.benchmarks;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** This checkout beside release 1.0, which is built from the history. They take turns. */
final class ReleaseBenchmark {
  private static final String RELEASE = "3c3ee7a";
  private static final int TURNS = 2;
  private static final String SECONDS = "10";

  /** What each version's launcher gives a long run. */
  private static final String RELEASED_OPTIONS = "-XX:+UseSerialGC -Xms64m";

  private static final String OPTIONS =
      RELEASED_OPTIONS + " -XX:LoopMaxUnroll=4 -XX:InlineSmallCode=1000";

  private final Path release = Path.of("target", RELEASE).toAbsolutePath();
  private final Path scratch;

  private ReleaseBenchmark(Path scratch) {
    this.scratch = scratch;
  }

  static void run(Path scratch) throws IOException, InterruptedException {
    ReleaseBenchmark benchmark = new ReleaseBenchmark(scratch);
    benchmark.build();
    benchmark.compare();
  }

  private void build() throws IOException, InterruptedException {
    if (!Files.exists(release.resolve("tests/target/classpath"))) {
      output(
          List.of(
              "sh",
              "-ec",
              "git -C .. archive "
                  + RELEASE
                  + " | tar xC \"$0\"; cd \"$0\"; mvn -B -q -Dquick -DskipTests package"
                  + " dependency:build-classpath -Dmdep.outputFile=target/classpath",
              Files.createDirectories(release).toString()));
    }
  }

  private void compare() throws IOException, InterruptedException {
    warm("Williams-Otto", Workloads.noisyReactor(), "estimator", "controller", WarmRun.SAMPLE);
    warm("with dme", Workloads.noisyReactor("adaptation=dme"), "estimator", "controller");
    warm(
        "20 moves, path",
        Workloads.noisyReactor("controller.moves=20", "controller.path=true"),
        "controller");
    warm(
        "20 moves, limit reached",
        Workloads.noisyReactor(
            "controller.moves=20", "controller.path=true", "constraints=[XG <= 0.3]"),
        "controller");
    warm("200 states", List.of(Chain.write(200, scratch).toString()), WarmRun.SAMPLE);
    warm("Model Exchange", Workloads.exchangeModel(scratch), WarmRun.SAMPLE);
    warm("12 inputs, 20 outputs", Workloads.manyInputs(scratch), "modifier-estimator");
    for (String example : List.of("splitter-3", "williams-otto")) {
      double[] best = {Double.MAX_VALUE, Double.MAX_VALUE};
      for (int turn = 0; turn < (example.equals("splitter-3") ? 2 : 8) * TURNS; turn++) {
        Path home = turn % 2 == 0 ? release : Path.of("..");
        best[turn % 2] =
            Math.min(best[turn % 2], Launch.once(home, "", scratch, "run", example).seconds());
      }
      print("run " + example, best[0], best[1]);
    }
    Benchmarks.print(
        "1,000 states in a heap of 384 MB",
        "%s",
        Launch.best(1, "-Xmx384m", scratch, "run", Chain.write(1000, scratch).toString()));
  }

  private void warm(String label, List<String> experiment, String... phases)
      throws IOException, InterruptedException {
    String own = System.getProperty("java.class.path");
    String old =
        String.join(
            File.pathSeparator,
            release.resolve("tests/target/test-classes").toString(),
            Files.readString(release.resolve("tests/target/classpath")),
            "target/test-classes");
    Map<String, Double> before = new HashMap<>();
    Map<String, Double> now = new HashMap<>();
    for (int turn = 0; turn < TURNS; turn++) {
      time(RELEASED_OPTIONS, old, WarmRun.Released.class, experiment, before);
      time(OPTIONS, own, WarmRun.class, experiment, now);
    }
    for (String phase : phases) {
      print(label + ": " + phase, before.get(phase), now.get(phase));
    }
  }

  /** Keeps each phase's least time. */
  private static void time(
      String options,
      String classPath,
      Class<?> main,
      List<String> experiment,
      Map<String, Double> least)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(List.of(options.split(" ")));
    command.addAll(List.of("-cp", classPath, main.getName(), SECONDS));
    command.addAll(experiment);
    output(command).stream()
        .map(line -> line.split(" "))
        .forEach(words -> least.merge(words[0], Double.valueOf(words[1]), Math::min));
  }

  private static List<String> output(List<String> command)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    List<String> lines = process.inputReader().lines().toList();
    if (process.waitFor() != 0) {
      throw new IllegalStateException(command + " failed: " + lines);
    }
    return lines;
  }

  private static void print(String label, double before, double now) {
    Benchmarks.print(
        label,
        "%.3f ms in release 1.0, %.3f now: %.2f times as fast",
        1e3 * before,
        1e3 * now,
        before / now);
  }
}
