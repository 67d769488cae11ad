package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.models.BadInputException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.structured.BuildInfo;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;

/** Offers a plant as an OPC UA server. It has no security, and so listens on loopback alone. */
public final class PlantServer implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";

  private final OpcUaServer server;
  private final PlantNamespace namespace;
  private final String url;

  /** The speed is what the caller moves the plant at; with zero, clients step it. */
  public PlantServer(ServedPlant plant, int port, double speed) {
    String version =
        Objects.requireNonNullElse(
            PlantServer.class.getPackage().getImplementationVersion(), "unpackaged");
    EndpointConfig endpoint =
        EndpointConfig.newBuilder()
            .setBindAddress(LOOPBACK)
            .setHostname(LOOPBACK)
            .setBindPort(port)
            .setSecurityPolicy(SecurityPolicy.None)
            .setSecurityMode(MessageSecurityMode.None)
            .addTokenPolicy(OpcUaServerConfig.USER_TOKEN_POLICY_ANONYMOUS)
            .build();
    OpcUaServerConfig config =
        OpcUaServerConfig.builder()
            .setApplicationUri("urn:optiloop:server")
            .setApplicationName(LocalizedText.english("Optiloop virtual plant"))
            .setProductUri("urn:optiloop")
            .setBuildInfo(
                new BuildInfo(
                    "urn:optiloop",
                    "Optiloop",
                    "Optiloop virtual plant",
                    version,
                    version,
                    DateTime.MIN_VALUE))
            .setEndpoints(Set.of(endpoint))
            .setCertificateManager(new DefaultCertificateManager(new MemoryCertificateQuarantine()))
            .build();
    server =
        new OpcUaServer(
            config,
            profile -> new OpcTcpServerTransport(OpcTcpServerTransportConfig.newBuilder().build()));
    namespace = new PlantNamespace(server, plant, speed);
    url = endpoint.getEndpointUrl();
    namespace.startup();
    try {
      server.startup().join();
    } catch (CompletionException e) {
      close();
      throw new BadInputException(
          "port "
              + port
              + " cannot be opened; another program may have it. Choose another with --port.",
          e);
    }
  }

  public String url() {
    return url;
  }

  @Override
  public void close() {
    namespace.shutdown();
    server.shutdown().join();
  }
}
