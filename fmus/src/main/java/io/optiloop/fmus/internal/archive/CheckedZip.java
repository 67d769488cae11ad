package io.optiloop.fmus.internal.archive;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** A zip file whose entries have been checked against the limits. It holds nothing open. */
public final class CheckedZip {
  private final Path file;
  private final Place place;
  private final String kind;
  private final Map<String, String> entries = new TreeMap<>(); // clean name to stored name
  private long size;

  /**
   * Checks the file.
   *
   * @param kind what it should be, such as FMU
   * @param bytes the limit on its unpacked size
   */
  public CheckedZip(Path file, Place place, String kind, Limit bytes, Consumer<String> warnings) {
    this.file = file;
    this.place = place;
    this.kind = kind;
    try (ZipFile zip = open()) {
      Limit.FMU_ENTRIES.check(zip.size(), place);
      for (ZipEntry entry : zip.stream().toList()) {
        bytes.check(entry.getSize(), place);
        size += Math.max(0, entry.getSize());
        bytes.check(size, place);
        list(entry.getName());
      }
    } catch (IOException | IllegalArgumentException e) {
      throw unreadable(e);
    }
    if (entries.values().stream().anyMatch(name -> name.contains("\\"))) {
      warnings.accept(place + ": its entries are named with backslashes; read as folders.");
    }
  }

  /** Refuses an archive without this entry at its top. */
  public void require(String entry) {
    if (!has(entry)) {
      throw place.error(
          names().stream()
              .filter(name -> name.endsWith("/" + entry))
              .findFirst()
              .map(name -> name + " is not at the top. Zip the folder's content, not the folder.")
              .orElse("this archive has no " + entry + ", so it is not an " + kind + "."));
    }
  }

  /** In order, with forward slashes. */
  public Set<String> names() {
    return Collections.unmodifiableSet(entries.keySet());
  }

  /** The bytes of all entries, unpacked. */
  public long size() {
    return size;
  }

  public boolean has(String name) {
    return entries.containsKey(name);
  }

  public byte[] read(String name) {
    try (ZipFile zip = open()) {
      ZipEntry entry = entry(zip, name);
      Limit.DATA_BYTES.check(entry.getSize(), Place.of(place + "/" + name));
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      copy(zip, entry, bytes);
      return bytes.toByteArray();
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  public void unpack(Path folder, Predicate<String> wanted) {
    try (ZipFile zip = open()) {
      for (String name : names().stream().filter(wanted).toList()) {
        Path target = folder.resolve(name);
        Files.createDirectories(target.getParent());
        try (OutputStream out = Files.newOutputStream(target)) {
          copy(zip, entry(zip, name), out);
        }
        // Zip files lose the permission, and some FMUs start programs that they carry.
        target.toFile().setExecutable(true);
      }
    } catch (ZipException e) {
      throw unreadable(e);
    } catch (IOException | InvalidPathException e) {
      throw place.error("cannot be unpacked into " + folder + ": " + e.getMessage());
    }
  }

  private void list(String stored) {
    String name = stored.replace('\\', '/');
    List<String> parts = List.of(name.split("/", -1));
    if (name.startsWith("/") || name.matches("(?s)[A-Za-z]:.*") || parts.contains("..")) {
      throw place.error(
          "the entry '" + stored + "' would be unpacked outside the " + kind + "'s folder.");
    }
    if (!name.endsWith("/")) {
      entries.put(
          parts.stream()
              .filter(part -> !part.isEmpty() && !part.equals("."))
              .collect(Collectors.joining("/")),
          stored);
    }
  }

  private ZipEntry entry(ZipFile zip, String name) throws ZipException {
    ZipEntry entry = zip.getEntry(entries.getOrDefault(name, name));
    if (entry == null) {
      throw new ZipException(name + " is missing");
    }
    return entry;
  }

  /** Holds an entry to its declared size, on which the limits were checked. */
  private static void copy(ZipFile zip, ZipEntry entry, OutputStream out) throws IOException {
    try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
      byte[] buffer = new byte[16384];
      long left = entry.getSize();
      for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
        left -= read;
        if (left < 0) {
          throw new ZipException(entry.getName() + " is larger than it declares");
        }
        out.write(buffer, 0, read);
      }
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new ZipException(entry.getName() + " has a wrong checksum");
      }
    }
  }

  private ZipFile open() throws IOException {
    try {
      return new ZipFile(file.toFile());
    } catch (ZipException e) {
      // Old Windows tools write names in their code page.
      return new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1);
    }
  }

  private BadInputException unreadable(Exception cause) {
    if (!Files.isReadable(file)) {
      return place.error("there is no permission to read this file, or it is gone.");
    }
    return place.error(
        "not an %s: it is no zip archive, or a damaged one (%s). Copy or export it again."
            .formatted(kind, cause.getMessage()));
  }
}
