package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.fmus.internal.packaging.Application;
import io.optiloop.fmus.internal.packaging.Exported;
import io.optiloop.fmus.internal.packaging.Packager;
import io.optiloop.fmus.internal.packaging.PlantJar;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Equations;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a plant or a controller as an FMI 2.0 Co-Simulation FMU. Needs no compiler: the build has
 * made the shim.
 */
public final class FmuExport {
  private static final Optional<String> JAVA_HOME = Optional.of(System.getProperty("java.home"));

  private FmuExport() {}

  public static void builtin(String name, Path out, Consumer<String> warnings) {
    write(Packager.builtin(name), out, warnings);
  }

  /** Exports a Modelica file or package whose der() counts in units of this many seconds. */
  public static void equations(
      Path path,
      @Nullable String className,
      double timeUnitSeconds,
      Path out,
      Consumer<String> warnings) {
    Path file = ModelicaFiles.fileOf(path);
    // Read here first, for messages with the whole path.
    Equations equations = Equations.of(ModelicaFiles.read(file), className, timeUnitSeconds);
    equations.warnings().forEach(warnings);
    OutputFile.check(out, List.of(file));
    String chosen = Objects.requireNonNullElse(className, "");
    write(
        new PlantJar(file.getFileName().toString(), equations.text(), chosen, timeUnitSeconds),
        out,
        warnings);
  }

  /**
   * Exports what is more than a plant.
   *
   * @param sources the files that it was made from, which are not written over
   */
  public static void application(
      Application application,
      Exported content,
      DefaultExperiment experiment,
      List<Path> sources,
      Path out) {
    OutputFile.check(out, sources);
    Optional<byte[]> shim = Packager.prebuilt().shim();
    if (shim.isEmpty()) {
      throw Place.of(out.toString())
          .error(
              "this FMU would have no binary, since Optiloop was built without a C compiler."
                  + " Install one, run 'mvn package' and export again.");
    }
    try {
      write(application.pack(content, experiment, shim, JAVA_HOME), out);
    } catch (IOException e) {
      throw OutputFile.failure(out, e);
    }
  }

  private static void write(byte[] fmu, Path out) {
    try (OutputStream stream = OutputFile.open(out)) {
      stream.write(fmu);
    } catch (IOException e) {
      throw OutputFile.failure(out, e);
    }
  }

  private static void write(PlantJar jar, Path out, Consumer<String> warnings) {
    Packager packager = Packager.prebuilt();
    write(packager.pack(jar, JAVA_HOME), out);
    if (packager.shim().isEmpty()) {
      warnings.accept(
          out
              + ": only Optiloop can run this FMU, since it was built without a C compiler. For"
              + " other tools, install one, run 'mvn package' and export again.");
    }
  }
}
