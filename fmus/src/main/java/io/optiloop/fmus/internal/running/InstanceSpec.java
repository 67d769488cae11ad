package io.optiloop.fmus.internal.running;

/**
 * How to load and start an instance.
 *
 * @param name names the FMU in messages
 * @param binary the entry to load
 * @param exchange Model Exchange rather than Co-Simulation
 * @param isolated whether it runs in a child process
 * @param tolerance for the integration; NaN for the FMU's own
 */
public record InstanceSpec(
    String name,
    String binary,
    boolean exchange,
    boolean javaFmi,
    boolean isolated,
    Use use,
    double tolerance,
    InstanceStart start) {}
