package io.optiloop.benchmarks;

import io.optiloop.control.internal.loop.Decision;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One noisy Williams-Otto sample through the MHE, the modifier estimator and the MPC. */
@State(Scope.Thread)
public class SampleBenchmark {
  @Param({"dme", "gp"})
  public String method;

  private Recording recording;

  @Setup(Level.Trial)
  public void record() {
    recording = Recording.of("adaptation.method=" + method);
  }

  @Benchmark
  @BenchmarkMode(Mode.AverageTime)
  @OutputTimeUnit(TimeUnit.MICROSECONDS)
  @OperationsPerInvocation(151)
  @Warmup(iterations = 5, time = 1)
  @Measurement(iterations = 5, time = 1)
  @Fork(value = 1, jvmArgsAppend = "-XX:+UseSerialGC")
  public List<Decision> sample() {
    return recording.replay();
  }
}
