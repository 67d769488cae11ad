package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * An export that is more than a plant, and so takes whole jars from the class path with it.
 *
 * @param type is made anew in each host, from the folder of the resources
 * @param plugins further classes that it needs, but does not refer to
 * @param leftOut the beginnings of the names of the classes that it never uses, with slashes
 * @param builtins the built-in plants that it may open
 * @param resources its files, by their names in that folder
 */
public record Application(
    Class<? extends Exported> type,
    List<Class<?>> plugins,
    List<String> leftOut,
    Set<String> builtins,
    Map<String, byte[]> resources) {

  /** A copy of the FMU's description among its resources, since a host need unpack only those. */
  public static final String DESCRIPTION = "description.xml";

  /** The bytes of the FMU. The content need only describe itself. */
  public byte[] pack(
      Exported content,
      DefaultExperiment experiment,
      Optional<byte[]> shim,
      Optional<String> javaHome)
      throws IOException {
    Map<String, byte[]> entries = new LinkedHashMap<>();
    byte[] description = DescriptionWriter.write(content, experiment, false);
    entries.put(FmuArchive.DESCRIPTION, description);
    entries.put("resources/" + DESCRIPTION, description);
    entries.put("resources/" + Guest.CONTENT, type.getName().getBytes(StandardCharsets.UTF_8));
    resources.forEach((name, bytes) -> entries.put("resources/" + name, bytes));
    List<String> jars = new ArrayList<>();
    for (Path home : homes()) {
      String name =
          "lib/"
              + (jars.size() + 1)
              + "-"
              + home.getFileName().toString().replaceAll("\\.jar$|[^\\w.-]", "")
              + ".jar";
      jars.add(name);
      entries.put("resources/" + name, jar(home));
    }
    return new Packager(launcher(jars), shim).pack(content, entries, javaHome);
  }

  /** Libraries reach their own classes by reflection too, so all of each library is followed. */
  private Set<Path> homes() throws IOException {
    Set<Path> homes = new LinkedHashSet<>();
    Set<String> seen = new HashSet<>();
    Set<String> roots =
        Stream.concat(Stream.of(Guest.class, type), plugins.stream())
            .map(RuntimeJar::entry)
            .collect(Collectors.toCollection(TreeSet::new));
    while (!roots.isEmpty()) {
      Set<String> found =
          RuntimeJar.reachable(
                  roots,
                  name -> !seen.contains(name) && leftOut.stream().noneMatch(name::startsWith))
              .keySet();
      seen.addAll(found);
      roots = new TreeSet<>();
      for (String name : found) {
        Path home = RuntimeJar.home(name);
        if (homes.add(home) && !name.startsWith("io/optiloop/") && Files.isRegularFile(home)) {
          try (ZipFile jar = new ZipFile(home.toFile())) {
            jar.stream()
                .map(ZipEntry::getName)
                .filter(entry -> entry.matches("(?!META-INF|module-info).*\\.class"))
                .forEach(roots::add);
          }
        }
      }
    }
    return homes;
  }

  /** The FMUs of the built-in plants would double the size, so only those in use go along. */
  private byte[] jar(Path home) throws IOException {
    if (Files.isRegularFile(home) && !home.equals(RuntimeJar.home(RuntimeJar.entry(Guest.class)))) {
      return Files.readAllBytes(home);
    }
    return ZipWriter.zip(
        RuntimeJar.files(
            home,
            name ->
                !name.startsWith(Packager.FOLDER)
                    || builtins.stream()
                        .anyMatch(builtin -> name.equals(Packager.FOLDER + builtin + ".fmu"))));
  }

  /** The one jar that the shim opens, which names the others. */
  private static byte[] launcher(List<String> jars) throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
    manifest.getMainAttributes().putValue("Class-Path", String.join(" ", jars));
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    manifest.write(text);
    return ZipWriter.zip(Map.of("META-INF/MANIFEST.MF", text.toByteArray()));
  }
}
