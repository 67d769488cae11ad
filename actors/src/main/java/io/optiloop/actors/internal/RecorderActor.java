package io.optiloop.actors.internal;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import java.util.function.Consumer;

/** Joins each sample's truth and decision into a row, and hands it on. */
public final class RecorderActor {
  /** A sample's truth comes before its decision. */
  public sealed interface Command {}

  /** The plant's outputs, free of noise. */
  public record Truth(double[] outputs) implements Command {}

  /** The loop's decision, with the time in nanoseconds and the real conditions. */
  public record Decided(long time, double[] conditions, Decision decision) implements Command {}

  /** Asks for a call once every earlier row is recorded. */
  public record Finish(Runnable done) implements Command {}

  private final Consumer<Row> sink;
  private double[] outputs = {};

  private RecorderActor(Consumer<Row> sink) {
    this.sink = sink;
  }

  public static Behavior<Command> create(Consumer<Row> sink, Watch watch) {
    RecorderActor actor = new RecorderActor(sink);
    return Behaviors.receive(Command.class)
        .onMessage(Truth.class, Shell.handler(watch, Role.RECORDER, actor::onTruth))
        .onMessage(Decided.class, Shell.handler(watch, Role.RECORDER, actor::onDecided))
        .onMessage(Finish.class, Shell.handler(watch, Role.RECORDER, finish -> finish.done.run()))
        .build();
  }

  private void onTruth(Truth message) {
    outputs = message.outputs;
  }

  private void onDecided(Decided message) {
    sink.accept(new Row(message.time, message.conditions, outputs, message.decision));
  }
}
