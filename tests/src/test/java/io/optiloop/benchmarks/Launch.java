package io.optiloop.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * One command through the launcher, as a user waits for it.
 *
 * @param megabytes the process's peak resident memory, where Linux tells it
 */
record Launch(double seconds, double megabytes) {
  /** The fastest of some runs. */
  static Launch best(int runs, Path scratch, String... arguments)
      throws IOException, InterruptedException {
    return best(runs, "", scratch, arguments);
  }

  /** Likewise, with further options for Java. */
  static Launch best(int runs, String options, Path scratch, String... arguments)
      throws IOException, InterruptedException {
    List<Launch> all = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      all.add(once(Path.of(".."), options, scratch, arguments));
    }
    return all.stream().min(Comparator.comparingDouble(Launch::seconds)).orElseThrow();
  }

  /** Through the launcher of the checkout at {@code home}. */
  static Launch once(Path home, String options, Path scratch, String... arguments)
      throws IOException, InterruptedException {
    List<String> command =
        Stream.concat(
                Stream.of(home.resolve("optiloop").toAbsolutePath().toString()),
                Stream.of(arguments))
            .toList();
    Path log = scratch.resolve("launch.log");
    long begun = System.nanoTime();
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(scratch.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().merge("OPTILOOP_JAVA_OPTS", options, (given, more) -> given + " " + more);
    Process process = builder.start();
    double peak = 0;
    while (!process.waitFor(10, TimeUnit.MILLISECONDS)) {
      peak = Math.max(peak, peak(process));
    }
    if (process.exitValue() != 0) {
      throw new IllegalStateException(command + " failed: " + Files.readString(log));
    }
    return new Launch((System.nanoTime() - begun) / 1e9, peak);
  }

  private static double peak(Process process) {
    try {
      return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
          .filter(line -> line.startsWith("VmHWM"))
          .mapToDouble(line -> Double.parseDouble(line.replaceAll("\\D", "")) / 1024)
          .sum();
    } catch (IOException ended) {
      return 0;
    }
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%.2f s, %.0f MB", seconds, megabytes);
  }
}
