package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.experiments.internal.link.LinkContext;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.eclipse.milo.opcua.sdk.client.DiscoveryClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfig;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.sdk.client.SessionActivityListener;
import org.eclipse.milo.opcua.sdk.client.UaSession;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.UaRequestMessageType;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.RequestHeader;
import org.eclipse.milo.opcua.stack.core.util.EndpointUtil;
import org.eclipse.milo.opcua.stack.transport.client.tcp.OpcTcpClientTransportConfigBuilder;

/**
 * One session with a server. Milo would open another behind the caller's back, perhaps with a
 * restarted server, and send it the requests that were waiting. So each request here carries this
 * session's own token. After any failure, close it and make another.
 */
final class Session implements AutoCloseable {
  /**
   * A killed client's session is freed after this long, which matters where a server allows few.
   */
  private static final int LIFE_MILLISECONDS = 30_000;

  /** Once the run is to stop, an answer is awaited no longer than this. */
  private static final long LAST_NANOSECONDS = 1_000_000_000;

  private final Duration timeout;
  private final LinkContext context;
  private final OpcUaClient client;
  private final NodeId token;
  private volatile boolean broken;

  Session(String url, Duration timeout, Credentials credentials, LinkContext context)
      throws UaException {
    this.timeout = timeout;
    this.context = context;
    var limit = Unsigned.uint(Math.max(1, timeout.toMillis()));
    Consumer<OpcTcpClientTransportConfigBuilder> transport =
        config -> config.setConnectTimeout(limit).setAcknowledgeTimeout(limit);
    // A server may advertise a name that only its own network knows, so the user's address is kept.
    EndpointDescription endpoint =
        EndpointUtil.updateUrl(
            credentials.choose(endpoints(url, transport)),
            EndpointUtil.getHost(url),
            EndpointUtil.getPort(url));
    OpcUaClientConfigBuilder config =
        OpcUaClientConfig.builder()
            .setEndpoint(endpoint)
            .setRequestTimeout(limit)
            .setApplicationName(LocalizedText.english("Optiloop"))
            .setApplicationUri("urn:optiloop:client")
            .setProductUri("urn:optiloop")
            .setSessionName(() -> "Optiloop " + ProcessHandle.current().pid())
            .setSessionTimeout(Unsigned.uint(LIFE_MILLISECONDS));
    credentials.apply(config);
    client = OpcUaClient.create(config.build(), transport);
    client.addSessionActivityListener(
        new SessionActivityListener() {
          @Override
          public void onSessionInactive(UaSession session) {
            broken = true;
          }
        });
    try {
      token =
          await(
                  client.connectAsync().thenCompose(OpcUaClient::getSessionAsync),
                  timeout.multipliedBy(2))
              .getAuthenticationToken();
    } catch (UaException | RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Some servers list their endpoints only under /discovery. */
  private List<EndpointDescription> endpoints(
      String url, Consumer<OpcTcpClientTransportConfigBuilder> transport) throws UaException {
    try {
      return await(DiscoveryClient.getEndpoints(url, transport), timeout.multipliedBy(2));
    } catch (UaException e) {
      long code = Variants.code(e.getStatusCode());
      if (url.endsWith("/discovery")
          || code == StatusCodes.Bad_Timeout
          || code == StatusCodes.Bad_ConnectionRejected) {
        throw e;
      }
      return endpoints(url.replaceFirst("/?$", "/discovery"), transport);
    }
  }

  boolean isBroken() {
    return broken;
  }

  <T> T send(Function<RequestHeader, UaRequestMessageType> request, Class<T> response)
      throws UaException {
    return response.cast(
        await(client.sendRequestAsync(request.apply(client.newRequestHeader(token))), timeout));
  }

  /** Milo holds a request back while it reconnects, so the time limit is kept here. */
  private <T> T await(CompletableFuture<T> answer, Duration limit) throws UaException {
    boolean interrupted = false;
    try {
      for (long begun = System.nanoTime(); ; ) {
        try {
          return answer.get(LinkContext.POLL, TimeUnit.NANOSECONDS);
        } catch (ExecutionException e) {
          throw UaException.extract(e).orElseGet(() -> new UaException(e.getCause()));
        } catch (CancellationException e) {
          throw new UaException(StatusCodes.Bad_ConnectionClosed, e);
        } catch (InterruptedException | TimeoutException e) {
          interrupted |= e instanceof InterruptedException;
        }
        long waited = System.nanoTime() - begun;
        if (waited > LAST_NANOSECONDS && (interrupted || context.stopped())) {
          throw new CancellationException();
        }
        if (waited > limit.toNanos() && !answer.isDone()) {
          throw new UaException(StatusCodes.Bad_Timeout, "no answer in time");
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  @Override
  public void close() {
    // A session that is broken may never answer.
    client
        .disconnectAsync()
        .completeOnTimeout(client, broken ? 50 : 500, TimeUnit.MILLISECONDS)
        .exceptionally(failure -> client)
        .join();
  }
}
