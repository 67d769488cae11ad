package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.experiments.internal.link.TagClient;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.UaServiceFaultException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExpandedNodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseDirection;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CallRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CallResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.ReferenceDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.ViewDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the user's nodes within one session, in requests of the size that the server
 * takes.
 */
final class NodeServices implements AutoCloseable {
  private static final Set<Long> TOO_LARGE =
      Set.of(
          StatusCodes.Bad_TooManyOperations,
          StatusCodes.Bad_RequestTooLarge,
          StatusCodes.Bad_ResponseTooLarge);

  /** The faults of a whole request that end its session. Any other is a refusal. */
  private static final Pattern FATAL =
      Pattern.compile(
          "Bad_(Session|SecureChannel|Shutdown|Server(Halted|NotConnected)|Timeout|Security|Connection).*");

  /** A type is followed up to the built-in one through so many supertypes at most. */
  private static final int DEEPEST = 10;

  private final Session session;
  private final List<String> pinned;
  private final Map<String, Optional<OpcUaDataType>> types = new HashMap<>();
  private List<String> namespaces;
  private int perRead = 1;
  private int perWrite;

  /**
   * An index in a node means the namespace that it has among the pinned ones, or in this session if
   * there are none.
   */
  NodeServices(Session session, List<String> pinned) throws UaException {
    this.session = session;
    namespaces = readNamespaces();
    this.pinned = pinned.isEmpty() ? namespaces : pinned;
    perWrite = limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite);
    perRead = limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead);
  }

  private List<String> readNamespaces() throws UaException {
    DataValue found = read(List.of(NodeIds.Server_NamespaceArray), AttributeId.Value).get(0);
    if (found.statusCode().isGood() && found.value().value() instanceof String[] uris) {
      return Arrays.stream(uris).map(String::valueOf).toList();
    }
    throw new UaException(
        found.statusCode(),
        "its namespaces cannot be read (" + Variants.name(found.statusCode()) + ")");
  }

  private int limit(NodeId node) throws UaException {
    double stated = Variants.reading(read(List.of(node), AttributeId.Value).get(0)).number();
    return stated >= 1 ? (int) stated : Integer.MAX_VALUE;
  }

  boolean isBroken() {
    return session.isBroken();
  }

  List<String> namespaces() {
    return namespaces;
  }

  /** Empty if the server lacks its namespace. */
  private Optional<NodeId> resolve(String node) {
    ExpandedNodeId written = ExpandedNodeId.parse(node);
    UShort given = written.getNamespaceIndex();
    String uri =
        given == null
            ? written.getNamespaceUri()
            : given.intValue() < pinned.size() ? pinned.get(given.intValue()) : null;
    int index = uri == null ? -1 : namespaces.indexOf(uri);
    return index < 0
        ? Optional.empty()
        : new ExpandedNodeId(
                written.server(),
                ExpandedNodeId.NamespaceReference.of(Unsigned.ushort(index)),
                written.identifier())
            .toNodeId(new NamespaceTable());
  }

  Map<String, TagClient.Reading> read(Collection<String> nodes) throws UaException {
    if (nodes.stream().anyMatch(node -> resolve(node).isEmpty())) {
      // A server that has just started may add its namespaces one by one.
      namespaces = readNamespaces();
    }
    Map<String, TagClient.Reading> readings = new HashMap<>();
    Map<String, NodeId> known = new LinkedHashMap<>();
    for (String node : nodes) {
      resolve(node)
          .ifPresentOrElse(
              id -> known.put(node, id),
              () ->
                  readings.put(
                      node,
                      TagClient.Reading.none(
                          TagClient.Quality.NO_NODE, "the server lacks its namespace")));
    }
    Iterator<DataValue> values = read(List.copyOf(known.values()), AttributeId.Value).iterator();
    for (String node : known.keySet()) {
      DataValue data = values.next();
      readings.put(node, Variants.reading(data));
      // An abstract type, such as Number, leaves the choice to the value.
      Object value = data.value().value();
      if (value != null && !value.getClass().isArray() && type(node) == null) {
        types.put(node, data.value().getDataType());
      }
    }
    return readings;
  }

  private List<DataValue> read(List<NodeId> nodes, AttributeId attribute) throws UaException {
    List<DataValue> values = new ArrayList<>();
    while (values.size() < nodes.size()) {
      ReadValueId[] part =
          nodes.stream()
              .skip(values.size())
              .limit(perRead)
              .map(node -> new ReadValueId(node, attribute.uid(), null, QualifiedName.NULL_VALUE))
              .toArray(ReadValueId[]::new);
      try {
        values.addAll(
            complete(
                session
                    .send(
                        header -> new ReadRequest(header, 0.0, TimestampsToReturn.Source, part),
                        ReadResponse.class)
                    .getResults(),
                part.length));
      } catch (UaException e) {
        StatusCode status = refusal(e);
        if (part.length > 1 && TOO_LARGE.contains(Variants.code(status))) {
          perRead = part.length / 2;
        } else {
          values.addAll(Collections.nCopies(part.length, new DataValue(status)));
        }
      }
    }
    return values;
  }

  private static <T> List<T> complete(T @Nullable [] results, int asked) throws UaException {
    if (results == null || results.length != asked) {
      throw new UaException(StatusCodes.Bad_UnknownResponse, "its answer does not fit the request");
    }
    return List.of(results);
  }

  /** Passes on whatever is not the server's own no. */
  private static StatusCode refusal(UaException e) throws UaException {
    if (e instanceof UaServiceFaultException
        && !FATAL.matcher(Variants.name(e.getStatusCode())).matches()) {
      return e.getStatusCode();
    }
    throw e;
  }

  /**
   * From the DataType attribute, since a value of bad quality has none; null if it is not known.
   */
  @Nullable OpcUaDataType type(String node) throws UaException {
    Optional<NodeId> id = resolve(node);
    if (!types.containsKey(node)
        && id.isPresent()
        && read(List.of(id.get()), AttributeId.DataType).get(0).value().value()
            instanceof NodeId declared) {
      types.put(node, builtIn(declared));
    }
    return types.getOrDefault(node, Optional.empty()).orElse(null);
  }

  private Optional<OpcUaDataType> builtIn(NodeId declared) throws UaException {
    NodeId type = declared;
    for (int depth = 0;
        depth < DEEPEST && type != null && !type.equals(NodeIds.BaseDataType);
        depth++) {
      OpcUaDataType known =
          type.equals(NodeIds.Enumeration) ? OpcUaDataType.Int32 : OpcUaDataType.fromNodeId(type);
      if (known != null) {
        return Optional.of(known);
      }
      type = supertype(type);
    }
    return Optional.empty();
  }

  private @Nullable NodeId supertype(NodeId type) throws UaException {
    BrowseDescription[] up = {
      new BrowseDescription(
          type,
          BrowseDirection.Inverse,
          NodeIds.HasSubtype,
          false,
          Unsigned.uint(0),
          Unsigned.uint(0))
    };
    ViewDescription all =
        new ViewDescription(NodeId.NULL_VALUE, DateTime.MIN_VALUE, Unsigned.uint(0));
    try {
      ReferenceDescription[] found =
          complete(
                  session
                      .send(
                          header -> new BrowseRequest(header, all, Unsigned.uint(0), up),
                          BrowseResponse.class)
                      .getResults(),
                  1)
              .get(0)
              .getReferences();
      return found == null || found.length == 0
          ? null
          : found[0].getNodeId().toNodeId(new NamespaceTable()).orElse(null);
    } catch (UaException e) {
      refusal(e);
      return null;
    }
  }

  /**
   * Fills in the answers as they come, and sends no more after a request that did not wholly
   * succeed.
   */
  void write(List<TagClient.Write> writes, TagClient.Answer[] answers) throws UaException {
    List<WriteValue> values = new ArrayList<>();
    for (TagClient.Write write : writes) {
      Optional<NodeId> node = resolve(write.node());
      Optional<Variant> value = Variants.variant(type(write.node()), write);
      if (node.isEmpty() || value.isEmpty()) {
        answers[values.size()] =
            new TagClient.Answer(
                TagClient.Fate.REFUSED, "it has no such node, or none that holds a number");
        return;
      }
      // Many servers refuse a value that comes with a status or a timestamp.
      values.add(
          new WriteValue(
              node.get(), AttributeId.Value.uid(), null, DataValue.valueOnly(value.get())));
    }
    for (int done = 0; done < values.size(); ) {
      WriteValue[] part = values.stream().skip(done).limit(perWrite).toArray(WriteValue[]::new);
      Arrays.fill(
          answers,
          done,
          done + part.length,
          new TagClient.Answer(TagClient.Fate.UNANSWERED, "no answer"));
      List<StatusCode> results;
      try {
        results =
            complete(
                session
                    .send(header -> new WriteRequest(header, part), WriteResponse.class)
                    .getResults(),
                part.length);
      } catch (UaException e) {
        results = Collections.nCopies(part.length, refusal(e));
      }
      if (part.length > 1
          && results.stream().allMatch(status -> TOO_LARGE.contains(Variants.code(status)))) {
        Arrays.fill(
            answers, done, done + part.length, new TagClient.Answer(TagClient.Fate.UNSENT, ""));
        perWrite = part.length / 2;
        continue;
      }
      for (StatusCode status : results) {
        answers[done++] = Variants.answer(status);
      }
      if (!results.stream().allMatch(StatusCode::isGood)) {
        return;
      }
    }
  }

  /** The step command of Optiloop's own server. */
  StatusCode advanceTo(double time) throws UaException {
    CallMethodRequest[] call = {
      new CallMethodRequest(
          resolve(PlantNodes.id(PlantNodes.FOLDER)).orElse(NodeId.NULL_VALUE),
          resolve(PlantNodes.id(PlantNodes.ADVANCE)).orElse(NodeId.NULL_VALUE),
          new Variant[] {Variant.ofDouble(time)})
    };
    return complete(
            session.send(header -> new CallRequest(header, call), CallResponse.class).getResults(),
            1)
        .get(0)
        .getStatusCode();
  }

  @Override
  public void close() {
    session.close();
  }
}
