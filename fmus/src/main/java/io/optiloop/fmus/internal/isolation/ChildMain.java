package io.optiloop.fmus.internal.isolation;

import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.description.DescriptionReader;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.running.InstanceSpec;
import io.optiloop.models.SimulationException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The program of the child process. Each byte on its standard input asks for another instance,
 * which gets a thread and a connection of its own. That input closes when the parent dies, however
 * it dies.
 */
public final class ChildMain {
  static final String SOCKET = "link";

  private final Path folder;
  private final Map<Map<String, String>, ModelDescription> descriptions = new HashMap<>();

  private ChildMain(Path folder) {
    this.folder = folder;
  }

  /** Takes the folder that the parent has prepared. */
  public static void main(String[] arguments) {
    ChildMain child = new ChildMain(Path.of(arguments[0]));
    try {
      while (System.in.read() >= 0) {
        new Thread(child::serve, "fmu-instance").start();
      }
    } catch (IOException e) {
      System.err.println(e.getMessage());
    }
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    TempFolder.remove(child.folder);
    Runtime.getRuntime().halt(1);
  }

  /** Where the parent unpacks the FMU for an instance. */
  static Path unpacked(Path folder, int instance) {
    return folder.resolve(Integer.toString(instance)).resolve("fmu");
  }

  private void serve() {
    try (SocketChannel channel =
        SocketChannel.open(UnixDomainSocketAddress.of(folder.resolve(SOCKET)))) {
      MessageStream stream = new MessageStream(channel);
      int number = stream.getInt();
      Path unpacked = unpacked(folder, number);
      new InstanceServer(stream, number).serve(unpacked, spec -> describe(unpacked, spec));
    } catch (IOException | UncheckedIOException e) {
      // The parent is gone, and the main thread clears up.
      return;
    } catch (Error e) {
      System.err.println(e);
      Runtime.getRuntime().halt(0);
    }
  }

  /** Only structural parameters make one instance's description differ from another's. */
  private synchronized ModelDescription describe(Path unpacked, InstanceSpec spec) {
    Function<Map<String, String>, ModelDescription> reader =
        settings -> {
          try {
            byte[] xml = Files.readAllBytes(unpacked.resolve(FmuArchive.DESCRIPTION));
            return DescriptionReader.read(xml, spec.name(), settings, warning -> {});
          } catch (IOException e) {
            throw new SimulationException(spec.name() + ": its unpacked copy is gone.", e);
          }
        };
    Map<String, FmuVariable> variables = descriptions.computeIfAbsent(Map.of(), reader).byName();
    return descriptions.computeIfAbsent(
        spec.start().assignments().stream()
            .filter(
                given ->
                    Objects.requireNonNull(variables.get(given.variable())).causality()
                        == FmuVariable.Causality.STRUCTURAL_PARAMETER)
            .collect(
                Collectors.toMap(
                    VariableValues::variable, given -> String.join(" ", given.values()))),
        reader);
  }
}
