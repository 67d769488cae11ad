package io.optiloop.fmus.internal.description;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import java.io.ByteArrayInputStream;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** An XML element, with its place. Its name is without the prefix of its namespace. */
public record XmlNode(
    String name, Map<String, String> attributes, List<XmlNode> children, Place place) {

  /** Honours the declared encoding. A document type, and so any entity, is refused. */
  public static XmlNode parse(byte[] bytes, String file, Consumer<String> warnings) {
    try {
      try {
        return parse(new InputSource(new ByteArrayInputStream(bytes)), file);
      } catch (SAXParseException e) {
        if (!(e.getException() instanceof CharConversionException)) {
          throw e;
        }
        warnings.accept(file + ": not in the encoding that it declares; read as ISO-8859-1.");
        String text = new String(bytes, StandardCharsets.ISO_8859_1);
        return parse(new InputSource(new StringReader(text)), file);
      }
    } catch (SAXParseException e) {
      throw new Place(file, Math.max(0, e.getLineNumber()), Math.max(0, e.getColumnNumber()))
          .error("cannot be read as XML: " + e.getMessage() + " Export it again.");
    } catch (SAXException | IOException e) {
      throw Place.of(file).error("cannot be read as XML, or in its encoding: " + e.getMessage());
    }
  }

  private static XmlNode parse(InputSource source, String file) throws SAXException, IOException {
    SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
    Builder builder = new Builder(file);
    try {
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      var parser = factory.newSAXParser();
      parser.setProperty("http://apache.org/xml/properties/locale", Locale.ROOT);
      parser.parse(source, builder);
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
    return builder.open.getFirst().children.get(0);
  }

  public String text(String attribute) {
    return attributes.getOrDefault(attribute, "");
  }

  public String required(String attribute) {
    if (text(attribute).isBlank()) {
      throw place.error("<" + name + "> has no " + attribute + ". Export it again.");
    }
    return text(attribute);
  }

  public boolean flag(String attribute) {
    return Values.number(text(attribute)) == 1;
  }

  public OptionalDouble number(String attribute) {
    double value = Values.number(text(attribute));
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }

  public OptionalDouble positive(String attribute) {
    return number(attribute).orElse(0) > 0 ? number(attribute) : OptionalDouble.empty();
  }

  long whole(String attribute, long most) {
    double value = Values.number(required(attribute));
    if (!(value >= 0 && value <= (double) most && value == Math.rint(value))) {
      throw place.error(
          attribute + " is '" + text(attribute) + "', not a whole number from 0 to " + most + ".");
    }
    return (long) value;
  }

  public List<XmlNode> all(String child) {
    return children.stream().filter(node -> node.name.equals(child)).toList();
  }

  public Optional<XmlNode> find(String child) {
    return children.stream().filter(node -> node.name.equals(child)).findFirst();
  }

  /** The first such child, or an empty stand-in. */
  public XmlNode child(String child) {
    return find(child).orElseGet(() -> new XmlNode(child, Map.of(), List.of(), place));
  }

  /** This node, with the attributes that it lacks taken from another. */
  public XmlNode over(XmlNode defaults) {
    Map<String, String> merged = new HashMap<>(defaults.attributes);
    merged.putAll(attributes);
    return new XmlNode(name, merged, children, place);
  }

  private static final class Builder extends DefaultHandler {
    private final Deque<XmlNode> open = new ArrayDeque<>();
    private final String file;
    private @Nullable Locator locator;

    Builder(String file) {
      this.file = file;
      open.push(new XmlNode("", Map.of(), new ArrayList<>(), Place.of(file)));
    }

    @Override
    public void setDocumentLocator(Locator given) {
      locator = given;
    }

    @Override
    public void startElement(String uri, String local, String name, Attributes given) {
      Place place = new Place(file, locator == null ? 0 : locator.getLineNumber(), 0);
      Limit.NESTING.check(open.size(), place);
      Map<String, String> attributes = new HashMap<>();
      for (int i = 0; i < given.getLength(); i++) {
        attributes.put(given.getQName(i), given.getValue(i));
      }
      XmlNode node =
          new XmlNode(name.substring(name.indexOf(':') + 1), attributes, new ArrayList<>(), place);
      open.getFirst().children().add(node);
      open.push(node);
    }

    @Override
    public void endElement(String uri, String local, String name) {
      open.pop();
    }
  }
}
