package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.description.VariableValues;
import java.util.List;

/**
 * When an instance starts and stops, in its own time, and with which values.
 *
 * @param stop NaN to declare none
 * @param coupled whether it waits in Initialization Mode, for values from the others in its system
 */
public record InstanceStart(
    double time, double stop, List<VariableValues> assignments, boolean coupled) {}
