package io.optiloop.benchmarks;

import io.optiloop.orchestrator.internal.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.TimeUnit;
import org.assertj.core.util.Files;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Warmup;

/**
 * 171 hours of the splitter in closed loop from a cold start, scoring and report included. The goal
 * is 60 s and 500 MB; the heap is capped so that the whole process stays within that.
 */
public class SplitterBenchmark {
  @Benchmark
  @BenchmarkMode(Mode.SingleShotTime)
  @OutputTimeUnit(TimeUnit.SECONDS)
  @Warmup(iterations = 0)
  @Measurement(iterations = 1)
  @Fork(
      value = 3,
      jvmArgsAppend = {"-XX:+UseSerialGC", "-Xmx256m"})
  public void week() {
    java.io.File folder = Files.newTemporaryFolder();
    StringWriter messages = new StringWriter();
    try {
      PrintWriter out = new PrintWriter(messages);
      if (Main.execute(out, out, "run", "splitter-3", "--out", folder.getPath()) != 0) {
        throw new IllegalStateException(messages.toString());
      }
    } finally {
      Files.delete(folder);
    }
  }
}
