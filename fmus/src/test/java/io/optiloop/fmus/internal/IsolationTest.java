package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.optiloop.fmus.internal.Mock.Fault;
import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.CsvTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(StrictMock.class)
class IsolationTest {
  @TempDir Path folder;

  /** A parent that starts an FMU, prints what it reads, and then steps it until it hangs. */
  public static void main(String[] arguments) throws IOException {
    FmuOptions.Isolation isolation = FmuOptions.Isolation.valueOf(arguments[1]);
    PlantSource source =
        Fmus.plant(
            Path.of(arguments[0]),
            new FmuOptions(
                FmuOptions.Kind.CS,
                FmuOptions.Loader.AUTO,
                isolation,
                Duration.ofMinutes(1),
                w -> {}));
    Plant plant = source.start(Fault.HANG.given());
    plant.step(0, 3);
    double[] values = FmuTools.read(source, plant, "resource", "pid");
    System.out.println(values[0] + " " + (long) values[1]);
    plant.step(3, 4);
  }

  @ParameterizedTest
  @CsvSource({
    "ABORT,crashed (SIGABRT)",
    "SEGFAULT,crashed (SIGSEGV)",
    "EXIT,exit status 7",
    "HANG,time limit of 1 s"
  })
  void survivesAndKeepsTheRowsSoFar(Fault fault, String cause) throws Exception {
    Path out = folder.resolve("out.csv");
    var request =
        new FmuSimulation.Request(
            new Mock(2, folder).file(),
            OptionalDouble.empty(),
            OptionalDouble.of(1),
            Optional.empty(),
            fault.setting(),
            List.of("pid"),
            out);
    var options =
        new FmuOptions(
            FmuOptions.Kind.CS,
            FmuOptions.Loader.AUTO,
            FmuOptions.Isolation.PROCESS,
            Duration.ofSeconds(fault == Fault.HANG ? 1 : 60),
            warning -> {});

    assertThatThrownBy(() -> FmuSimulation.run(request, options))
        .isInstanceOf(SimulationException.class)
        .hasMessageContainingAll("mock.fmu", "t = 3 s", cause, "level is -0.25");

    CsvTable table = CsvTable.read(out);
    assertThat(table.times()).containsExactly(0, 1, 2, 3);
    assertThat(ProcessHandle.of((long) table.column("pid")[0])).isEmpty();
  }

