package io.optiloop.orchestrator.internal.cluster;

import akka.actor.Address;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.AskPattern;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import akka.cluster.typed.JoinSeedNodes;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** One life of a process as a member of the cluster. A node that was removed needs a new one. */
final class ClusterNode<T> implements AutoCloseable {
  static final String COORDINATOR = "coordinator";
  static final String WORKER = "worker";

  private static final String NAME = "optiloop";
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(4);

  private static final Duration NEVER = Duration.ofDays(10_000);

  private final ActorSystem<T> system;

  ClusterNode(NodeSettings link, String role, Behavior<T> guardian) {
    boolean traced = System.getenv("OPTILOOP_TRACE") != null;
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.akka", traced ? "info" : "off");
    // Left to Akka's threads, the start of logging would print a warning.
    org.slf4j.LoggerFactory.getILoggerFactory();
    Map<String, Object> own = new HashMap<>();
    own.put("akka.loglevel", traced ? "INFO" : "OFF");
    own.put("akka.cluster.roles", List.of(role));
    own.put("akka.remote.artery.canonical.hostname", link.endpoint().hostText());
    own.put("akka.remote.artery.canonical.port", link.endpoint().port());
    // The coordinator watches every worker. A worker suspects no other, which it may never reach.
    boolean judge = role.equals(COORDINATOR);
    own.put("akka.cluster.failure-detector.monitored-by-nr-of-members", judge ? 100_000 : 1);
    own.put(
        "akka.cluster.failure-detector.acceptable-heartbeat-pause",
        judge ? link.lostAfter() : NEVER);
    if (link.key() != null) {
      own.put("akka.remote.artery.transport", "tls-tcp");
      own.put("akka.remote.artery.ssl.config-ssl-engine", link.key().settings());
    }
    ClassLoader loader = ClusterNode.class.getClassLoader();
    Config config =
        ConfigFactory.parseMap(own)
            .withFallback(ConfigFactory.parseResources(ClusterNode.class, "cluster.conf"))
            .withFallback(ConfigFactory.defaultReferenceUnresolved(loader))
            .resolve();
    link.requireFree();
    system = ActorSystem.create(guardian, NAME, config);
  }

  <Q, R> CompletableFuture<R> ask(
      ActorRef<Q> actor, Function<ActorRef<R>, Q> request, Duration timeout) {
    return AskPattern.<Q, R>ask(actor, request::apply, timeout, system.scheduler())
        .toCompletableFuture();
  }

  int port() {
    return system.address().getPort().orElseThrow();
  }

  /** Founds the cluster. */
  void found() {
    Cluster.get(system).manager().tell(Join.create(system.address()));
  }

  /** Asks to join until it is let in. */
  void join(Endpoint coordinator) {
    Address seed = new Address("akka", NAME, coordinator.hostText(), coordinator.port());
    Cluster.get(system).manager().tell(new JoinSeedNodes(List.of(seed)));
  }

  boolean ended() {
    return system.getWhenTerminated().toCompletableFuture().isDone();
  }

  /** Tells the other members, so that they need not wait to find this one silent. */
  void leave() {
    await(CoordinatedShutdown.get(system).runAll(CoordinatedShutdown.jvmExitReason()));
  }

  /** Waits a moment for something whose failure changes nothing. */
  static void await(CompletionStage<?> stage) {
    stage
        .handle((result, problem) -> true)
        .toCompletableFuture()
        .completeOnTimeout(false, SHUTDOWN_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }

  @Override
  public void close() {
    system.terminate();
    await(system.getWhenTerminated());
  }
}
