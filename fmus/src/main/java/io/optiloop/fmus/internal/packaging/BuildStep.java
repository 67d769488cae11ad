package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.toolchain.CCompiler;
import io.optiloop.fmus.internal.toolchain.Programs;
import io.optiloop.models.internal.plants.BuiltinPlants;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Run by the build: compiles the shim, and puts an FMU of each built-in plant on the class path.
 */
public final class BuildStep {
  private BuildStep() {}

  /** Takes the shim's source file and the folder of the classes. */
  public static void main(String[] arguments) throws IOException {
    Path classes = Path.of(arguments[1]);
    Path library = classes.resolveSibling("shim" + Platform.current().extension());
    Packager packager = new Packager(RuntimeJar.build(), compile(Path.of(arguments[0]), library));
    Path folder = Files.createDirectories(classes.resolve(Packager.FOLDER));
    for (String name : BuiltinPlants.names()) {
      byte[] fmu = packager.pack(PlantJar.builtin(name), Optional.empty());
      Path file = folder.resolve(name + ".fmu");
      // An untouched file spares the rebuilding of the jar.
      if (!Files.exists(file) || !Arrays.equals(Files.readAllBytes(file), fmu)) {
        Files.write(file, fmu);
      }
    }
  }

  static Optional<byte[]> compile(Path source, Path library) throws IOException {
    Platform platform = Platform.current();
    Path include = Path.of(System.getProperty("java.home"), "include");
    List<String> arguments =
        new ArrayList<>(List.of("-shared", "-O1", "-fvisibility=hidden", "-I" + include));
    arguments.add("-I" + include.resolve(platform.isWindows() ? "win32" : platform.system()));
    arguments.addAll(List.of("-o", library.toString(), source.toString()));
    if (!platform.isWindows()) {
      arguments.add("-ldl");
    }
    Programs.Exit exit = CCompiler.run(arguments, Path.of("").toAbsolutePath());
    if (exit.succeeded()) {
      return Optional.of(Files.readAllBytes(library));
    }
    System.err.println(
        "[WARNING] No working C compiler, so the built-in and exported FMUs get no binary: Optiloop"
            + " runs them, but other tools cannot. "
            + exit.output());
    return Optional.empty();
  }
}
