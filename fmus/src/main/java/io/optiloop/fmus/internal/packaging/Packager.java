package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.models.Plant;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.plants.BuiltinPlants;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/**
 * Makes an FMU of a plant, from the two parts that are the same for all.
 *
 * @param runtime the jar with the engine
 * @param shim the shared library for this platform, if the build had a C compiler
 */
public record Packager(byte[] runtime, Optional<byte[]> shim) {
  static final String FOLDER = "io/optiloop/fmus/built/";
  private static final String RUNTIME = "resources/runtime.jar";

  /** With the parts that the build has put into the built-in FMUs. */
  public static Packager prebuilt() {
    String any = BuiltinPlants.names().get(0);
    String binaries = "binaries/" + Platform.current().folders(2).get(0) + "/";
    return new Packager(entry(any, RUNTIME).orElseThrow(), entry(any, binaries));
  }

  /** The plant in the FMU that the build has made of a built-in. */
  public static PlantJar builtin(String name) {
    if (!BuiltinPlants.names().contains(name)) {
      return PlantJar.builtin(name); // which says what there is
    }
    return PlantJar.read(entry(name, PlantJar.ENTRY).orElseThrow(), Place.of(name));
  }

  private static Optional<byte[]> entry(String builtin, String prefix) {
    InputStream fmu = Packager.class.getResourceAsStream("/" + FOLDER + builtin + ".fmu");
    if (fmu == null) {
      throw new SimulationException("The FMU of '" + builtin + "' is missing. Run 'mvn package'.");
    }
    try (ZipInputStream zip = new ZipInputStream(fmu)) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        if (entry.getName().startsWith(prefix)) {
          return Optional.of(zip.readAllBytes());
        }
      }
      return Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * The bytes of the FMU.
   *
   * @param javaHome where the shim looks last for a JVM
   */
  public byte[] pack(PlantJar jar, Optional<String> javaHome) {
    Map<String, byte[]> entries = new LinkedHashMap<>();
    // First, so that starting a built-in reads nothing else.
    entries.put(PlantJar.ENTRY, jar.bytes());
    ExportedPlant plant = jar.exported();
    DefaultExperiment experiment =
        new DefaultExperiment(
            OptionalDouble.of(0),
            plant
                .equations()
                .map(text -> text.experimentTime("StopTime"))
                .orElse(OptionalDouble.empty()),
            plant
                .equations()
                .map(text -> text.experimentTime("Interval"))
                .orElse(OptionalDouble.empty()),
            OptionalDouble.empty());
    try (Plant started = plant.start(StartValues.NONE, 0)) {
      entries.put(
          FmuArchive.DESCRIPTION,
          DescriptionWriter.write(plant, experiment, started.save().isPresent()));
    }
    return pack(plant, entries, javaHome);
  }

  /** Adds the shim and the runtime to an FMU's own entries. */
  byte[] pack(Exported content, Map<String, byte[]> own, Optional<String> javaHome) {
    Map<String, byte[]> entries = new LinkedHashMap<>(own);
    Platform platform = Platform.current();
    String binary =
        "binaries/" + platform.folders(2).get(0) + "/" + DescriptionWriter.identifier(content);
    shim.ifPresent(bytes -> entries.put(binary + platform.extension(), bytes));
    entries.put(RUNTIME, runtime);
    javaHome.ifPresent(
        home -> entries.put("resources/java-home.txt", home.getBytes(StandardCharsets.UTF_8)));
    return ZipWriter.zip(entries);
  }
}
