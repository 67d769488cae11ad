package io.optiloop.fmus.internal.description;

import java.util.OptionalDouble;

/** What the exporter suggests; times are in seconds. */
public record DefaultExperiment(
    OptionalDouble start, OptionalDouble stop, OptionalDouble step, OptionalDouble tolerance) {}
