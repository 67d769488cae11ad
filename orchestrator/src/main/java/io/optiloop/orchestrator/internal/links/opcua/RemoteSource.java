package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.experiments.internal.link.LinkContext;
import io.optiloop.experiments.internal.link.TagClient;
import io.optiloop.experiments.internal.link.TagServer;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import io.optiloop.models.internal.io.Place;
import java.net.URL;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.milo.opcua.stack.core.UaRuntimeException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExpandedNodeId;

/**
 * An OPC UA server whose address and nodes are well formed.
 *
 * @param spec with its defaults and its variables filled in
 */
public record RemoteSource(OpcUaSpec spec, Place place) implements TagServer {
  /** Plants' host names often have an underscore, which Java's URI refuses. */
  private static final Pattern URL =
      Pattern.compile("opc\\.tcp://(?:[\\w.-]+|\\[[\\w:.%]+]):(\\d{1,5})(?:/\\S*)?");

  public RemoteSource {
    Matcher url = URL.matcher(spec.url());
    if (!url.matches() || Integer.parseInt(url.group(1)) > 65535) {
      throw place.error("the url '" + spec.url() + "' must look like opc.tcp://HOST:PORT.");
    }
    spec.nodes()
        .forEach(
            (node, what) -> {
              if (!isNode(node)) {
                throw place.error(
                    "'%s', for %s, is no node id. Write it like ns=2;s=FIC101.SP or nsu=urn:site;i=7, and in quotes."
                        .formatted(node, what));
              }
            });
  }

  private static boolean isNode(String text) {
    try {
      ExpandedNodeId node = ExpandedNodeId.parse(text);
      return node.isLocal() && !node.identifier().toString().isEmpty();
    } catch (UaRuntimeException e) {
      return false;
    }
  }

  @Override
  public String node(String name) {
    return PlantNodes.id(name);
  }

  @Override
  public TagClient connect(LinkContext context, List<String> namespaces) {
    return new ReconnectingClient(spec, place, context, namespaces);
  }
}
