package io.optiloop.experiments.internal.spec;

import io.optiloop.control.Setting;
import io.optiloop.experiments.internal.files.Key;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.Source;
import io.optiloop.fmus.internal.FmuOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The controller's model. */
public record ModelSpec(
    @Setting("A Modelica file, or a folder with a package.mo.") @Nullable Path equations,
    @Setting("The Modelica class to take from it. Default: the one model that no other uses.")
        @Key("class")
        @Nullable String className,
    @Setting("An FMU with Model Exchange, or one for Co-Simulation that can save its state.")
        @Nullable Source fmu,
    @Setting("A CSV file of step responses, or auto for a step test of the plant.")
        @Nullable Path stepResponse,
    @Setting("The step test of 'step-response: auto'.") @Nullable StepTestSpec stepTest,
    @Setting(
            "The model's own start values, or settled at the inputs' start values. Default: as the"
                + " plant.")
        @Nullable Start start,
    @Setting("Parameters and start values, by name.") @Nullable Map<String, Node> set,
    @Setting(
            "The parameters that gp learns, each with its standard deviation, such as {k1: 30%, UA:"
                + " 5}; or none. Default: those of equations that the data can identify.")
        @Nullable Node uncertain,
    @Setting(
            value = "The unit of time in der(), or of an FMU's clock. Default: s.",
            positive = true)
        @Nullable Duration timeUnit,
    @Setting("Which interface of the FMU is used. Default: auto.") FmuOptions.@Nullable Kind kind,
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

  /** Whether the model is yet to be identified by a step test of the plant. */
  public boolean needsStepTest() {
    return stepTest != null && equations == null && fmu == null && stepResponse == null;
  }

  /** The model once its step test has given a file. */
  public ModelSpec from(Path responses) {
    return new ModelSpec(
        null, null, null, responses, null, start, null, null, timeUnit, null, null, null, null);
  }
}
