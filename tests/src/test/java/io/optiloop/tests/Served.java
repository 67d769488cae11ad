package io.optiloop.tests;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.Variable;
import io.optiloop.orchestrator.internal.links.opcua.PlantServer;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.links.opcua.ServedPlant;
import io.optiloop.orchestrator.internal.links.opcua.VirtualPlant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleConsumer;

/** An experiment's plant on a server of this machine, with a note of everything written to it. */
final class Served implements ServedPlant, AutoCloseable {
  final List<Double> written = new CopyOnWriteArrayList<>();
  final int port = Relay.freePort();

  /** Called after each step, before the client has its answer. */
  volatile DoubleConsumer stepped = time -> {};

  private final Setup setup;
  private final VirtualPlant plant;
  private final PlantServer server;
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();

  Served(Object experiment, double speed, String... changes) {
    setup =
        Setup.of(
            ExperimentFile.open(experiment.toString()).with(List.of(changes)),
            RemoteSource::new,
            warning -> {});
    plant = new VirtualPlant(setup);
    server = new PlantServer(this, port, speed);
    long begun = System.nanoTime();
    clock.scheduleWithFixedDelay(
        () -> plant.advanceTo(speed * (System.nanoTime() - begun) / 1e9),
        0,
        5,
        TimeUnit.MILLISECONDS);
  }

  /** The change that makes an experiment use a server. */
  static String plant(int port, String keys) {
    return "plant={opcua: {url: 'opc.tcp://127.0.0.1:" + port + "', " + keys + "}}";
  }

  @Override
  public List<Variable> variables() {
    return plant.variables();
  }

  @Override
  public double[] range(int variable) {
    return plant.range(variable);
  }

  @Override
  public double read(int variable) {
    return plant.read(variable);
  }

  @Override
  public void write(int variable, double value) {
    written.add(value);
    plant.write(variable, value);
  }

  @Override
  public double time() {
    return plant.time();
  }

  @Override
  public void advanceTo(double time) {
    plant.advanceTo(time);
    stepped.accept(time);
  }

  @Override
  public void close() {
    clock.shutdownNow();
    server.close();
    plant.close();
    setup.close();
  }
}