  @Test
  void aFailedSetIsReportedAndCloseEndsACallThatHangs() throws Exception {
    PlantSource source = new Mock(2, folder).isolated();
    try (Plant plant = source.start(Fault.ERROR.given())) {
      plant.set(FmuTools.indexes(source, "u"), new double[] {-1});
      assertThatThrownBy(() -> plant.step(0, 1)).hasMessageContaining("fmi2SetReal returned Error");
    }
    try (Plant plant = source.start(Fault.ERROR.given())) {
      plant.step(0, 3);
      assertThatThrownBy(() -> plant.step(3, 4))
          .hasMessageContainingAll("t = 3 s", "fmi2DoStep returned Error", "level is -0.25");
    }
    Plant plant = source.start(Fault.HANG.given());
    plant.step(0, 3);
    CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS).execute(plant::close);
    assertThatThrownBy(() -> plant.step(3, 4)).hasMessageContaining("closed");
    plant.close();
  }

  @Test
  void anyOrderOfCallsGivesWhatItGivesInProcess() throws Exception {
    Mock mock = new Mock(2, folder);
    PlantSource near = mock.plant();
    PlantSource far = mock.isolated();
    Random random = new Random(7);
    try (Plant direct = near.start(StartValues.NONE);
        Plant isolated = far.start(StartValues.NONE)) {
      for (int i = 0, time = 0; i < 2000; i++) {
        int action = random.nextInt(8);
        if (action == 0) {
          double[] input = {random.nextDouble()};
          Stream.of(direct, isolated)
              .forEach(plant -> plant.set(FmuTools.indexes(near, "u"), input));
        } else if (action < 4) {
          direct.step(time, time + 1);
          isolated.step(time, ++time);
        } else {
          String name = action == 4 ? "x" : "y";
          assertThat(FmuTools.read(far, isolated, name))
              .isEqualTo(FmuTools.read(near, direct, name));
        }
      }
    }
  }

  @Test
  void instancesShareOneProcessButNoGlobalsUntilItCrashes() throws Exception {
    Mock mock = new Mock(2, folder);
    PlantSource source = mock.isolated();
    double pid;
    try (Plant first = source.start(Fault.BAD_END.given())) {
      pid = FmuTools.read(source, first, "pid")[0];
    }
    assertThat(mock.warnings).singleElement().asString().contains("the balance does not close");
    try (Plant calm = source.start(StartValues.NONE);
        Plant crashing = source.start(Fault.ABORT.given())) {
      assertThat(FmuTools.read(source, calm, "pid", "instances")).containsExactly(pid, 1);
      assertThat(FmuTools.read(source, crashing, "pid", "instances")).containsExactly(pid, 1);
      crashing.step(0, 3);
      assertThatThrownBy(() -> crashing.step(3, 4)).hasMessageContainingAll("SIGABRT", "level is");
      assertThatThrownBy(() -> calm.step(0, 1))
          .hasMessageContaining("SIGABRT")
          .hasMessageNotContaining("level is");
    }
    try (Plant later = source.start(StartValues.NONE)) {
      pid = FmuTools.read(source, later, "pid")[0];
    }
    assertThat(ProcessHandle.of((long) pid)).as("a process that was one instance's own").isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anFmuThatMustBeAloneGetsAProcessForEachInstance(boolean declared) throws Exception {
    PlantSource source =
        new Mock(2, folder)
            .offering("canBeInstantiatedOnlyOncePerProcess=\"" + declared + "\"")
            .isolated();
    StartValues values = declared ? StartValues.NONE : Fault.ALONE.given();
    try (Plant first = source.start(values);
        Plant second = source.start(values)) {
      assertThat(FmuTools.read(source, first, "pid"))
          .isNotEqualTo(FmuTools.read(source, second, "pid"));
    }
  }

  @Test
  void theFolderOfAProcessThatCrashedIsSweptByTheNext() throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("t"));
    Process parent = parent(temporary, "NONE").start();
    firstLine(parent);
    parent.destroyForcibly().waitFor();
    assertThat(temporary).isNotEmptyDirectory();
    Path living =
        Files.createDirectory(
            temporary.resolve("optiloop-" + ProcessHandle.current().pid() + "-1"));
    Files.createFile(living.resolve(".optiloop-lock"));
    String before = System.setProperty("java.io.tmpdir", temporary.toString());
    try {
      TempFolder.create().close();
    } finally {
      System.setProperty("java.io.tmpdir", before);
    }
    assertThat(temporary.toFile().listFiles()).containsExactly(living.toFile());
  }

  @Test
  void failedRunsLeaveNoFolder() throws Exception {
    Mock mock = new Mock(2, folder);
    PlantSource source = mock.plant();
    Path temporary = Files.createDirectory(folder.resolve("t"));
    String before = System.setProperty("java.io.tmpdir", temporary.toString());
    try {
      for (int i = 0; i < 20; i++) {
        try (Plant plant = source.start(Fault.ERROR.given())) {
          assertThat(temporary).isNotEmptyDirectory();
          plant.step(0, 3);
          assertThatThrownBy(() -> plant.step(3, 4)).isInstanceOf(SimulationException.class);
        }
      }
      mock.entries.put(mock.binary, new byte[100]);
      for (FmuOptions.Isolation isolation : FmuOptions.Isolation.values()) {
        try (PlantSource broken = mock.plant(mock.options(FmuOptions.Kind.CS, isolation))) {
          assertThatThrownBy(() -> broken.start(StartValues.NONE))
              .hasMessageContaining("invalid ELF");
        }
      }
    } finally {
      System.setProperty("java.io.tmpdir", before);
    }
    assertThat(temporary).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theChildAndItsFolderGoWhenTheParentIsKilled(boolean forcibly) throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("t"));
    Process parent = parent(temporary, "PROCESS").start();
    ProcessHandle child = ProcessHandle.of(Long.parseLong(firstLine(parent).get(1))).orElseThrow();
    assertThat(temporary).isNotEmptyDirectory();
    (forcibly ? (Runnable) parent::destroyForcibly : (Runnable) parent::destroy).run();
    parent.waitFor();
    for (int i = 0;
        i < 500 && (temporary.toFile().list().length > 0 || child.info().command().isPresent());
        i++) {
      Thread.sleep(20);
    }
    assertThat(child.info().command()).isEmpty();
    assertThat(temporary).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"PROCESS", "NONE"})
  void resourcesAreReadUnderADecimalCommaAndAFolderWithASpace(String isolation) throws Exception {
    FmuTools.requireCompiler();
    assumeTrue(Files.isExecutable(Path.of("/usr/bin/localedef")), "needs localedef");
    Path definition =
        Files.writeString(
            folder.resolve("definition"),
            "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
    Path locale = folder.resolve("comma");
    // It warns of the missing categories, so its status says nothing.
    new ProcessBuilder("localedef", "-c", "-i", definition.toString(), locale.toString())
        .start()
        .waitFor();
    assumeTrue(Files.exists(locale.resolve("LC_NUMERIC")), "needs the sources of the locales");
    ProcessBuilder builder = parent(Files.createDirectory(folder.resolve("a b")), isolation);
    builder.environment().putAll(Map.of("LOCPATH", folder.toString(), "LC_NUMERIC", "comma"));
    builder.environment().keySet().removeAll(List.of("LC_ALL", "LANG", "LC_CTYPE"));
    Process parent = builder.start();
    try {
      assertThat(firstLine(parent).get(0)).isEqualTo("2.5");
    } finally {
      parent.destroy();
      parent.waitFor();
    }
  }

  private ProcessBuilder parent(Path temporary, String isolation) throws Exception {
    return new ProcessBuilder(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:TieredStopAtLevel=1",
        "-Djava.io.tmpdir=" + temporary,
        "-cp",
        System.getProperty("java.class.path"),
        IsolationTest.class.getName(),
        new Mock(2, folder).file().toString(),
        isolation);
  }

  private static List<String> firstLine(Process process) throws IOException {
    return Values.words(process.inputReader().readLine());
  }
}
