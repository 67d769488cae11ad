package io.optiloop.benchmarks;

import com.sun.management.UnixOperatingSystemMXBean;
import io.optiloop.fmus.internal.FmuOptions;
import io.optiloop.fmus.internal.Fmus;
import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** What it costs to call an FMU that does next to nothing, and to load one. Needs Linux and cc. */
@Fork(1)
public class FmuBenchmark {
  private static final String CODE =
      """
      #include <stdlib.h>
      void *fmi2Instantiate(void) { return calloc(2, sizeof(double)); }
      void fmi2FreeInstance(double *v) { free(v); }
      int fmi2SetupExperiment(void) { return 0; }
      int fmi2EnterInitializationMode(void) { return 0; }
      int fmi2ExitInitializationMode(void) { return 0; }
      int fmi2SetReal(double *v, unsigned *r, size_t n, double *x) { v[*r] = *x; return 0; }
      int fmi2GetReal(double *v, unsigned *r, size_t n, double *x) { *x = v[*r]; return 0; }
      int fmi2DoStep(double *v, double t, double h) { v[1] += h * v[0]; return 0; }
      """;
  private static final String DESCRIPTION =
      """
      <fmiModelDescription fmiVersion="2.0" modelName="sum" guid="sum">
        <CoSimulation modelIdentifier="sum" canHandleVariableCommunicationStepSize="true"/>
        <ModelVariables>
          <ScalarVariable name="u" valueReference="0" causality="input"><Real start="0"/></ScalarVariable>
          <ScalarVariable name="y" valueReference="1" causality="output"><Real/></ScalarVariable>
        </ModelVariables>
      </fmiModelDescription>
      """;

  /** Writes an FMU of FMI 2 into a folder. */
  static Path compile(Path folder, String name, String code, String description)
      throws IOException, InterruptedException {
    Path source = Files.writeString(folder.resolve(name + ".c"), code);
    Path library = folder.resolve(name + ".so");
    new ProcessBuilder(
            "cc", "-shared", "-fPIC", "-O2", "-o", library.toString(), source.toString(), "-lm")
        .inheritIO()
        .start()
        .waitFor();
    return Files.write(
        folder.resolve(name + ".fmu"),
        ZipWriter.zip(
            Map.of(
                FmuArchive.DESCRIPTION,
                description.getBytes(StandardCharsets.UTF_8),
                "binaries/" + Platform.current().folders(2).get(0) + "/" + name + ".so",
                Files.readAllBytes(library))));
  }

  /** The FMU, opened. */
  @State(Scope.Thread)
  public static class Opened {
    @Param public FmuOptions.Isolation isolation;
    TempFolder folder;
    PlantSource source;

    @Setup
    public void build() throws IOException, InterruptedException {
      folder = TempFolder.create();
      source =
          Fmus.plant(
              compile(folder.path(), "sum", CODE, DESCRIPTION),
              new FmuOptions(
                  FmuOptions.Kind.CS,
                  FmuOptions.Loader.AUTO,
                  isolation,
                  FmuOptions.DEFAULT_TIMEOUT,
                  System.err::println));
    }

    @TearDown
    public void remove() {
      source.close();
      folder.close();
    }
  }

  /** An instance of it. */
  @State(Scope.Thread)
  public static class Running {
    final int[] input = {0};
    final int[] output = {1};
    final double[] one = {1};
    final double[] read = {0};
    Plant plant;
    double time;

    @Setup
    public void start(Opened opened) {
      plant = opened.source.start(StartValues.NONE);
    }

    @TearDown
    public void stop() {
      plant.close();
    }
  }

  @Benchmark
  @BenchmarkMode(Mode.AverageTime)
  @OutputTimeUnit(TimeUnit.MICROSECONDS)
  @Warmup(iterations = 3, time = 1)
  @Measurement(iterations = 5, time = 1)
  public double setStepGet(Running running) {
    running.plant.set(running.input, running.one);
    running.plant.step(running.time, ++running.time);
    running.plant.get(running.output, running.read);
    return running.read[0];
  }

  /** Loads and closes the FMU 1000 times, or 25 times in a child, and fails if anything is left. */
  @Benchmark
  @BenchmarkMode(Mode.SingleShotTime)
  @OutputTimeUnit(TimeUnit.SECONDS)
  // A fixed heap and no optimizing compiler, whose own memory would look like a leak.
  @Fork(
      value = 1,
      jvmArgsAppend = {
        "-Xms64m",
        "-Xmx64m",
        "-XX:+AlwaysPreTouch",
        "-XX:+UseSerialGC",
        "-XX:TieredStopAtLevel=1"
      })
  @Warmup(iterations = 0)
  @Measurement(iterations = 1)
  public void loadAndClose(Opened opened) throws IOException {
    int cycles =
        Integer.getInteger("cycles", opened.isolation == FmuOptions.Isolation.NONE ? 1000 : 25);
    Path temporary = Files.createDirectories(opened.folder.path().resolve("t"));
    System.setProperty("java.io.tmpdir", temporary.toString());
    Usage before = cycle(opened.source, cycles / 5);
    Usage after = cycle(opened.source, cycles);
    System.out.println("\n" + before + ", and after " + cycles + " more cycles " + after);
    try (Stream<Path> left = Files.list(temporary)) {
      if (left.anyMatch(Files::isDirectory)
          || after.handles > before.handles + 2
          || after.libraries + after.children > 0
          || after.heapKilobytes > before.heapKilobytes + 500
          || after.residentKilobytes > before.residentKilobytes + 8_000) {
        throw new IllegalStateException("loading leaks");
      }
    }
  }

  private record Usage(
      long handles, long libraries, long children, long heapKilobytes, long residentKilobytes) {}

  private static Usage cycle(PlantSource source, int cycles) throws IOException {
    for (int i = 0; i < cycles; i++) {
      try (Plant plant = source.start(StartValues.NONE)) {
        plant.step(0, 1);
      }
    }
    source.close();
    System.gc();
    var system = (UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    return new Usage(
        system.getOpenFileDescriptorCount(),
        Files.readAllLines(Path.of("/proc/self/maps")).stream()
            .filter(line -> line.contains("sum.so"))
            .count(),
        ProcessHandle.current().children().count(),
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1024,
        4 * Long.parseLong(Values.words(Files.readString(Path.of("/proc/self/statm"))).get(1)));
  }
}
