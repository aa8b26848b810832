package devenv.document;

import devenv.text.Leaves;
import java.io.StringReader;
import java.util.HashMap;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads XML without its root's name. The second element of a name is {@code name[1]}, and an attribute is {@code @name}. */
final class XmlFile {
    private static final int MAX_DEPTH = 32;

    private XmlFile() {}

    static void read(String text, String file, Leaves leaves) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
        factory.setProperty(XMLInputFactory.IS_REPLACING_ENTITY_REFERENCES, false);
        try {
            XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(text));
            while (reader.hasNext()) {
                if (reader.next() == XMLStreamConstants.START_ELEMENT) {
                    element(reader, "", leaves, 0);
                }
            }
        } catch (XMLStreamException cause) {
            throw Document.malformed(
                    file,
                    cause.getLocation() == null ? 0 : cause.getLocation().getLineNumber(),
                    String.valueOf(cause.getMessage()).replaceFirst("(?s)^.*?Message: ", ""));
        }
    }

    private static void element(XMLStreamReader reader, String path, Leaves leaves, int depth)
            throws XMLStreamException {
        int line = reader.getLocation().getLineNumber();
        if (depth > MAX_DEPTH) {
            throw new XMLStreamException("its elements nest too deeply", reader.getLocation());
        }
        for (int i = 0; i < reader.getAttributeCount(); i++) {
            leaves.add(Leaves.below(path, "@" + reader.getAttributeLocalName(i)), reader.getAttributeValue(i), line);
        }
        Map<String, Integer> seen = new HashMap<>();
        StringBuilder text = new StringBuilder();
        for (int event = reader.next(); event != XMLStreamConstants.END_ELEMENT; event = reader.next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                int earlier = seen.merge(reader.getLocalName(), 1, Integer::sum) - 1;
                String name = reader.getLocalName() + (earlier == 0 ? "" : "[" + earlier + "]");
                element(reader, Leaves.below(path, name), leaves, depth + 1);
            } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
                text.append(reader.getText());
            }
        }
        if (!text.toString().isBlank()) {
            leaves.add(path, text.toString().strip(), line);
        }
    }
}
