package io.optiloop.experiments.internal.spec;

import io.optiloop.control.Setting;
import io.optiloop.models.internal.language.Formula;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A price or limit. The controller always knows its present value. */
public record ConstantSpec(
    @Setting("The first value. Default: the file's first.") @Nullable Double value,
    @Setting("Later values, by the time from which they hold.") @Nullable Map<String, Double> steps,
    @Setting(
            "A CSV, text, xlsx, Modelica table or weather file with times; each value holds until"
                + " the next.")
        @Nullable Path csv,
    @Setting("The file's column or tag. Default: the one of this name, or the only one.")
        @Nullable String column,
    @Setting("A formula of time, in the model's time unit; it is evaluated at each sample.")
        @Nullable Formula formula,
    @Setting("Whether a transient plan may look ahead at its course. Default: false.")
        @Nullable Boolean preview)
    implements Varying {}
