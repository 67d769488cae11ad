package io.optiloop.fmus.internal.archive;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** An FMU file whose entries have been checked against the limits. It holds nothing open. */
public final class FmuArchive {
  public static final String DESCRIPTION = "modelDescription.xml";

  private final Place place;
  private final CheckedZip zip;

  public FmuArchive(Path file, Consumer<String> warnings) {
    this(file, Place.of(file.toString()), warnings);
  }

  /** The place names it in messages. */
  public FmuArchive(Path file, Place place, Consumer<String> warnings) {
    this.place = place;
    if (!Files.isRegularFile(file)) {
      throw place.error(
          Files.isDirectory(file)
              ? "this is a folder. Give the FMU as the zip file that was exported."
              : "there is no such file.");
    }
    zip = new CheckedZip(file, place, "FMU", Limit.FMU_BYTES, warnings);
    if (!zip.has(DESCRIPTION) && zip.has("SystemStructure.ssd")) {
      throw place.error(
          "this is an SSP system, not an FMU. Name it NAME.ssp, and as a plant give it under"
              + " 'ssp'.");
    }
    zip.require(DESCRIPTION);
  }

  public Place place() {
    return place;
  }

  public boolean has(String name) {
    return zip.has(name);
  }

  public Set<String> names() {
    return zip.names();
  }

  /** The bytes of all entries, unpacked. */
  public long size() {
    return zip.size();
  }

  public byte[] read(String name) {
    return zip.read(name);
  }

  /** The folders under binaries. */
  public List<String> platforms() {
    return names().stream()
        .filter(name -> name.matches("binaries/[^/]+/.+"))
        .map(name -> name.split("/", -1)[1])
        .distinct()
        .toList();
  }

  /** Whether there is a shared library for a platform. */
  public boolean hasBinary(Platform platform) {
    return platform.folders(3).stream()
        .anyMatch(
            folder ->
                names().stream()
                    .anyMatch(
                        name ->
                            name.startsWith("binaries/" + folder + "/")
                                && name.endsWith(platform.extension())));
  }

  /** The entry to load on a platform. */
  public String binary(
      String identifier, int version, Platform platform, Consumer<String> warnings) {
    for (String folder : platform.folders(version)) {
      String prefix = "binaries/" + folder + "/";
      String expected = prefix + identifier + platform.extension();
      if (has(expected)) {
        return expected;
      }
      List<String> others =
          names().stream()
              .filter(name -> name.startsWith(prefix) && name.endsWith(platform.extension()))
              .toList();
      if (others.size() == 1) {
        warnings.accept(place + ": there is no " + expected + "; using " + others.get(0) + ".");
        return others.get(0);
      }
      if (!others.isEmpty()) {
        throw place.error(
            "there is no %s, only %s. The binary must be named after the modelIdentifier."
                .formatted(expected, String.join(", ", others)));
      }
    }
    String needed = platform.folders(version).get(0);
    throw place.error(
        "this system needs a binary for %s, and the FMU has %s. Export it again for %s."
            .formatted(
                needed,
                platforms().isEmpty() ? "none at all" : "only " + String.join(", ", platforms()),
                needed));
  }

  /** Unpacks what a binary can need at run time. */
  public void unpack(Path folder) {
    unpack(folder, name -> !name.startsWith("documentation/") && !name.startsWith("sources/"));
    folder.resolve("resources").toFile().mkdirs();
  }

  public void unpack(Path folder, Predicate<String> wanted) {
    zip.unpack(folder, wanted);
  }
}
