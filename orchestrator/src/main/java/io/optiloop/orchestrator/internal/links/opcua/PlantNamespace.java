package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.models.SimulationException;
import io.optiloop.models.Variable;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.core.ValueRanks;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.sdk.server.methods.AbstractMethodInvocationHandler;
import org.eclipse.milo.opcua.sdk.server.model.variables.BaseAnalogType;
import org.eclipse.milo.opcua.sdk.server.nodes.UaFolderNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaMethodNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilter;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilterContext;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilters;
import org.eclipse.milo.opcua.sdk.server.util.SubscriptionModel;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.Argument;
import org.eclipse.milo.opcua.stack.core.types.structured.EUInformation;
import org.eclipse.milo.opcua.stack.core.types.structured.Range;
import org.jspecify.annotations.Nullable;

/** A folder Objects/Plant with a node for each variable, the clock and the step command. */
final class PlantNamespace extends ManagedNamespaceWithLifecycle {
  private final ServedPlant plant;
  private final double speed;
  private final SubscriptionModel subscriptions;

  PlantNamespace(OpcUaServer server, ServedPlant plant, double speed) {
    super(server, PlantNodes.NAMESPACE);
    this.plant = plant;
    this.speed = speed;
    subscriptions = new SubscriptionModel(server, this);
    getLifecycleManager().addLifecycle(subscriptions);
    getLifecycleManager().addStartupTask(this::addNodes);
  }

  private void addNodes() {
    UaFolderNode folder =
        new UaFolderNode(
            getNodeContext(),
            newNodeId(PlantNodes.FOLDER),
            newQualifiedName("Plant"),
            LocalizedText.english("Plant"));
    getNodeManager().addNode(folder);
    folder.addReference(
        new Reference(
            folder.getNodeId(), NodeIds.Organizes, NodeIds.ObjectsFolder.expanded(), false));
    add(folder, PlantNodes.TIME, "The plant's clock [s]", plant::time);
    add(
        folder,
        PlantNodes.SPEED,
        "Plant seconds in a second; 0 if it moves only on command",
        () -> speed);
    for (int i = 0; i < plant.variables().size(); i++) {
      int index = i;
      Variable variable = plant.variables().get(index);
      String unit = variable.unit().isEmpty() ? "" : " [" + variable.unit() + "]";
      String description = (variable.description() + unit).strip();
      UaVariableNode node = add(folder, variable.name(), description, () -> plant.read(index));
      describe(node, variable, plant.range(index));
      if (variable.role() == Variable.Role.INPUT) {
        node.setAccessLevel(AccessLevel.toValue(AccessLevel.READ_WRITE));
        node.setUserAccessLevel(AccessLevel.toValue(AccessLevel.READ_WRITE));
        node.getFilterChain().addFirst(new Writing(index));
      }
    }
    UaMethodNode method =
        UaMethodNode.builder(getNodeContext())
            .setNodeId(newNodeId(PlantNodes.ADVANCE))
            .setBrowseName(newQualifiedName(PlantNodes.ADVANCE))
            .setDisplayName(LocalizedText.english(PlantNodes.ADVANCE))
            .build();
    Advance advance = new Advance(method);
    method.setInputArguments(advance.getInputArguments());
    method.setOutputArguments(advance.getOutputArguments());
    method.setInvocationHandler(advance);
    getNodeManager().addNode(method);
    folder.addComponent(method);
  }

  /** The properties of an analog value (OPC UA part 8, 5.3.2), as far as they are known. */
  private static void describe(UaVariableNode node, Variable variable, double[] range) {
    if (!variable.unit().isEmpty()) {
      LocalizedText unit = LocalizedText.english(variable.unit());
      // The id -1 says that the unit has no code.
      node.setProperty(
          BaseAnalogType.ENGINEERING_UNITS,
          new EUInformation(PlantNodes.NAMESPACE, -1, unit, unit));
    }
    if (Double.isFinite(range[1] - range[0])) {
      node.setProperty(BaseAnalogType.EU_RANGE, new Range(range[0], range[1]));
    }
  }

  private UaVariableNode add(
      UaFolderNode folder, String name, String description, DoubleSupplier reading) {
    UaVariableNode node =
        new UaVariableNode.UaVariableNodeBuilder(getNodeContext())
            .setNodeId(newNodeId(name))
            .setBrowseName(newQualifiedName(name))
            .setDisplayName(LocalizedText.english(name))
            .setDescription(LocalizedText.english(description))
            .setDataType(NodeIds.Double)
            .setTypeDefinition(NodeIds.BaseAnalogType)
            .build();
    node.getFilterChain()
        .addLast(
            AttributeFilters.getValue(
                context -> {
                  double value = reading.getAsDouble();
                  return Double.isFinite(value)
                      ? new DataValue(Variant.ofDouble(value))
                      : new DataValue(StatusCodes.Bad_SensorFailure);
                }));
    getNodeManager().addNode(node);
    folder.addOrganizes(node);
    return node;
  }

  private final class Writing implements AttributeFilter {
    private final int index;

    Writing(int index) {
      this.index = index;
    }

    @Override
    public void writeAttribute(
        AttributeFilterContext context, AttributeId attribute, @Nullable Object written)
        throws UaException {
      Variable variable = plant.variables().get(index);
      if (attribute != AttributeId.Value) {
        context.writeAttribute(attribute, written);
      } else if (written instanceof DataValue data
          && data.value().value() instanceof Double value
          && Double.isFinite(value)
          && value >= variable.min()
          && value <= variable.max()) {
        plant.write(index, value);
      } else {
        throw new UaException(StatusCodes.Bad_OutOfRange);
      }
    }
  }

  private final class Advance extends AbstractMethodInvocationHandler {
    Advance(UaMethodNode node) {
      super(node);
    }

    @Override
    public Argument[] getInputArguments() {
      return new Argument[] {
        new Argument(
            "time",
            NodeIds.Double,
            ValueRanks.Scalar,
            null,
            LocalizedText.english("The time to move to [s]"))
      };
    }

    @Override
    public Argument[] getOutputArguments() {
      return new Argument[0];
    }

    @Override
    protected Variant[] invoke(InvocationContext context, Variant[] arguments) throws UaException {
      if (speed > 0) {
        throw new UaException(StatusCodes.Bad_InvalidState);
      }
      if (!(arguments[0].value() instanceof Double time && time >= 0 && time < 9e9)) {
        throw new UaException(StatusCodes.Bad_OutOfRange);
      }
      try {
        plant.advanceTo(time);
      } catch (SimulationException e) {
        throw new UaException(StatusCodes.Bad_DeviceFailure, e);
      }
      return new Variant[0];
    }
  }

  @Override
  public void onDataItemsCreated(List<DataItem> items) {
    subscriptions.onDataItemsCreated(items);
  }

  @Override
  public void onDataItemsModified(List<DataItem> items) {
    subscriptions.onDataItemsModified(items);
  }

  @Override
  public void onDataItemsDeleted(List<DataItem> items) {
    subscriptions.onDataItemsDeleted(items);
  }

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {
    subscriptions.onMonitoringModeChanged(items);
  }
}
