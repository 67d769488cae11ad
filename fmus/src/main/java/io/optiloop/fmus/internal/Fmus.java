package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.packaging.Packager;
import io.optiloop.fmus.internal.running.Use;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.prediction.ModelSource;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Opens FMUs. Opening reads the archive and its description, and runs none of its code. */
public final class Fmus {
  private Fmus() {}

  /** The FMU that the build has made of a built-in plant. */
  public static FmuPlantSource builtin(String name) {
    return FmuPlantSource.own(Packager.builtin(name).exported().source());
  }

  public static FmuPlantSource plant(Path file, FmuOptions options) {
    return plant(file, options, name -> false);
  }

  /** A tunable parameter that the loop drives is shown as an input. */
  public static FmuPlantSource plant(Path file, FmuOptions options, Predicate<String> driven) {
    FmuLauncher fmu = new Fmu(file, options, Map.of()).launcher(Use.PLANT);
    return fmu.own()
        .map(FmuPlantSource::own)
        .orElseGet(() -> FmuPlantSource.imported(fmu, driven, options.stopTime()));
  }

  /** An SSP system, zipped or as a folder. A tunable parameter that the loop drives is an input. */
  public static FmuPlantSource system(
      Path file, FmuOptions options, SystemOptions exchange, Predicate<String> driven) {
    return FmuPlantSource.imported(
        new SspSystem(file, Use.PLANT, options, exchange), driven, options.stopTime());
  }

  /** Binding gives an {@code OdeModel} for Model Exchange, and otherwise one with hidden states. */
  public static ModelSource model(Path file, FmuOptions options) {
    return model(file, options, name -> false);
  }

  /** A tunable parameter that the loop drives is shown as an input. */
  public static ModelSource model(Path file, FmuOptions options, Predicate<String> driven) {
    return FmuModelSource.of(new Fmu(file, options, Map.of()), driven);
  }

  /** A built-in plant as a controller's model, through its FMU. */
  public static ModelSource builtinModel(String name) {
    return FmuModelSource.of(builtin(name), Place.of("builtin:" + name));
  }

  /** What an FMU or a system declares, such as its default experiment. */
  public static ModelDescription description(Path file, Consumer<String> warnings) {
    if (SspFiles.isSystem(file)) {
      try (SspSystem system =
          new SspSystem(file, Use.PLANT, FmuOptions.defaults(warnings), SystemOptions.DEFAULTS)) {
        return system.description();
      }
    }
    return new Fmu(file, FmuOptions.defaults(warnings), Map.of()).description();
  }
}
