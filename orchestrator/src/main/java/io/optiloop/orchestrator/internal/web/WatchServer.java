package io.optiloop.orchestrator.internal.web;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.report.Page;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serves a run's live page on loopback. It takes no input but what to show. */
public final class WatchServer implements AutoCloseable {
  private static final String FILES = "/io/optiloop/orchestrator/internal/web/";
  private static final int THREADS = 4;

  /**
   * Another site can have its own name lead to this address, and then read what is here. Any port
   * passes, since a tunnel may give it another.
   */
  private static final Pattern OWN_HOST =
      Pattern.compile("(?i)(?:127\\.0\\.0\\.1|localhost|\\[::1])(?::\\d{1,5})?");

  /** The range of the trends, and the version of them that the page has. */
  private static final Pattern QUERY = Pattern.compile("range=(recent|whole)&have=(-?\\d{1,18})");

  /**
   * A page asks every second. One that has asked within this time is given as long to see the end.
   */
  private static final Duration LAST_LOOK = Duration.ofSeconds(2);

  private record Reply(int status, String type, String body) {
    static Reply refusal(int status, String why) {
      return new Reply(status, "text/plain", why + "\n");
    }
  }

  private final HttpServer server;
  private final ExecutorService threads;
  private final CountDownLatch sawEnd = new CountDownLatch(1);
  private volatile @Nullable WatchedRun run;
  private volatile long asked = System.nanoTime() - LAST_LOOK.toNanos();

  /** Listens at once, on a free port if this one is 0. */
  public WatchServer(int port) {
    Place place = Place.of("--watch");
    if (port < 0 || port > 65_535) {
      throw place.error("give a port from 1 to 65535, or none for a free one.");
    }
    try {
      InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
      server = HttpServer.create(new InetSocketAddress(loopback, port), 0);
    } catch (IOException e) {
      throw place.error(
          "cannot listen at 127.0.0.1:%s: %s. Give another port, or none for a free one."
              .formatted(port, e.getMessage()));
    }
    threads =
        Executors.newFixedThreadPool(
            THREADS,
            work -> {
              Thread thread = new Thread(work, "optiloop-watch");
              thread.setDaemon(true);
              return thread;
            });
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
  }

  /** Shows a run from now on. Returns what must be told of its samples and its end. */
  public WatchedRun show(Setup setup) {
    WatchedRun shown = new WatchedRun(setup);
    run = shown;
    return shown;
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      WatchedRun watched = run;
      boolean ended = watched != null && watched.hasEnded();
      Reply reply = reply(exchange);
      Headers headers = exchange.getResponseHeaders();
      headers.set("Content-Type", reply.type + "; charset=utf-8");
      headers.set(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';"
              + " frame-ancestors 'none'");
      headers.set("Cross-Origin-Resource-Policy", "same-origin");
      headers.set("X-Content-Type-Options", "nosniff");
      headers.set("Cache-Control", "no-store");
      headers.set("Allow", "GET, HEAD");
      byte[] body = reply.body.getBytes(StandardCharsets.UTF_8);
      boolean head = exchange.getRequestMethod().equals("HEAD");
      exchange.sendResponseHeaders(reply.status, head ? -1 : body.length);
      try (OutputStream out = exchange.getResponseBody()) {
        out.write(body, 0, head ? 0 : body.length);
      }
      if (ended && reply.type.equals("application/json")) {
        sawEnd.countDown();
      }
    }
  }

  private Reply reply(HttpExchange exchange) {
    List<String> hosts = exchange.getRequestHeaders().get("Host");
    if (hosts == null || hosts.size() != 1 || !OWN_HOST.matcher(hosts.get(0)).matches()) {
      return Reply.refusal(403, "This page answers only as 127.0.0.1 or localhost.");
    }
    if (!Set.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
      return Reply.refusal(405, "This page is read-only.");
    }
    return switch (String.valueOf(exchange.getRequestURI().getRawPath())) {
      case "/" -> new Reply(200, "text/html", Page.resource(FILES + "watch.html"));
      case "/watch.css" ->
          new Reply(200, "text/css", Page.style() + Page.resource(FILES + "watch.css"));
      case "/watch.js" ->
          new Reply(200, "text/javascript", Page.library() + Page.resource(FILES + "watch.js"));
      case "/state" -> state(String.valueOf(exchange.getRequestURI().getRawQuery()));
      default -> Reply.refusal(404, "There is no such page.");
    };
  }

  private Reply state(String query) {
    WatchedRun watched = run;
    if (watched == null) {
      return Reply.refusal(503, "The run is starting.");
    }
    asked = System.nanoTime();
    Matcher wanted = QUERY.matcher(query);
    boolean given = wanted.matches();
    WatchedRun.Moment now = watched.now(given && wanted.group(1).equals("whole"));
    boolean withCharts = !given || Long.parseLong(wanted.group(2)) != now.version();
    return new Reply(
        200,
        "application/json",
        NodeWriter.compactJson(Unbinder.of(Overview.of(watched.setup, now, withCharts))));
  }

  @Override
  public void close() {
    WatchedRun watched = run;
    try {
      if (watched != null
          && watched.hasEnded()
          && System.nanoTime() - asked < LAST_LOOK.toNanos()) {
        sawEnd.await(LAST_LOOK.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    server.stop(0);
    threads.shutdownNow();
  }
}
