package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.models.internal.plants.BuiltinPlants;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;

/** Gathers the classes that a packaged plant can reach, which is a fraction of the libraries. */
final class RuntimeJar {
  private static final int CLASS_TAG = 7;
  private static final int NAME_AND_TYPE_TAG = 12;
  private static final Pattern TYPE = Pattern.compile("L([^;]+);");

  private static final String NOTICE =
      """
      This jar holds parts of Optiloop and Hipparchus, under the Apache License 2.0
      (https://www.apache.org/licenses/LICENSE-2.0), and of ASM, Copyright (c) 2000-2011 INRIA,
      France Telecom, under the 3-Clause BSD License (https://asm.ow2.io/license.html).
      """;

  private RuntimeJar() {}

  static byte[] build() throws IOException {
    Map<String, byte[]> entries = new TreeMap<>();
    entries.put("META-INF/NOTICE", NOTICE.getBytes(StandardCharsets.UTF_8));
    entries.putAll(reachable(List.of(entry(Guest.class)), name -> true));
    addPlantFiles(entries);
    return ZipWriter.zip(entries);
  }

  /** The class files that some classes can reach through wanted ones, by their entries' names. */
  static Map<String, byte[]> reachable(Collection<String> roots, Predicate<String> wanted)
      throws IOException {
    Map<String, byte[]> entries = new TreeMap<>();
    Set<String> seen = new HashSet<>();
    Deque<String> waiting = new ArrayDeque<>(roots);
    while (!waiting.isEmpty()) {
      String name = waiting.pop();
      if (seen.add(name)
          && wanted.test(name)
          && ClassLoader.getPlatformClassLoader().getResource(name) == null) {
        try (InputStream in = RuntimeJar.class.getResourceAsStream("/" + name)) {
          if (in != null) {
            byte[] code = in.readAllBytes();
            entries.put(name, code);
            references(code).forEach(other -> waiting.add(other + ".class"));
          }
        }
      }
    }
    return entries;
  }

  private static List<String> references(byte[] code) {
    ClassReader reader = new ClassReader(code);
    char[] buffer = new char[reader.getMaxStringLength()];
    List<String> names = new ArrayList<>();
    for (int i = 1; i < reader.getItemCount(); i++) {
      int at = reader.getItem(i);
      if (at > 0 && reader.readByte(at - 1) == CLASS_TAG) {
        names.add(reader.readUTF8(at, buffer).replaceAll("^\\[+L|;$", ""));
      } else if (at > 0 && reader.readByte(at - 1) == NAME_AND_TYPE_TAG) {
        // A lambda's interface is named only in the descriptor of its call site.
        TYPE.matcher(reader.readUTF8(at + 2, buffer)).results().forEach(r -> names.add(r.group(1)));
      }
    }
    return names;
  }

  /** A plant in Java may read the files that lie beside it. */
  private static void addPlantFiles(Map<String, byte[]> entries) throws IOException {
    entries.putAll(
        files(
            home(entry(BuiltinPlants.class)),
            name -> name.startsWith("io/") && !name.endsWith(".class")));
  }

  static String entry(Class<?> type) {
    return type.getName().replace('.', '/') + ".class";
  }

  /** The jar or folder on the class path that has an entry. */
  static Path home(String entry) {
    String url =
        Objects.requireNonNull(RuntimeJar.class.getResource("/" + entry), entry).toString();
    if (url.startsWith("jar:")) {
      return Path.of(URI.create(url.substring("jar:".length(), url.lastIndexOf("!/"))));
    }
    return Path.of(URI.create(url)).resolve("../".repeat(entry.split("/", -1).length)).normalize();
  }

  /** The wanted files of a jar or folder. */
  static Map<String, byte[]> files(Path home, Predicate<String> wanted) throws IOException {
    Map<String, byte[]> entries = new TreeMap<>();
    try (FileSystem jar = Files.isDirectory(home) ? null : FileSystems.newFileSystem(home)) {
      Path root = jar == null ? home : jar.getPath("/");
      try (Stream<Path> files = Files.walk(root)) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          String name = root.relativize(file).toString().replace('\\', '/');
          if (wanted.test(name)) {
            entries.put(name, Files.readAllBytes(file));
          }
        }
      }
    }
    return entries;
  }
}
