package io.optiloop.fmus.internal.calls;

import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.javafmi.proxy.FmiProxy;
import org.javafmi.proxy.FmiProxyV2;
import org.javafmi.proxy.FmuFile;
import org.javafmi.proxy.ProxyFactory;
import org.javafmi.proxy.Status;
import org.javafmi.proxy.v2.State;
import org.jspecify.annotations.Nullable;

/**
 * A Co-Simulation FMU of FMI 1 or 2, loaded by JavaFMI. It needs a process of its own, since
 * JavaFMI caches libraries by GUID and leaves folders in the temporary directory.
 */
public final class JavaFmiComponent implements Component {
  private final ModelDescription description;
  private final InstanceLog log;
  private final Binary binary;
  private final FmiProxy proxy;
  private final Map<Integer, State> saved = new HashMap<>();
  private @Nullable Fmi1Initializer first;
  private double startTime;
  private double stopTime;
  private boolean running;

  /** Instantiates the FMU that is unpacked in a folder. */
  public JavaFmiComponent(
      Path folder, String entry, ModelDescription description, InstanceLog log) {
    this.description = description;
    this.log = log;
    try {
      FmuFile file = new FmuFile(repack(folder, entry).toFile());
      file.getOperatingSystems(); // the only call that unpacks everything
      // Loading it first names a missing library, which JavaFMI does not.
      binary = new Binary(Path.of(file.getLibraryPath()), true, log);
      proxy = ProxyFactory.createProxy(file);
      if (description.version() == 1) {
        Path root = Path.of(file.getResourcesDirectoryPath()).resolveSibling("");
        first = new Fmi1Initializer(proxy, binary, root, description, log);
      } else {
        proxy.instantiate(file.getResourcesDirectoryPath());
      }
    } catch (BadInputException | SimulationException e) {
      throw e;
    } catch (IOException | RuntimeException | LinkageError e) {
      throw log.failure("JavaFMI cannot load it: " + e.getMessage());
    }
  }

  /** Gives JavaFMI, which checks no paths, an archive of checked entries under proper names. */
  private Path repack(Path folder, String entry) throws IOException {
    Path archive = folder.resolveSibling("checked.fmu");
    String identifier = description.capabilities(false).identifier();
    if (!identifier.matches("[\\w-][\\w.-]*")) {
      throw log.refusal("the modelIdentifier '" + identifier + "' is not a plain name.");
    }
    Path binary = folder.resolve(entry);
    Files.move(binary, binary.resolveSibling(identifier + Platform.current().extension()));
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive));
        Stream<Path> files = Files.walk(folder)) {
      zip.setLevel(Deflater.NO_COMPRESSION);
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        zip.putNextEntry(new ZipEntry(folder.relativize(file).toString().replace('\\', '/')));
        Files.copy(file, zip);
      }
    }
    return archive;
  }

  @Override
  public void write(int[] elements, double[] values) {
    for (int i = 0; i < elements.length; i++) {
      write(description.elements().get(elements[i]).variable(), values[i]);
    }
  }

  private void write(FmuVariable variable, double given) {
    int[] reference = {variable.reference()};
    double value = signed(variable, given);
    check(
        switch (variable.type()) {
          case FLOAT64 -> proxy.setReal(reference, new double[] {value});
          case BOOLEAN -> proxy.setBoolean(reference, new boolean[] {value >= 0.5});
          default -> proxy.setInteger(reference, new int[] {(int) Math.rint(value)});
        },
        "setting " + variable.name());
  }

  @Override
  public void read(int[] elements, double[] values) {
    for (int i = 0; i < elements.length; i++) {
      values[i] = read(description.elements().get(elements[i]).variable());
    }
  }

  private double read(FmuVariable variable) {
    return signed(
        variable,
        switch (variable.type()) {
          case FLOAT64 -> proxy.getReal(variable.reference())[0];
          case BOOLEAN -> proxy.getBoolean(variable.reference())[0] ? 1 : 0;
          default -> proxy.getInteger(variable.reference())[0];
        });
  }

  private static double signed(FmuVariable variable, double value) {
    if (variable.alias() != FmuVariable.Alias.NEGATED) {
      return value;
    }
    return variable.type() == FmiType.BOOLEAN ? 1 - value : -value;
  }

  @Override
  public void writeText(FmuVariable variable, List<String> values) {
    if (variable.type().isNumeric()) {
      write(variable, Double.parseDouble(values.get(0)));
    } else {
      check(
          proxy.setString(new int[] {variable.reference()}, values.toArray(String[]::new)),
          "setting " + variable.name());
    }
  }

  @Override
  public List<String> readText(FmuVariable variable) {
    return List.of(
        variable.type().isNumeric()
            ? Values.text(read(variable))
            : Objects.toString(proxy.getString(variable.reference())[0], ""));
  }

  @Override
  public void enterInitialization(double time, double stop, double tolerance, Runnable parameters) {
    stopTime = stop;
    startTime = time;
    if (proxy instanceof FmiProxyV2 two) {
      boolean given = tolerance > 0;
      boolean stops = !Double.isNaN(stop);
      check(
          two.setUpExperiment(given, given ? tolerance : 0, time, stops, stops ? stop : 0),
          "the set-up");
      parameters.run();
      check(two.enterInitializationMode(), "the initialization");
    } else {
      parameters.run();
    }
  }

  @Override
  public void exitInitialization() {
    check(
        first == null
            ? ((FmiProxyV2) proxy).exitInitializationMode()
            : Status.translateStatus(first.initialize(startTime, stopTime)),
        "the initialization");
    running = true;
  }

  @Override
  public StepEnd doStep(double time, double size) {
    check(proxy.doStep(time, size), "the step to " + Values.seconds(time + size));
    if (first != null) {
      first.limitLogging();
    }
    return StepEnd.WHOLE;
  }

  @Override
  public void save(int slot) {
    FmiProxyV2 two = (FmiProxyV2) proxy;
    State old = saved.put(slot, two.getState(State.newEmptyState()));
    if (old != null) {
      check(two.freeState(old), "freeing a state");
    }
  }

  @Override
  public void restore(int slot) {
    check(((FmiProxyV2) proxy).setState(saved.get(slot)), "restoring a state");
  }

  @Override
  public void close() {
    if (running && proxy.terminate().getCode() > 1) {
      log.pass(log.describe("its termination returned an error."));
    }
    proxy.freeInstance();
    binary.close();
  }

  private void check(Status status, String action) {
    if (status.getCode() > 1) {
      running = false;
      throw log.failure(action + " returned " + status.getValue() + ".");
    }
  }
}
