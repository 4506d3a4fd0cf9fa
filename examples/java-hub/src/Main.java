import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The stdio adapter: one JSON request a line, one JSON reply a line. */
public final class Main {
    private Hub hub;

    public static void main(String[] args) throws IOException {
        var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        var adapter = new Main();
        for (String line; (line = in.readLine()) != null; ) {
            if (line.isBlank()) continue;
            var reply = new HashMap<String, Object>();
            reply.put("id", null);
            try {
                Json request = Json.parse(line);
                reply.put("id", request.get("id").value());
                reply.putAll(adapter.answer(request));
            } catch (RuntimeException e) {
                e.printStackTrace();
                reply.put("error", e.toString());
            }
            out.println(Json.write(reply));
        }
    }

    private Map<String, Object> answer(Json request) {
        String op = request.text("op");
        switch (op) {
            case "hello":
                return Map.of(
                        "protocol", 1,
                        "name", "java-hub",
                        "version", "1.0",
                        "roles", List.of("hub"),
                        "messages", List.of("camt.091", "camt.092"),
                        "operations", List.of("hello", "reset", "update", "deliver", "settle", "advance"));
            case "reset":
                Json world = request.get("world");
                hub = new Hub(new Directory(world), Xml.time(world.text("now")));
                return Map.of();
            case "update":
                hub().update(new Directory(request.get("world")));
                return Map.of();
            case "deliver":
                return deliver(request.text("sender"), Base64.getDecoder().decode(request.text("xml")));
            case "settle":
                return settle(request.get("payment"));
            case "advance":
                Instant to = Xml.time(request.text("to"));
                hub().advance(to);
                return Map.of("sent", List.of());
            default:
                throw new IllegalArgumentException("unknown operation " + op);
        }
    }

    private Map<String, Object> deliver(String sender, byte[] xml) {
        try {
            var sent = hub().deliver(sender, Schemas.read(xml)).stream()
                    .map(m -> Map.of("to", m.to(), "xml", Base64.getEncoder().encodeToString(m.document().bytes())))
                    .toList();
            return Map.of("refused", false, "sent", sent);
        } catch (Schemas.Refused e) {
            return Map.of("refused", true, "sent", List.of());
        }
    }

    private Map<String, Object> settle(Json payment) {
        for (Json transaction : payment.list("transactions")) {
            if (payment.flag("dvp") && transaction.flag("accepted")) hub().pay(transaction.text("end_to_end_id"));
        }
        return Map.of("forwarded_msg_id", hub().newId(), "sent", List.of());
    }

    private Hub hub() {
        if (hub == null) throw new IllegalStateException("no world: send reset first");
        return hub;
    }
}
