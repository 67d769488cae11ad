package io.optiloop.fmus.internal.toolchain;

import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.description.Capabilities;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.XmlNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How to make the binary of an FMU that holds only sources. Reading that compiles nothing. */
public final class SourceBuild {
  private static final String SOURCES = "sources/";
  private static final String DESCRIPTION = SOURCES + "buildDescription.xml";
  private static final int MAX_LINES = 10;

  /** The standard leaves these to the importer. */
  private static final List<String> HEADERS =
      List.of(
          "fmi2TypesPlatform.h",
          "fmi2FunctionTypes.h",
          "fmi2Functions.h",
          "fmi3PlatformTypes.h",
          "fmi3FunctionTypes.h",
          "fmi3Functions.h");

  /** Files that are compiled with the same options. */
  private record FileSet(List<String> files, List<String> options) {}

  private final FmuArchive archive;
  private final List<FileSet> sets = new ArrayList<>();
  private final List<String> libraries = new ArrayList<>();
  private byte @Nullable [] built;

  private SourceBuild(FmuArchive archive) {
    this.archive = archive;
  }

  /** Empty if the FMU lists no sources for this platform. */
  public static Optional<SourceBuild> of(
      FmuArchive archive, Capabilities offered, Consumer<String> warnings) {
    SourceBuild build = new SourceBuild(archive);
    if (archive.has(DESCRIPTION)) {
      List<String> platforms = Platform.current().folders(3);
      XmlNode.parse(archive.read(DESCRIPTION), archive.place() + "/" + DESCRIPTION, warnings)
          .all("BuildConfiguration")
          .stream()
          .filter(each -> each.text("modelIdentifier").equals(offered.identifier()))
          .filter(
              each -> each.text("platform").isEmpty() || platforms.contains(each.text("platform")))
          // One for this very platform comes first.
          .min(Comparator.comparing(each -> each.text("platform").isEmpty()))
          .ifPresent(build::read);
    }
    if (build.sets.isEmpty() && !offered.sourceFiles().isEmpty()) {
      build.sets.add(
          new FileSet(offered.sourceFiles().stream().map(build::source).toList(), List.of()));
    }
    return build.sets.isEmpty() ? Optional.empty() : Optional.of(build);
  }

  private void read(XmlNode configuration) {
    for (XmlNode set : configuration.all("SourceFileSet")) {
      List<String> options = new ArrayList<>();
      for (XmlNode definition : set.all("PreprocessorDefinition")) {
        String value = definition.text("value");
        if (!(definition.flag("optional") && value.isEmpty())) {
          options.add("-D" + definition.required("name") + (value.isEmpty() ? "" : "=" + value));
        }
      }
      set.all("IncludeDirectory").forEach(folder -> options.add("-I./" + folder.text("name")));
      if (set.text("compiler").matches("(?i)|cc|gcc.*|clang.*|g\\+\\+")) {
        options.addAll(Values.words(set.text("compilerOptions")));
      }
      sets.add(
          new FileSet(
              set.all("SourceFile").stream().map(file -> source(file.required("name"))).toList(),
              options));
    }
    configuration.all("Library").forEach(library -> libraries.add("-l" + library.required("name")));
  }

  private String source(String listed) {
    String name = listed.replace('\\', '/').replaceFirst("^\\./", "");
    if (!archive.has(SOURCES + name)) {
      throw archive
          .place()
          .error(
              "it has no binary for this system, and lacks the source file %s that it lists. Export it again."
                  .formatted(SOURCES + name));
    }
    return name;
  }

  /** The shared library, which is compiled the first time. */
  public synchronized byte[] library() {
    if (built == null) {
      try (TempFolder folder = TempFolder.create()) {
        built = compile(folder.path());
      } catch (IOException e) {
        throw archive.place().error("its sources cannot be compiled: " + e.getMessage());
      }
    }
    return built;
  }

  private byte[] compile(Path folder) throws IOException {
    Path unpacked = folder.resolve("fmu");
    archive.unpack(unpacked, name -> name.startsWith(SOURCES) || name.startsWith("binaries/"));
    for (String header : HEADERS) {
      try (InputStream in = SourceBuild.class.getResourceAsStream(header)) {
        Files.copy(Objects.requireNonNull(in), folder.resolve(header));
      }
    }
    Path sources = unpacked.resolve(SOURCES);
    Path library = folder.resolve("library");
    List<String> link = new ArrayList<>(List.of("-shared", "-o", library.toString()));
    boolean cpp = false;
    for (FileSet set : sets) {
      for (String file :
          set.files.stream().filter(name -> !name.matches("(?i).*\\.h(pp)?")).toList()) {
        String object = folder.resolve(link.size() + ".o").toString();
        List<String> arguments =
            new ArrayList<>(List.of("-c", "-O1", "-w", "-I.", "-DDISABLE_PREFIX"));
        arguments.addAll(set.options);
        arguments.addAll(List.of("-I" + folder, "-o", object, "./" + file));
        run(arguments, sources);
        link.add(object);
        cpp |= file.matches(".*\\.(cpp|cc|cxx)");
      }
    }
    Platform.current().folders(3).forEach(platform -> link.add("-L../binaries/" + platform));
    link.add("-L.");
    link.addAll(libraries);
    link.addAll(cpp ? List.of("-lstdc++", "-lm") : List.of("-lm"));
    if (Platform.current().system().equals("linux")) {
      // The FMU's functions must not give way to the JVM's of the same name.
      link.add("-Wl,-Bsymbolic");
    }
    run(link, sources);
    return Files.readAllBytes(library);
  }

  private void run(List<String> arguments, Path folder) {
    Programs.Exit exit = CCompiler.run(arguments, folder);
    if (!exit.succeeded()) {
      throw archive
          .place()
          .error(
              "it has no binary for this system, and its sources do not compile. Export it with a"
                  + " binary. The compiler says:\n"
                  + "  "
                  + exit.output()
                      .lines()
                      .limit(MAX_LINES)
                      .map(line -> line.replaceAll("\\p{Cc}", " "))
                      .collect(Collectors.joining("\n  ")));
    }
  }
}
