package io.optiloop.orchestrator.internal.cluster;

import akka.actor.typed.ActorRef;
import io.optiloop.orchestrator.internal.study.StudyProgress;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Offers a study's runs to the workers that join it, until it is closed. */
public final class Coordinator implements AutoCloseable {
  private static final Duration DISMISSAL = Duration.ofSeconds(2);

  private final StudyProgress progress;
  private final SharedFiles sharedFiles;
  private final Consumer<String> notes;
  private final NodeSettings link;
  private Batches batches;
  private ClusterNode<Void> node;
  private volatile Set<ActorRef<Protocol.Notice>> workers = Set.of();

  public Coordinator(StudyProgress progress, NodeSettings link, Consumer<String> notes) {
    this.progress = progress;
    this.notes = notes;
    sharedFiles = new SharedFiles(progress.path());
    batches = new Batches(progress);
    node = start(link);
    this.link = link.at(link.endpoint().host(), node.port());
    notes.accept(
        "Waiting for workers: optiloop worker --join "
            + this.link.endpoint()
            + (link.key() == null ? "" : " --tls FILE"));
  }

  private ClusterNode<Void> start(NodeSettings at) {
    ClusterNode<Void> started =
        new ClusterNode<>(
            at,
            ClusterNode.COORDINATOR,
            new CoordinatorActor(progress, sharedFiles, batches, new Membership(this::onWorkers))
                .guardian());
    started.found();
    return started;
  }

  private void onWorkers(Set<ActorRef<Protocol.Notice>> now) {
    Set<ActorRef<Protocol.Notice>> before = workers;
    workers = now;
    if (progress.remaining() > 0 && !progress.stopped()) {
      now.stream()
          .filter(worker -> !before.contains(worker))
          .forEach(worker -> tell(worker, " has joined"));
      before.stream()
          .filter(worker -> !now.contains(worker))
          .forEach(worker -> tell(worker, " is gone; others will get its runs"));
    }
  }

  private void tell(ActorRef<?> worker, String news) {
    notes.accept(
        "The worker at %s%s (%s now)."
            .formatted(
                worker.path().address().hostPort().replaceFirst(".*@", ""), news, workers.size()));
  }

  /** To be called now and then. If the actor system has failed, it founds the cluster anew. */
  public void restartIfEnded() {
    if (node.ended()) {
      notes.accept("The cluster has broken up, and starts again.");
      batches.giveBack();
      batches = new Batches(progress);
      workers = Set.of();
      node = start(link);
    }
  }

  @Override
  public void close() {
    boolean complete = progress.remaining() == 0;
    if (!node.ended()) {
      Function<ActorRef<Protocol.Received>, Protocol.Notice> dismiss =
          replyTo -> new Protocol.Dismiss(complete, replyTo);
      ClusterNode.await(
          CompletableFuture.allOf(
              workers.stream()
                  .map(worker -> node.ask(worker, dismiss, DISMISSAL))
                  .toArray(CompletableFuture<?>[]::new)));
    }
    node.close();
  }
}
