package io.optiloop.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Studies through the launcher: on cores, at length, and through one coordinator. */
final class StudyBenchmark {
  private static final String REACTOR =
      "experiment: williams-otto\nset: {measurements.XP.noise: 0.005, adaptation.method: dme}\n";

  /** Two samples of a one-state plant, so that nearly all the work is the study's own. */
  private static final String TRIVIAL =
      """
      experiment:
        time: {sample: 5 s, end: 5 s}
        plant: {equations: lag.mo}
        model: {equations: lag.mo}
        inputs: {u: {min: 0, max: 2, start: 0.5}}
        measurements: {y: {noise: 0.01}}
        objective: {maximize: y - u^2}
        adaptation: none
      """;

  private final Path scratch;

  private StudyBenchmark(Path scratch) {
    this.scratch = scratch;
  }

  static void local(Path scratch) throws Exception {
    StudyBenchmark bench = new StudyBenchmark(scratch);
    double one = bench.seconds(REACTOR, 2500, "0");
    double two = bench.seconds(REACTOR, 2500, "0,1");
    Benchmarks.print(
        "2,500 runs on one core and two", "%.1f and %.1f s: %.2f times", one, two, one / two);
    double many = bench.seconds(REACTOR, 10_000, "0,1");
    Benchmarks.print(
        "10,000 runs in a 512 MB heap", "%.1f s: %.2f times the 2,500", many, many / two);
  }

  static void cluster(Path scratch) throws Exception {
    Files.writeString(
        scratch.resolve("lag.mo"),
        "model Lag input Real u; output Real y(start = 0); equation der(y) = (2*u - y)/10; end"
            + " Lag;");
    StudyBenchmark bench = new StudyBenchmark(scratch);
    bench.coordinate("trivial runs", TRIVIAL, 50_000);
    bench.coordinate("  without folders", TRIVIAL + "folders: false\n", 50_000);
  }

  private double seconds(String study, int runs, String cores) throws Exception {
    List<String> command = new ArrayList<>(List.of("taskset", "-c", cores));
    command.addAll(study(study, runs));
    long begun = System.nanoTime();
    finish(start(command, "study.log"), "study.log");
    return (System.nanoTime() - begun) / 1e9;
  }

  /** The worker shares the machine, so the coordinator's own processor time gives its limit. */
  private void coordinate(String label, String study, int runs) throws Exception {
    String address;
    try (java.net.ServerSocket free =
        new java.net.ServerSocket(0, 1, java.net.InetAddress.getLoopbackAddress())) {
      address = "127.0.0.1:" + free.getLocalPort();
    }
    List<String> command = new ArrayList<>(study(study, runs));
    command.addAll(List.of("--listen", address));
    long begun = System.nanoTime();
    Process coordinator = start(command, "study.log");
    Process worker = start(List.of(launcher(), "worker", "--join", address), "worker.log");
    try {
      Duration used = Duration.ZERO;
      while (!coordinator.waitFor(50, TimeUnit.MILLISECONDS)
          && (worker.isAlive() || worker.exitValue() == 0)) {
        used = coordinator.info().totalCpuDuration().orElse(used);
      }
      finish(worker, "worker.log");
      finish(coordinator, "study.log");
      Benchmarks.print(
          label,
          "%.0f a second from start to report; %.2f ms of the coordinator's processor each",
          runs * 1e9 / (System.nanoTime() - begun),
          (double) used.toMillis() / runs);
    } finally {
      worker.destroyForcibly();
      coordinator.destroyForcibly();
    }
  }

  private List<String> study(String study, int runs) throws IOException {
    Files.writeString(scratch.resolve("bench.yaml"), study + "seeds: " + runs + "\n");
    return List.of(
        launcher(),
        "study",
        "bench.yaml",
        "--out",
        Files.createTempDirectory(scratch, "out").toString());
  }

  private static String launcher() {
    return Path.of("..", "optiloop").toAbsolutePath().toString();
  }

  private Process start(List<String> command, String log) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(scratch.toFile())
            .redirectErrorStream(true)
            .redirectOutput(scratch.resolve(log).toFile());
    builder.environment().put("OPTILOOP_JAVA_OPTS", "-Xmx512m");
    return builder.start();
  }

  private void finish(Process process, String log) throws IOException, InterruptedException {
    int status = process.waitFor();
    String said = Files.readString(scratch.resolve(log));
    if (status != 0 || said.contains("runs failed")) {
      throw new IllegalStateException(said);
    }
  }
}
