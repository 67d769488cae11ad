package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.control.internal.loop.Event;
import io.optiloop.experiments.internal.link.LinkContext;
import io.optiloop.experiments.internal.link.TagClient;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Place;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.jspecify.annotations.Nullable;

/** The way to a server, which is made again when it breaks, for as long as the user's patience. */
final class ReconnectingClient implements TagClient {
  /** The wait between tries doubles from the first to the longest. */
  private static final Duration FIRST_WAIT = Duration.ofMillis(200);

  private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

  /** A login that is tried often may lock its account. */
  private static final Duration AFTER_REFUSED_LOGIN = Duration.ofMinutes(1);

  private static final Set<Long> REFUSED_LOGIN =
      Set.of(
          StatusCodes.Bad_UserAccessDenied,
          StatusCodes.Bad_IdentityTokenRejected,
          StatusCodes.Bad_IdentityTokenInvalid);

  private static final String SUBJECT = "server";

  /** Something asked of the server. It may be repeated. */
  private interface Request<T> {
    T send(NodeServices server) throws UaException;
  }

  private final String url;
  private final Duration timeout;
  private final Duration patience;
  private final Credentials credentials;
  private final LinkContext context;
  private List<String> pinned;
  private volatile @Nullable NodeServices services;
  private boolean stepped;
  private double reached = Double.NEGATIVE_INFINITY;

  /** Why the server is out of reach; null while it is not. */
  private @Nullable UaException outage;

  private long lostAt;
  private long nextTry;
  private long wait;

  /** Connects; a server that cannot be reached at the start is not waited for. */
  ReconnectingClient(OpcUaSpec spec, Place place, LinkContext context, List<String> namespaces) {
    this.context = context;
    url = spec.url();
    timeout = Objects.requireNonNull(spec.timeout());
    patience = Objects.requireNonNull(spec.patience());
    credentials = new Credentials(spec, place);
    pinned = namespaces;
    try {
      services = connect();
    } catch (UaException e) {
      throw new SimulationException(
          "no session with %s: %s. Check that the server runs, and that the address, user and security are those that it takes."
              .formatted(url, reason(e)),
          e);
    }
  }

  private NodeServices connect() throws UaException {
    Session session = new Session(url, timeout, credentials, context);
    try {
      NodeServices opened = new NodeServices(session, pinned);
      pinned = pinned.isEmpty() ? opened.namespaces() : pinned;
      if (Collections.indexOfSubList(opened.namespaces(), pinned) != 0) {
        context.notice(
            SUBJECT,
            Event.Kind.BACK,
            "Its namespaces have other indexes than at the start. Each node keeps the namespace"
                + " that it had then.");
      }
      return opened;
    } catch (UaException | RuntimeException e) {
      session.close();
      throw e;
    }
  }

  private static String reason(UaException e) {
    Throwable cause = e;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return Objects.requireNonNullElse(cause.getMessage(), Variants.name(e.getStatusCode()));
  }

  /** One try within the present session; empty if that has ended. */
  private <T> Optional<T> attempt(Request<T> request) {
    NodeServices open = services;
    if (open == null) {
      return Optional.empty();
    }
    try {
      if (open.isBroken()) {
        throw new UaException(StatusCodes.Bad_ConnectionClosed, "the connection was closed");
      }
      return Optional.of(request.send(open));
    } catch (UaException e) {
      close();
      lose(e);
      return Optional.empty();
    }
  }

  private void lose(UaException cause) {
    long now = System.nanoTime();
    if (outage == null) {
      context.notice(
          SUBJECT,
          Event.Kind.LOST,
          url + " is out of reach (" + reason(cause) + "). Nothing is written until it is back.");
      lostAt = now;
      wait = 0;
    }
    outage = cause;
    nextTry =
        now
            + (REFUSED_LOGIN.contains(Variants.code(cause.getStatusCode()))
                ? AFTER_REFUSED_LOGIN.toNanos()
                : wait);
    wait = Math.min(LONGEST_WAIT.toNanos(), Math.max(FIRST_WAIT.toNanos(), 2 * wait));
  }

  /**
   * With a new session if need be. A plant that moves on command is waited for, and misses nothing.
   */
  private <T> Optional<T> ask(Request<T> request) {
    Optional<T> answer = attempt(request);
    for (boolean first = true; answer.isEmpty() && (first || stepped); first = false) {
      context.pause(stepped ? nextTry - System.nanoTime() : 0);
      answer = System.nanoTime() - nextTry >= 0 && reconnect() ? attempt(request) : answer;
      UaException cause = outage;
      if (answer.isEmpty() && cause != null && System.nanoTime() - lostAt >= patience.toNanos()) {
        throw new SimulationException(
            "%s has been out of reach for %s: %s. To wait longer, raise plant.opcua.patience."
                .formatted(url, Durations.text(patience.toNanos()), reason(cause)),
            cause);
      }
    }
    if (answer.isPresent() && outage != null) {
      outage = null;
      context.notice(SUBJECT, Event.Kind.BACK, url + " is back.");
    }
    return answer;
  }

  private boolean reconnect() {
    try {
      services = connect();
      return true;
    } catch (UaException e) {
      lose(e);
      return false;
    }
  }

  @Override
  public Map<String, Reading> read(Collection<String> nodes) {
    return ask(server -> server.read(nodes))
        .orElseGet(
            () -> {
              Reading none =
                  Reading.none(TagClient.Quality.NO_ANSWER, reason(Objects.requireNonNull(outage)));
              return nodes.stream()
                  .distinct()
                  .collect(Collectors.toMap(node -> node, node -> none));
            });
  }

  @Override
  public List<Answer> write(List<Write> writes) {
    Answer[] answers = new Answer[writes.size()];
    Arrays.fill(answers, new Answer(Fate.UNSENT, ""));
    attempt(
        server -> {
          server.write(writes, answers);
          return answers;
        });
    return List.of(answers);
  }

  @Override
  public DataType type(String node) {
    return attempt(server -> Variants.describe(server.type(node))).orElse(Variants.describe(null));
  }

  @Override
  public List<String> namespaces() {
    return pinned;
  }

  private double number(String name) {
    String node = PlantNodes.id(name);
    return Objects.requireNonNull(read(List.of(node)).get(node)).number();
  }

  @Override
  public OptionalDouble speed() {
    double speed = number(PlantNodes.SPEED);
    stepped = speed == 0;
    return Double.isNaN(speed) ? OptionalDouble.empty() : OptionalDouble.of(speed);
  }

  @Override
  public double time() {
    return number(PlantNodes.TIME);
  }

  @Override
  public void advanceTo(double time) {
    String clock = PlantNodes.id(PlantNodes.TIME);
    StatusCode answer =
        ask(server -> {
              if (Objects.requireNonNull(server.read(List.of(clock)).get(clock)).number()
                  < reached - 1e-6) {
                throw new SimulationException(
                    "the clock of "
                        + url
                        + " has gone back, so it was restarted and has lost the plant's state."
                        + " Start the run again.");
              }
              return server.advanceTo(time);
            })
            .orElseThrow();
    if (answer.isBad()) {
      throw new SimulationException(
          url + " did not step: " + Variants.name(answer) + ". Its own output says why.");
    }
    reached = time;
  }

  @Override
  public void close() {
    NodeServices open = services;
    services = null;
    if (open != null) {
      open.close();
    }
  }
}
