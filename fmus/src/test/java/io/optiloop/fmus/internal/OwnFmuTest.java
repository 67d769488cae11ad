package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.packaging.Guest;
import io.optiloop.fmus.internal.packaging.PlantJar;
import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.plants.BuiltinPlants;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OwnFmuTest {
  private static final String[] STATES = {"XA", "XB", "XC", "XE", "XG", "XP"};
  private static final double[] AFTER_TEN_MINUTES = {
    0.8600, 3.9931, 0.0750, 1.4443, 0.3320, 1.1124
  };
  private static final FmuOptions OPTIONS = FmuOptions.defaults(warning -> {});
  private static final FmuOptions JAVAFMI =
      new FmuOptions(
          FmuOptions.Kind.AUTO,
          FmuOptions.Loader.JAVAFMI,
          FmuOptions.Isolation.PROCESS,
          Duration.ofSeconds(60),
          warning -> {});

  @TempDir Path folder;

  @Test
  void everyBuiltInShipsAsAnFmuThatKeepsItsAbilities() throws IOException {
    for (String name : BuiltinPlants.names()) {
      Path file = FmuTools.resource("io/optiloop/fmus/built/" + name + ".fmu", folder);
      try (PlantSource source = Fmus.plant(file, OPTIONS);
          Plant plant = source.start(StartValues.NONE)) {
        assertThat(source.variables())
            .isEqualTo(BuiltinPlants.open(name).variables())
            .isEqualTo(Fmus.builtin(name).variables());
        assertThat(plant.save()).isPresent();
      }
    }
    assertThatThrownBy(() -> Fmus.builtin("wiliams-otto"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("'williams-otto'");
  }

  @Test
  void everyBuiltInRunsOnTheJarInItsFmuAlone() throws Exception {
    for (String name : BuiltinPlants.names()) {
      Path file = FmuTools.resource("io/optiloop/fmus/built/" + name + ".fmu", folder);
      Path resources = folder.resolve(name).resolve("resources");
      new FmuArchive(file, warning -> {}).unpack(folder.resolve(name));
      URL[] jar = {resources.resolve("runtime.jar").toUri().toURL()};
      PlantSource source = Fmus.builtin(name);
      int[] all = IntStream.range(0, source.variables().size()).toArray();
      double[] expected = new double[all.length];
      try (URLClassLoader loader = new URLClassLoader(jar, null);
          Plant plant = source.start(StartValues.NONE)) {
        plant.step(0, 60);
        plant.get(all, expected);
        Class<?> type = loader.loadClass(Guest.class.getName());
        Object guest =
            type.getConstructor(String.class, String.class)
                .newInstance(resources.toString(), PlantJar.builtin(name).guid());
        var call = type.getMethod("call", String.class, int[].class, double[].class);
        call.invoke(guest, "initialize", all, expected);
        call.invoke(guest, "start", all, expected);
        call.invoke(guest, "step", all, new double[] {0, 60});
        assertThat(call.invoke(guest, "get", all, expected)).isEqualTo(expected);
      }
    }
  }

  @Test
  void javaFmiGetsTheSameNumbersFromTheFile() throws IOException {
    double[] direct = tenMinutes(Fmus.builtin("williams-otto"));
    assertThat(direct).containsExactly(AFTER_TEN_MINUTES, within(6e-5));
    FmuTools.requireCompiler();
    Path file = FmuTools.resource("io/optiloop/fmus/built/williams-otto.fmu", folder);
    PlantSource loaded = Fmus.plant(file, JAVAFMI);
    assertThat(tenMinutes(loaded)).containsExactly(direct);
    assertThat(loaded.variables().get(FmuTools.indexes(loaded, "FB")[0]).unit()).isEqualTo("l/min");
  }

  @ParameterizedTest
  @ValueSource(strings = {"JAVA_HOME", "PATH", "the exporting Java"})
  void aProgramInCGetsTheReferenceStates(String javaFrom) throws Exception {
    Path host = folder.resolve("host");
    FmuTools.compile(
        "-o", host.toString(), FmuTools.resource("host.c", folder).toString(), "-ldl", "-pthread");
    Path file = folder.resolve("plant.fmu");
    FmuExport.builtin("williams-otto", file, warning -> {});
    Path unpacked = folder.resolve("a b");
    FmuArchive archive = new FmuArchive(file, warning -> {});
    archive.unpack(unpacked);
    String binary = archive.binary("WilliamsOtto", 2, Platform.current(), warning -> {});
    ModelDescription description = Fmus.description(file, warning -> {});
    ProcessBuilder builder =
        new ProcessBuilder(
            host.toString(), unpacked.resolve(binary).toString(),
            unpacked.resolve("resources").toUri().toString(), description.token());
    Stream.concat(Stream.of("FB", "T"), Stream.of(STATES))
        .forEach(name -> builder.command().add("" + description.byName().get(name).reference()));
    builder.environment().clear();
    if (!javaFrom.contains(" ")) {
      Files.delete(unpacked.resolve("resources/java-home.txt"));
      String home = System.getProperty("java.home");
      builder
          .environment()
          .put(javaFrom, javaFrom.equals("PATH") ? "/none:" + home + "/bin" : home);
    }

    List<String> lines = FmuTools.run(builder).lines().toList();

    assertThat(lines).hasSize(2);
    for (String line : lines) {
      assertThat(Values.words(line).stream().mapToDouble(Double::parseDouble).toArray())
          .containsExactly(AFTER_TEN_MINUTES, within(6e-5));
    }
  }

  @Test
  void exportedEquationsKeepTheirTimeUnitAndParameters() throws IOException {
    Path equations =
        Files.writeString(
            folder.resolve("lag.mo"),
            """
            model Lag
              parameter Real k = 1 "<gain> & \\"so on\\"";
              parameter Real twice = 2*k;
              input Real u(start = 1);
              Real x(start = 0, unit = "m");
              output Real y;
            equation
              der(x) = twice*u - x;
              y = x + u;
            end Lag;
            """);
    Path file = folder.resolve("new/lag.fmu");
    FmuExport.equations(equations, null, 60, file, warning -> {});
    assertThatThrownBy(() -> FmuExport.equations(equations, null, 60, equations, warning -> {}))
        .hasMessageContaining("also read");
    for (FmuOptions options : List.of(OPTIONS, JAVAFMI)) {
      FmuPlantSource source = Fmus.plant(file, options);
      try (Plant plant = source.start(StartValues.NONE.with("k", 3))) {
        plant.step(0, 60);
        assertThat(FmuTools.read(source, plant, "y")[0]).isCloseTo(7 - 6 / Math.E, within(1e-6));
        assertThat(plant.settle()).isEqualTo(options == OPTIONS);
      }

      FmuTools.requireCompiler();
    }
  }

  @Test
  void aGuestKeepsToItsTimesAndToTheStateMachine() throws Exception {
    Guest guest = guest(clock());
    int[] none = {};
    guest.call("setup", none, new double[] {100, 103});
    assertThatThrownBy(() -> guest.call("step", none, new double[] {100, 101}))
        .hasMessageContaining("not allowed before the initialization");
    guest.call("initialize", none, new double[0]);
    guest.call("start", none, new double[0]);
    assertThat(guest.call("get", new int[] {3, 5}, new double[0])).containsExactly(100, 100);
    guest.call("step", none, new double[] {100, 101});
    double[] saved = guest.call("save", none, new double[0]);
    assertThatThrownBy(() -> guest.call("step", none, new double[] {102, 103}))
        .hasMessageContaining("the FMU is at 101.0 s");
    assertThatThrownBy(() -> guest.call("step", none, new double[] {101, 104}))
        .hasMessageContaining("stop time of 103.0 s");
    guest.call("terminate", none, new double[0]);
    assertThatThrownBy(() -> guest.call("step", none, new double[] {101, 102}))
        .hasMessageContaining("after fmi2Terminate");
    guest.call("reset", none, new double[0]);
    guest.call("restore", none, saved);
    guest.call("step", none, new double[] {101, 103});
    assertThat(guest.call("get", new int[] {3, 5}, new double[0]))
        .containsExactly(new double[] {103, 103}, within(1e-9));
  }

  @Test
  void aStartIsDeclaredOnlyWhereNothingElseChangesItAndAValueThatIsSetHolds() throws Exception {
    Path file = clock();
    assertThat(
            Fmus.description(file, warning -> {}).variables().stream()
                .filter(v -> !v.start().isEmpty())
                .map(FmuVariable::name))
        .containsExactly("a", "fixed");
    Guest guest = guest(file);
    guest.call("set", new int[] {0}, new double[] {5});
    assertThat(guest.call("get", new int[] {1, 2}, new double[0])).containsExactly(10, 10);
    guest.call("set", new int[] {1}, new double[] {2});
    assertThat(guest.call("get", new int[] {1, 2}, new double[0])).containsExactly(2, 2);
    Path out = folder.resolve("out.csv");
    FmuSimulation.run(
        new FmuSimulation.Request(
            file,
            OptionalDouble.of(0),
            OptionalDouble.empty(),
            Optional.empty(),
            Map.of("b", "7"),
            List.of("x"),
            out),
        OPTIONS);
    assertThat(out).hasContent("time,x\n0,7");
  }

  private Path clock() throws IOException {
    Path equations =
        Files.writeString(
            folder.resolve("clock.mo"),
            """
            model Clock
              parameter Real a = 1, b = 2*a;
              Real x(start = b);
              output Real now = time;
              Real fixed(start = 3), since;
            initial equation
              since = time;
            equation
              der(x) = -x; der(fixed) = 0; der(since) = 1;
            end Clock;
            """);
    Path file = folder.resolve("clock.fmu");
    FmuExport.equations(equations, null, 1, file, warning -> {});
    return file;
  }

  private Guest guest(Path file) throws Exception {
    new FmuArchive(file, warning -> {}).unpack(folder.resolve("clock"));
    return new Guest(
        folder.resolve("clock/resources").toString(),
        Fmus.description(file, warning -> {}).token());
  }

  private static double[] tenMinutes(PlantSource source) {
    try (Plant plant = source.start(StartValues.NONE)) {
      plant.set(FmuTools.indexes(source, "FB", "T"), new double[] {293.55, 89.98});
      for (int k = 0; k < 5; k++) {
        plant.step(120.0 * k, 120.0 * (k + 1));
      }
      return FmuTools.read(source, plant, STATES);
    }
  }
}
