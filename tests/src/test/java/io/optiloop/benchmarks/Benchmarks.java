package io.optiloop.benchmarks;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the benchmarks, or the groups that are named, and prints what they measure side by side. */
public final class Benchmarks {
  private interface Group {
    void run(Path scratch) throws Exception;
  }

  private Benchmarks() {}

  public static void main(String[] names) throws Exception {
    Map<String, Group> groups = new LinkedHashMap<>();
    groups.put("release", ReleaseBenchmark::run);
    groups.put("sample", Benchmarks::sample);
    groups.put("scaling", Benchmarks::scaling);
    groups.put(
        "plants",
        scratch ->
            PlantsBenchmark.run(
                scratch, 0, 100, List.of(), Runtime.getRuntime().availableProcessors()));
    groups.put("modelica", ModelicaBenchmark::run);
    groups.put("horizon", scratch -> horizon());
    groups.put("launch", Benchmarks::launch);
    groups.put("data", DataBenchmark::run);
    groups.put("study", StudyBenchmark::local);
    groups.put("cluster", StudyBenchmark::cluster);
    groups.put(
        "jmh",
        scratch ->
            new Runner(new OptionsBuilder().include("io.optiloop.benchmarks").build()).run());
    if (!groups.keySet().containsAll(List.of(names))) {
      System.err.println("Choose from: " + String.join(", ", groups.keySet()));
      System.exit(2);
    }
    for (String name : names.length == 0 ? groups.keySet() : List.of(names)) {
      Path scratch = Files.createTempDirectory("optiloop-benchmark");
      try {
        System.out.println("\n== " + name);
        groups.get(name).run(scratch);
      } finally {
        org.assertj.core.util.Files.delete(scratch.toFile());
      }
    }
  }

  static void print(String label, String format, Object... values) {
    System.out.printf(Locale.ROOT, "%-34s %s%n", label, String.format(Locale.ROOT, format, values));
  }

  private static void sample(Path scratch) throws Exception {
    Timing dme = Timing.of(Recording.noisy("adaptation.method=dme"), 6);
    Timing gp = Timing.of(Recording.noisy("adaptation.method=gp"), 6);
    for (Timing timing : List.of(dme, gp)) {
      print(
          timing == dme ? "sample with dme" : "sample with gp",
          "mean %.3f ms, median %.3f, 99th percentile %.3f (%.1f times the median)",
          1e3 * timing.mean(),
          1e3 * timing.quantile(0.5),
          1e3 * timing.quantile(0.99),
          timing.quantile(0.99) / timing.quantile(0.5));
      print(
          "  microseconds",
          "%s",
          timing.phases().entrySet().stream()
              .map(phase -> phase.getKey() + " " + Math.round(1e6 * phase.getValue()))
              .collect(Collectors.joining(", ")));
      print("  messaging and scheduling", "%.1f%%", 100 * timing.messaging());
    }
    print("gp over dme", "%.1f", gp.mean() / dme.mean());
    // The peer has the paper's estimator, whose prior is fixed.
    Recording recording = Recording.of("adaptation.method=dme", "estimator.prior=fixed");
    Peer.run(recording, scratch)
        .ifPresentOrElse(
            peer -> {
              print(
                  "IPOPT and CVODES",
                  "%.2f ms, which is %.0f times the sample with dme",
                  1e3 * peer.seconds(),
                  peer.seconds() / dme.mean());
              print(
                  "  largest difference",
                  "%.1e mol/l in a state, %.1e of the range in a move",
                  peer.stateGap(),
                  peer.moveGap());
            },
            () ->
                print(
                    "IPOPT and CVODES",
                    "not built; install coinor-libipopt-dev and libsundials-dev"));
    print(
        "allocated by warm solvers",
        "%.1f bytes a solve",
        Allocation.perSolve(recording.setup().problem()));
  }

  private static void scaling(Path scratch) throws Exception {
    for (int states : List.of(5, 50, 200)) {
      for (String estimator : List.of("mhe", "ekf", "bias")) {
        print(
            "chain of " + states + " states, " + estimator,
            "%.2f ms a sample",
            1e3 * Timing.of(Chain.of(states, scratch, "estimator=" + estimator), 2).mean());
      }
    }
    for (boolean path : List.of(false, true)) {
      double[] seconds =
          IntStream.of(30, 300)
              .mapToDouble(
                  horizon ->
                      Timing.of(
                              Recording.noisy(
                                  "adaptation.method=dme",
                                  "controller.path=" + path,
                                  "controller.horizon=" + horizon),
                              3)
                          .mean())
              .toArray();
      print(
          "horizon 30 and 300" + (path ? ", path" : ""),
          "%.3f and %.3f ms a sample: %.1f times",
          1e3 * seconds[0],
          1e3 * seconds[1],
          seconds[1] / seconds[0]);
    }
  }

  /** The controller's time alone, since the rest of a sample does not grow with the horizon. */
  private static void horizon() {
    double[] seconds =
        IntStream.of(48, 480)
            .mapToDouble(
                horizon -> {
                  try (Setup setup =
                      Setup.of(
                          ExperimentFile.open("electrolyser-day-ahead")
                              .with(List.of("time.end=48 h", "controller.horizon=" + horizon)),
                          RemoteSource::new,
                          warning -> {})) {
                    return Timing.of(setup, 10).phases().get("controller");
                  }
                })
            .toArray();
    print(
        "transient horizon 48 and 480",
        "%.1f and %.1f ms a plan: %.1f times",
        1e3 * seconds[0],
        1e3 * seconds[1],
        seconds[1] / seconds[0]);
  }

  private static void launch(Path scratch) throws Exception {
    print("run williams-otto", "%s", Launch.best(5, scratch, "run", "williams-otto"));
    for (int samples : List.of(10_000, 100_000, 1_000_000)) {
      Path out = scratch.resolve("long" + samples);
      Launch launch =
          Launch.best(
              1,
              scratch,
              "run",
              "williams-otto",
              "--set",
              "time.end=" + 2 * samples + " min",
              "--set",
              "measurements.XP.noise=0.00546",
              "--out",
              out.toString());
      print(
          samples + " samples",
          "%s; report of %.1f MB",
          launch,
          Files.size(out.resolve("report.html")) / 1e6);
    }
  }
}
