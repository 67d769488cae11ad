package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Equations;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import io.optiloop.models.internal.plants.BuiltinPlants;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/**
 * The plant in one of our FMUs: its equations, or the name of a built-in that is written in Java.
 * It holds no code, so Optiloop runs it on its own engine; other hosts use the engine in
 * runtime.jar.
 *
 * @param name of the built-in, or of the file that the equations came from
 * @param equations empty for a plant in Java
 * @param className empty unless one was chosen from the equations
 * @param timeUnit seconds in the equations' unit of time
 */
public record PlantJar(String name, String equations, String className, double timeUnit) {
  /** Where it lies in an FMU. */
  public static final String ENTRY = "resources/optiloop-plant.jar";

  private static final int MAX_ENTRIES = 16;

  public static PlantJar builtin(String name) {
    return BuiltinPlants.equations(name)
        .map(text -> new PlantJar(name + ".mo", text.text(), "", text.timeUnitSeconds()))
        .orElseGet(() -> new PlantJar(name, "", "", 1));
  }

  public static PlantJar read(byte[] jar, Place place) {
    Map<String, String> texts = new HashMap<>();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(jar))) {
      int most = (int) Math.min(Limit.FILE_BYTES.value(), Integer.MAX_VALUE - 16);
      ZipEntry entry = zip.getNextEntry();
      for (int i = 0; entry != null && i < MAX_ENTRIES; i++) {
        byte[] bytes = zip.readNBytes(most + 1);
        Limit.FILE_BYTES.check(bytes.length, place);
        texts.put(entry.getName(), new String(bytes, StandardCharsets.UTF_8));
        entry = zip.getNextEntry();
      }
      return new PlantJar(
          texts.getOrDefault("name.txt", ""),
          texts.getOrDefault("plant.mo", ""),
          texts.getOrDefault("class.txt", ""),
          Double.parseDouble(texts.getOrDefault("time-unit.txt", "")));
    } catch (IOException | IllegalArgumentException e) {
      throw place.error(ENTRY + " is damaged. Export the FMU again.");
    }
  }

  byte[] bytes() {
    Map<String, byte[]> entries = new TreeMap<>();
    entries.put("name.txt", name.getBytes(StandardCharsets.UTF_8));
    entries.put("plant.mo", equations.getBytes(StandardCharsets.UTF_8));
    if (!className.isEmpty()) {
      entries.put("class.txt", className.getBytes(StandardCharsets.UTF_8));
    }
    entries.put("time-unit.txt", Double.toString(timeUnit).getBytes(StandardCharsets.UTF_8));
    return ZipWriter.zip(entries);
  }

  /** Differs between plants, and is the same on every export of one. */
  public String guid() {
    String content = name + "\n" + timeUnit + "\n" + equations + className;
    return "{" + UUID.nameUUIDFromBytes(content.getBytes(StandardCharsets.UTF_8)) + "}";
  }

  /** Whether this version of Optiloop has what it takes to run the plant. */
  public boolean isKnown() {
    return !equations.isEmpty() || BuiltinPlants.names().contains(name);
  }

  public ExportedPlant exported() {
    if (equations.isEmpty()) {
      return new ExportedPlant(guid(), BuiltinPlants.open(name), Optional.empty());
    }
    Equations parsed =
        Equations.of(
            ModelicaFiles.of(equations, name), className.isEmpty() ? null : className, timeUnit);
    return new ExportedPlant(guid(), parsed.plant(), Optional.of(parsed));
  }
}
