package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.models.internal.plants.BuiltinPlants;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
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
    Set<String> seen = new HashSet<>();
    Deque<String> waiting = new ArrayDeque<>(List.of(Guest.class.getName().replace('.', '/')));
    while (!waiting.isEmpty()) {
      String name = waiting.pop() + ".class";
      if (seen.add(name) && ClassLoader.getPlatformClassLoader().getResource(name) == null) {
        try (InputStream in = RuntimeJar.class.getResourceAsStream("/" + name)) {
          if (in != null) {
            byte[] code = in.readAllBytes();
            entries.put(name, code);
            waiting.addAll(references(code));
          }
        }
      }
    }
    addPlantFiles(entries);
    return ZipWriter.zip(entries);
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
    Path home;
    try {
      home =
          Path.of(BuiltinPlants.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IOException(e);
    }
    try (FileSystem jar = Files.isDirectory(home) ? null : FileSystems.newFileSystem(home)) {
      Path root = jar == null ? home : jar.getPath("/");
      try (Stream<Path> files = Files.walk(root.resolve("io"))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          String name = root.relativize(file).toString().replace('\\', '/');
          if (!name.endsWith(".class")) {
            entries.put(name, Files.readAllBytes(file));
          }
        }
      }
    }
  }
}
