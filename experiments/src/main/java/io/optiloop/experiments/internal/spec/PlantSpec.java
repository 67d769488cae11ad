package io.optiloop.experiments.internal.spec;

import io.optiloop.control.Setting;
import io.optiloop.experiments.internal.files.Key;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.Source;
import io.optiloop.fmus.internal.FmuOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A plant, or one part of a plant. */
public record PlantSpec(
    @Setting("An FMU file, or builtin:NAME.") @Nullable Source fmu,
    @Setting("An SSP system: a .ssp file, or a folder with a SystemStructure.ssd.")
        @Nullable Path ssp,
    @Setting("A Modelica file, or a folder with a package.mo.") @Nullable Path equations,
    @Setting("The Modelica class to take from it. Default: the one model that no other uses.")
        @Key("class")
        @Nullable String className,
    @Setting("A plant behind an OPC UA server.") @Nullable OpcUaSpec opcua,
    @Setting("The name of a PlantSource on the class path.") @Nullable String plugin,
    @Setting("Plants that are coupled into one, by name.") @Nullable Map<String, PlantSpec> parts,
    @Setting("Between parts, each written 'part.output -> part.input'.")
        @Nullable List<Connection> connections,
    @Setting(
            value =
                "The time between exchanges among parts. Default: an SSP's own, or a twentieth of"
                    + " the sample time.",
            positive = true)
        @Nullable Duration step,
    @Setting(
            "What to do when connections feed back without a state between them. Default: iterate.")
        @Nullable Loops loops,
    @Setting(
            "The plant's own start values, or settled at the inputs' start values. Default: given.")
        @Nullable Start start,
    @Setting("Parameters and start values, by name.") @Nullable Map<String, Node> set,
    @Setting(
            value = "The unit of time in der(), or of an FMU's clock. Default: s.",
            positive = true)
        @Nullable Duration timeUnit,
    @Setting("Which interface of the FMU is used. Default: auto.") FmuOptions.@Nullable Kind kind,
    @Setting("What loads the FMU. Default: auto.") FmuOptions.@Nullable Loader loader,
    @Setting("Whether a third-party FMU gets a process of its own. Default: process.")
        FmuOptions.@Nullable Isolation isolation,
    @Setting(
            value = "How long one call to an isolated FMU may take. Default: 1 min.",
            positive = true)
        @Nullable Duration timeout,
    @Setting(
            value = "The stop time that an FMU is told, for one that needs it. Default: none.",
            positive = true)
        @Nullable Duration stopTime) {

  /** One signal between parts. */
  public record Connection(
      @Setting(value = "the variable that is read, as part.name.", required = true) String from,
      @Setting(value = "the input that is set, as part.name.", required = true) String to) {}

  /** The treatment of algebraic loops. */
  public enum Loops {
    /** Exchange again until nothing changes. */
    ITERATE,
    /** Exchange once, which delays the loop by one step. */
    DELAY
  }
}
