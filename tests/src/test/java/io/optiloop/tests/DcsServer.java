package io.optiloop.tests;

import java.util.List;
import java.util.Set;
import java.util.function.DoubleToLongFunction;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfigLimits;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.sdk.server.nodes.UaMethodNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilter;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilterContext;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodResult;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;

/** A Milo server on loopback for a {@link Dcs}. */
final class DcsServer implements AutoCloseable {
  final int port = Relay.freePort();
  volatile Dcs plant;
  private OpcUaServer server;

  /** The plant may be replaced by another of the same speed. */
  DcsServer(Dcs plant) {
    this.plant = plant;
    start(false);
  }

  /** After a shift, another device has the plant's namespace index and tags of the same names. */
  synchronized void start(boolean shifted) {
    OpcUaServerConfigLimits limits =
        new OpcUaServerConfigLimits() {
          @Override
          public UInteger getMaxNodesPerRead() {
            return Unsigned.uint(plant.limited ? 2 : 100);
          }

          @Override
          public UInteger getMaxNodesPerWrite() {
            return Unsigned.uint(plant.limited ? 1 : 100);
          }
        };
    EndpointConfig endpoint =
        EndpointConfig.newBuilder()
            .setBindAddress("127.0.0.1")
            .setHostname("127.0.0.1")
            .setBindPort(port)
            .addTokenPolicy(OpcUaServerConfig.USER_TOKEN_POLICY_ANONYMOUS)
            .build();
    server =
        new OpcUaServer(
            OpcUaServerConfig.builder()
                .setApplicationUri("urn:site")
                .setEndpoints(Set.of(endpoint))
                .setLimits(limits)
                .setCertificateManager(
                    new DefaultCertificateManager(new MemoryCertificateQuarantine()))
                .build(),
            profile -> new OpcTcpServerTransport(OpcTcpServerTransportConfig.newBuilder().build()));
    if (shifted) {
      Nodes other = new Nodes("urn:other");
      plant.tags.forEach(
          (name, tag) ->
              other.add(
                  name,
                  tag.type,
                  () -> new Dcs(0).read(name),
                  value -> {
                    plant.offences.add("another device's " + name);
                    return 0;
                  }));
    }
    Nodes own = new Nodes("urn:dcs");
    plant.tags.forEach(
        (name, tag) ->
            own.add(name, tag.type, () -> plant.read(name), value -> plant.write(name, value)));
    if (plant.speed == 0) {
      new Nodes("urn:optiloop:plant").addClock();
    }
    server.startup().join();
  }

  List<String> sessions() {
    return server.getSessionManager().getAllSessions().stream()
        .map(session -> session.getClientDescription().getApplicationName().text())
        .toList();
  }

  @Override
  public synchronized void close() {
    server.shutdown().join();
  }

  private final class Nodes extends ManagedNamespaceWithLifecycle {
    Nodes(String uri) {
      super(server, uri);
      startup();
    }

    void add(
        String name, OpcUaDataType type, Supplier<DataValue> read, DoubleToLongFunction write) {
      UaVariableNode node =
          new UaVariableNode.UaVariableNodeBuilder(getNodeContext())
              .setNodeId(newNodeId(name))
              .setBrowseName(newQualifiedName(name))
              .setDisplayName(LocalizedText.english(name))
              .setDataType(type.getNodeId())
              .setAccessLevel(AccessLevel.READ_WRITE)
              .setUserAccessLevel(AccessLevel.READ_WRITE)
              .build();
      node.getFilterChain()
          .addLast(
              new AttributeFilter() {
                @Override
                public Object readAttribute(AttributeFilterContext context, AttributeId attribute)
                    throws UaException {
                  return attribute == AttributeId.Value
                      ? read.get()
                      : context.readAttribute(attribute);
                }

                @Override
                public void writeAttribute(
                    AttributeFilterContext context, AttributeId attribute, Object written)
                    throws UaException {
                  long status =
                      write.applyAsLong(
                          ((Number) ((DataValue) written).value().value()).doubleValue());
                  if (status != 0) {
                    throw new UaException(status);
                  }
                }
              });
      getNodeManager().addNode(node);
    }

    /**
     * With these the client moves the plant itself, so that no test depends on the machine's pace.
     */
    void addClock() {
      add(
          "optiloop/speed",
          OpcUaDataType.Double,
          () -> new DataValue(Variant.ofDouble(0)),
          value -> 0);
      add(
          "optiloop/time",
          OpcUaDataType.Double,
          () -> new DataValue(Variant.ofDouble(plant.time())),
          value -> 0);
      UaObjectNode folder =
          new UaObjectNode.UaObjectNodeBuilder(getNodeContext())
              .setNodeId(newNodeId("optiloop/plant"))
              .setBrowseName(newQualifiedName("Plant"))
              .setDisplayName(LocalizedText.english("Plant"))
              .build();
      UaMethodNode advance =
          UaMethodNode.builder(getNodeContext())
              .setNodeId(newNodeId("optiloop/advance"))
              .setBrowseName(newQualifiedName("advance"))
              .setDisplayName(LocalizedText.english("advance"))
              .build();
      advance.setInvocationHandler(
          (access, call) -> {
            plant.advanceTo((Double) call.getInputArguments()[0].value());
            return new CallMethodResult(StatusCode.GOOD, null, null, null);
          });
      getNodeManager().addNode(folder);
      getNodeManager().addNode(advance);
      folder.addComponent(advance);
    }

    @Override
    public void onDataItemsCreated(List<DataItem> items) {}

    @Override
    public void onDataItemsModified(List<DataItem> items) {}

    @Override
    public void onDataItemsDeleted(List<DataItem> items) {}

    @Override
    public void onMonitoringModeChanged(List<MonitoredItem> items) {}
  }
}
