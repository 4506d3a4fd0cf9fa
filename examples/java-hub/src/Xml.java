import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import javax.xml.datatype.DatatypeConstants;
import javax.xml.datatype.DatatypeFactory;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** An element of a message. Paths are local names joined by slashes. */
record Xml(Element element) {
    static final ZoneId KYIV = ZoneId.of("Europe/Kiev"); // the spelling that every JDK 17 knows

    /** Reads an xs:dateTime. A time without an offset is Kyiv time. */
    static Instant time(String text) {
        var t = DatatypeFactory.newDefaultInstance().newXMLGregorianCalendar(text.strip());
        long nanos = t.getFractionalSecond() == null ? 0 : t.getFractionalSecond().movePointRight(9).longValue();
        var local = LocalDateTime.of(t.getYear(), t.getMonth(), t.getDay(), 0, 0)
                .plusHours(t.getHour()).plusMinutes(t.getMinute()).plusSeconds(t.getSecond()).plusNanos(nanos);
        if (t.getTimezone() == DatatypeConstants.FIELD_UNDEFINED) return local.atZone(KYIV).toInstant();
        return local.toInstant(ZoneOffset.ofTotalSeconds(t.getTimezone() * 60));
    }

    static Xml document(String namespace) {
        return new Xml(Schemas.PARSER.newDocument().createElementNS(namespace, "Document"));
    }

    String namespace() {
        return element.getNamespaceURI();
    }

    List<Xml> all(String path) {
        String[] steps = path.split("/", 2);
        var found = new ArrayList<Xml>();
        for (Xml child : children()) {
            if (!child.element.getLocalName().equals(steps[0])) continue;
            found.addAll(steps.length == 1 ? List.of(child) : child.all(steps[1]));
        }
        return found;
    }

    /** The first element at the path, or null. */
    Xml at(String path) {
        return all(path).stream().findFirst().orElse(null);
    }

    /** The text at the path, or null. */
    String text(String path) {
        Xml found = at(path);
        return found == null ? null : found.element.getTextContent();
    }

    /** Returns the element at the path, after appending whatever part of the path is missing. */
    Xml make(String path) {
        Xml parent = this;
        for (String name : path.split("/")) {
            if (parent.at(name) == null) {
                parent.element.appendChild(element.getOwnerDocument().createElementNS(namespace(), name));
            }
            parent = parent.at(name);
        }
        return parent;
    }

    Xml set(String path, String text) {
        make(path).element.setTextContent(text);
        return this;
    }

    /** This element as a document in UTF-8, with a prefix on every element. */
    byte[] bytes() {
        var out = new StringBuilder("<?xml version='1.0' encoding='UTF-8'?>");
        write(out, " xmlns:sep='" + escape(namespace()) + "'");
        return out.toString().getBytes(StandardCharsets.UTF_8);
    }

    private void write(StringBuilder out, String declarations) {
        out.append("<sep:").append(element.getLocalName()).append(declarations);
        if (element.hasAttribute("Ccy")) out.append(" Ccy='").append(escape(element.getAttribute("Ccy"))).append('\'');
        out.append('>');
        List<Xml> children = children();
        if (children.isEmpty()) out.append(escape(element.getTextContent()));
        for (Xml child : children) child.write(out, "");
        out.append("</sep:").append(element.getLocalName()).append('>');
    }

    private List<Xml> children() {
        var children = new ArrayList<Xml>();
        for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element child) children.add(new Xml(child));
        }
        return children;
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
                .replace("'", "&apos;").replace("\r", "&#13;");
    }
}
