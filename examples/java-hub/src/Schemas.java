import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import org.w3c.dom.Document;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Technological control: parsing, and the structures of docs/reference/profile.md as XSDs. */
final class Schemas {
    static final String CAMT_025 = "urn:iso:std:iso:20022:tech:xsd:camt.025.001.05";
    static final String CAMT_091 = "urn:iso:std:iso:20022:tech:xsd:DRAFT2camt.091.001.01";
    static final String CAMT_092 = "urn:iso:std:iso:20022:tech:xsd:DRAFT1camt.092.001.01";

    static {
        // By default the JDK measures maxLength in UTF-16 units, where XML Schema counts characters.
        System.setProperty("com.sun.org.apache.xerces.internal.impl.dv.xs.useCodePointCountForStringLength", "true");
    }

    static final DocumentBuilder PARSER = parser();
    private static final Map<String, Validator> VALIDATORS =
            Map.of(CAMT_091, validator(CAMT_091, request()), CAMT_092, validator(CAMT_092, advice()));

    static final class Refused extends Exception {
        private static final long serialVersionUID = 1;

        Refused(String why) {
            super(why);
        }
    }

    /** The root of a valid camt.091 or camt.092. */
    static Xml read(byte[] xml) throws Refused {
        try {
            Document document = PARSER.parse(new ByteArrayInputStream(xml));
            String namespace = document.getDocumentElement().getNamespaceURI();
            if (namespace == null || !VALIDATORS.containsKey(namespace)) throw new Refused("namespace " + namespace);
            VALIDATORS.get(namespace).validate(new DOMSource(document));
            return new Xml(document.getDocumentElement());
        } catch (SAXException | IOException e) {
            throw new Refused(e.getMessage());
        }
    }

    private static String request() {
        return group("CshSttlmInitnReq",
                group("ReqHdr", messageId(), group("SttlmDt", time("DtTm"))),
                agent("AcctSvcr"),
                group("SttlmInstr",
                        text("EndToEndId", 35),
                        group("SttlmAmt", "<xs:element name='Amt' type='Amount'/>", pattern("CdtDbtInd", "CRDT|DBIT")),
                        group("CshAcct", iban()),
                        party("CshAcctOwnr"),
                        group("CshCtrPtyAcct", iban(), party("Ownr"), agent("Svcr")),
                        group("UndrlygSctiesTx",
                                group("FinInstrmId",
                                        repeated(group("OthrId", text("Id", 35), group("Tp", text("Prtry", 35))))),
                                group("DlvrgSttlmPties", group("Dpstry", group("Id",
                                        pattern("AnyBIC", "[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?")))))));
    }

    private static String advice() {
        return group("CshSttlmInitnStsAdvc",
                group("OrgnlBizReq", messageId(), optional(text("MsgNmId", 35)), time("CreDtTm")),
                group("SttlmInstrSts", text("EndToEndId", 35), pattern("Sts", "ACPT|RJCT")),
                optional(group("SplmtryData", group("Envlp",
                        group("StsRsnInf", group("Rsn", text("Cd", 4)), optional(text("AddtlInf", 105)))))));
    }

    private static String messageId() {
        return pattern("MsgId", "[1-9][0-9]{31}");
    }

    private static String iban() {
        return group("Id", pattern("IBAN", "UA[0-9]{27}"));
    }

    private static String agent(String name) {
        return group(name, group("FinInstnId",
                group("ClrSysMmbId", group("ClrSysId", pattern("Prtry", "SEP")), pattern("MmbId", "[0-9]{6}"))));
    }

    private static String party(String name) {
        String either = identity("OrgId", "USRC|TRAN|NA") + identity("PrvtId", "RNRCT|PSPT|OT|UNKN");
        return group(name, text("Nm", 140), group("Id", "<xs:choice>" + either + "</xs:choice>"));
    }

    private static String identity(String name, String schemes) {
        return group(name, group("Othr", text("Id", 35), group("SchmeNm", pattern("Prtry", schemes))));
    }

    private static String group(String name, String... children) {
        return "<xs:element name='%s'><xs:complexType><xs:sequence>%s</xs:sequence></xs:complexType></xs:element>"
                .formatted(name, String.join("", children));
    }

    private static String optional(String element) {
        return "<xs:sequence minOccurs='0'>" + element + "</xs:sequence>";
    }

    private static String repeated(String element) {
        return "<xs:sequence maxOccurs='unbounded'>" + element + "</xs:sequence>";
    }

    private static String time(String name) {
        return "<xs:element name='" + name + "' type='xs:dateTime'/>";
    }

    private static String text(String name, int max) {
        return string(name, "<xs:minLength value='1'/><xs:maxLength value='" + max + "'/>");
    }

    private static String pattern(String name, String pattern) {
        return string(name, "<xs:pattern value='" + pattern + "'/>");
    }

    private static String string(String name, String facets) {
        return """
                <xs:element name='%s'>
                  <xs:simpleType><xs:restriction base='xs:string'>%s</xs:restriction></xs:simpleType>
                </xs:element>""".formatted(name, facets);
    }

    private static Validator validator(String namespace, String body) {
        String xsd = """
                <xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='%1$s' targetNamespace='%1$s'
                           elementFormDefault='qualified'>
                  %2$s
                  <xs:simpleType name='Money'><xs:restriction base='xs:decimal'>
                    <xs:minExclusive value='0'/><xs:totalDigits value='18'/><xs:fractionDigits value='2'/>
                  </xs:restriction></xs:simpleType>
                  <xs:complexType name='Amount'><xs:simpleContent><xs:extension base='Money'>
                    <xs:attribute name='Ccy' type='xs:string' use='required' fixed='UAH'/>
                  </xs:extension></xs:simpleContent></xs:complexType>
                </xs:schema>""".formatted(namespace, group("Document", body));
        try {
            Validator validator =
                    SchemaFactory.newDefaultInstance().newSchema(new StreamSource(new StringReader(xsd))).newValidator();
            validator.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
            validator.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "");
            return validator;
        } catch (SAXException e) {
            throw new IllegalStateException(e);
        }
    }

    private static DocumentBuilder parser() {
        try {
            var factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
            factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
            DocumentBuilder parser = factory.newDocumentBuilder();
            parser.setErrorHandler(new DefaultHandler()); // throws on a fatal error, and prints nothing
            return parser;
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException(e);
        }
    }
}
