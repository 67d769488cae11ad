package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.archive.CheckedZip;
import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.fmus.internal.description.XmlNode;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The files of a system, in a folder or an archive. Closing removes those that were unpacked. */
public final class SspFiles implements AutoCloseable {
  static final String STRUCTURE = "SystemStructure.ssd";

  /** Stands for ".." in an archive, so that a folder which reaches outside itself can be packed. */
  private static final String PARENT = "_parent_/";

  /** A folder, or an archive with the folder into which its entries are unpacked. */
  private record Store(Path folder, @Nullable CheckedZip zip, String shown) {}

  /** One file, whose name is relative to its store. */
  final class Entry {
    private final Store store;
    private final String name;

    private Entry(Store store, String name) {
      this.store = store;
      this.name = name;
    }

    Place place() {
      return Place.of(
          store.zip == null ? file(store.folder, name).toString() : store.shown + "/" + name);
    }

    /** The file that a relative URI in this one names. */
    Entry resolve(String uri, Place at) {
      String text = decode(uri).replace('\\', '/');
      if (text.matches("(?s)(/|[A-Za-z][\\w+.-]*:).*")) {
        throw at.error(
            "the source '"
                + uri
                + "' is not relative. Put the file beside the system, and name it as"
                + " resources/NAME.");
      }
      Deque<String> parts = new ArrayDeque<>();
      for (String part : (name.substring(0, name.lastIndexOf('/') + 1) + text).split("/", -1)) {
        if (part.equals("..") && !parts.isEmpty() && !parts.getLast().equals("..")) {
          parts.removeLast();
        } else if (!part.isEmpty() && !part.equals(".")) {
          parts.addLast(part);
        }
      }
      Entry found = new Entry(store, String.join("/", parts));
      if (store.zip == null
          ? !Files.isRegularFile(file(store.folder, found.name))
          : !store.zip.has(packed(found.name))) {
        throw at.error(
            "the source '%s' is missing: there is no %s. Add it, or correct the name."
                .formatted(uri, found.place()));
      }
      return found;
    }

    /** The top of this file as an archive, to resolve the names of its entries. */
    Entry inside(String kind) {
      Store inner = opened.get(place());
      if (inner == null) {
        inner = archive(onDisk(), place(), kind);
        opened.put(place(), inner);
      }
      return new Entry(inner, "");
    }

    XmlNode parse() {
      XmlNode known = parsed.get(place());
      if (known == null) {
        known =
            XmlNode.parse(
                store.zip == null ? readFile() : store.zip.read(packed(name)),
                place().file(),
                warnings);
        parsed.put(place(), known);
      }
      return known;
    }

    private byte[] readFile() {
      try {
        Limit.DATA_BYTES.check(Files.size(onDisk()), place());
        return Files.readAllBytes(onDisk());
      } catch (IOException e) {
        throw place().error("cannot read this file: " + e.getMessage());
      }
    }

    Path onDisk() {
      if (store.zip == null) {
        Path file = file(store.folder, name);
        if (loose.put(name, file) == null) {
          count(file.toFile().length(), place());
        }
        return file;
      }
      Path file = file(store.folder, packed(name));
      if (!Files.exists(file)) {
        store.zip.unpack(store.folder, packed(name)::equals);
      }
      return file;
    }
  }

  private final Consumer<String> warnings;
  private final Entry top;
  private final Map<Place, Store> opened = new HashMap<>();
  private final Map<Place, XmlNode> parsed = new HashMap<>();
  private final Map<String, Path> loose = new TreeMap<>();
  private final List<TempFolder> folders = new ArrayList<>();
  private long bytes;

  /** Takes an archive, a folder, or a structure file in a folder. */
  public SspFiles(Path given, Consumer<String> warnings) {
    this.warnings = warnings;
    Path file = fileOf(given);
    Place place = Place.of(file.toString());
    if (!Files.isRegularFile(file)) {
      throw place.error(
          Files.isDirectory(file)
              ? "this folder has no " + STRUCTURE + ", so it is not an SSP."
              : "there is no such file.");
    }
    top =
        isStructure(file)
            ? new Entry(new Store(file.resolveSibling(""), null, ""), file.getFileName().toString())
            : new Entry(archive(file, place, "SSP"), STRUCTURE);
  }

  /** Whether a path is named like a system, or is the folder of one. */
  public static boolean isSystem(Path path) {
    return fileOf(path).toString().matches("(?is).*\\.ss[pd]");
  }

  /** The structure file of a system's folder; any other path as it is. */
  public static Path fileOf(Path path) {
    return Files.isRegularFile(path.resolve(STRUCTURE)) ? path.resolve(STRUCTURE) : path;
  }

  /** Whether a file is a system's structure, which needs the files around it. */
  public static boolean isStructure(Path file) {
    return file.toString().matches("(?is).*\\.ssd");
  }

  /** The files that have been read from a folder, as an archive that reads the same. */
  public byte[] pack() throws IOException {
    Map<String, byte[]> entries = new TreeMap<>();
    for (Map.Entry<String, Path> file : loose.entrySet()) {
      entries.put(
          file.getKey().equals(top.name) ? STRUCTURE : packed(file.getKey()),
          Files.readAllBytes(file.getValue()));
    }
    return ZipWriter.zip(entries);
  }

  Entry top() {
    return top;
  }

  /** Adds to the system's size, and refuses one over the limit. */
  public void count(long more, Place place) {
    bytes += more;
    Limit.SSP_BYTES.check(bytes, place);
  }

  private Store archive(Path file, Place place, String kind) {
    CheckedZip zip = new CheckedZip(file, place, kind, Limit.SSP_BYTES, warnings);
    if (kind.equals("SSP")) {
      zip.require(STRUCTURE);
    }
    count(zip.size(), place);
    TempFolder folder = TempFolder.create();
    folders.add(folder);
    return new Store(folder.path().resolve("ssp"), zip, place.file());
  }

  private static String packed(String name) {
    return name.startsWith("../") ? PARENT + packed(name.substring(3)) : name;
  }

  private static Path file(Path folder, String name) {
    try {
      return folder.resolve(name).normalize();
    } catch (InvalidPathException e) {
      throw Place.of(name)
          .error("this cannot be a file's name here. Rename it, or run in a UTF-8 locale.");
    }
  }

  /** Some tools leave out the escapes, so a stray percent sign stands for itself. */
  private static String decode(String uri) {
    return URLDecoder.decode(
        uri.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), StandardCharsets.UTF_8);
  }

  @Override
  public void close() {
    folders.forEach(TempFolder::close);
  }
}
