package io.optiloop.actors.internal;

import akka.actor.ActorSystem;
import akka.actor.typed.ActorRef;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.javadsl.Adapter;
import com.typesafe.config.ConfigFactory;
import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;

/**
 * An actor system for one run after another. A run's stages share one thread: only one is at work
 * at a time, and a hop between threads would cost more than a solve.
 */
public final class ActorRuntime implements AutoCloseable {
  private static final Pattern UNUSED =
      Pattern.compile(
          "/(akka-(cluster|coord|distributed|remote|serial|stream)|ssl-config)[^/]*!/reference.conf$");

  /** A cancelled timer is freed when the wheel comes round to it, so the wheel is small. */
  private static final String SETTINGS =
      """
      akka {
        daemonic = on
        loglevel = OFF
        stdout-loglevel = OFF
        use-slf4j = off
        log-dead-letters = off
        jvm-exit-on-fatal-error = off
        jvm-shutdown-hooks = off
        library-extensions = []
        actor.typed.library-extensions = []
        coordinated-shutdown.run-by-jvm-shutdown-hook = off
        scheduler.tick-duration = 200ms
        scheduler.ticks-per-wheel = 2
        actor.default-dispatcher {
          executor = thread-pool-executor
          thread-pool-executor.fixed-pool-size = 1
          shutdown-timeout = 1h
        }
      }
      supervisor-dispatcher.type = Dispatcher
      """;

  /** Hides the settings of Akka's cluster modules, which would take as long to read as the rest. */
  private static final ClassLoader LOADER =
      new ClassLoader(ActorRuntime.class.getClassLoader()) {
        @Override
        public Enumeration<URL> getResources(String name) throws IOException {
          List<URL> found = Collections.list(super.getResources(name));
          found.removeIf(url -> UNUSED.matcher(url.getPath()).find());
          // Akka compares its own modules' versions. Reading a signed jar's manifest takes half a
          // second.
          found.removeIf(url -> name.endsWith("MANIFEST.MF") && !url.getPath().contains("akka"));
          return Collections.enumeration(found);
        }
      };

  private CompletableFuture<ActorSystem> system = begin();

  /** Starts in the background, while the caller reads its experiment. */
  private static CompletableFuture<ActorSystem> begin() {
    return CompletableFuture.supplyAsync(
        () ->
            ActorSystem.create(
                "optiloop",
                ConfigFactory.parseString(SETTINGS)
                    .withFallback(ConfigFactory.defaultReference(LOADER)),
                LOADER),
        work -> {
          Thread thread = new Thread(work, "optiloop-actors");
          thread.setDaemon(true);
          thread.start();
        });
  }

  /** Runs to the end. An interrupt ends the run after the message at hand, and stays set. */
  public RunEnding run(RunContext run) {
    return run(run, () -> {});
  }

  /** Likewise, and on an interrupt it first calls off whatever an actor is waiting for. */
  public RunEnding run(RunContext run, Runnable interrupted) {
    CompletableFuture<RunEnding> ending = new CompletableFuture<>();
    ActorRef<Supervisor.Report> supervisor =
        Adapter.spawnAnonymous(
            system.join(),
            Supervisor.create(run, ending),
            DispatcherSelector.fromConfig("supervisor-dispatcher"));
    try {
      ending.get();
    } catch (InterruptedException | ExecutionException e) {
      interrupted.run();
      supervisor.tell(new Supervisor.Stop());
      Thread.currentThread().interrupt();
    }
    RunEnding ended = ending.join();
    if (ended
        .failure()
        .filter(failure -> failure.getCause() instanceof TimeoutException)
        .isPresent()) {
      // The stages' thread may never come back.
      close();
      system = begin();
    }
    return ended;
  }

  @Override
  @SuppressWarnings(
      "FutureReturnValueIgnored") // Nothing waits for the end, or could mend a failure.
  public void close() {
    system.thenAccept(ActorSystem::terminate);
  }
}
