import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A JSON value: a Map, List, String, BigDecimal, Boolean or null. */
record Json(Object value) {
    Json get(String key) {
        return new Json(value instanceof Map<?, ?> map ? map.get(key) : null);
    }

    String text(String key) {
        return (String) get(key).value;
    }

    boolean flag(String key) {
        return Boolean.TRUE.equals(get(key).value);
    }

    List<Json> list(String key) {
        return get(key).value instanceof List<?> items ? items.stream().map(Json::new).toList() : List.of();
    }

    static Json parse(String text) {
        var reader = new Reader(text);
        Object value = reader.value(0);
        if (!text.substring(reader.at).isBlank()) throw reader.error();
        return new Json(value);
    }

    static String write(Object value) {
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .map(e -> write(e.getKey()) + ":" + write(e.getValue()))
                    .collect(Collectors.joining(",", "{", "}"));
        }
        if (value instanceof List<?> items) {
            return items.stream().map(Json::write).collect(Collectors.joining(",", "[", "]"));
        }
        if (!(value instanceof String text)) return String.valueOf(value);
        var out = new StringBuilder("\"");
        for (char c : text.toCharArray()) {
            if (c < ' ' || c == '"' || c == '\\') out.append(String.format("\\u%04x", (int) c));
            else out.append(c);
        }
        return out.append('"').toString();
    }

    private static final class Reader {
        private static final int MAX_DEPTH = 64;
        private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");
        private final String text;
        private int at;

        Reader(String text) {
            this.text = text;
        }

        Object value(int depth) {
            if (depth > MAX_DEPTH) throw error();
            if (take("{")) {
                var map = new HashMap<String, Object>();
                if (take("}")) return map;
                do {
                    expect("\"");
                    String key = string();
                    expect(":");
                    map.put(key, value(depth + 1));
                } while (take(","));
                expect("}");
                return map;
            }
            if (take("[")) {
                var items = new ArrayList<Object>();
                if (take("]")) return items;
                do {
                    items.add(value(depth + 1));
                } while (take(","));
                expect("]");
                return items;
            }
            if (take("\"")) return string();
            if (take("true")) return true;
            if (take("false")) return false;
            if (take("null")) return null;
            Matcher number = NUMBER.matcher(text).region(at, text.length());
            if (!number.lookingAt()) throw error();
            at = number.end();
            return new BigDecimal(number.group());
        }

        /** The rest of a string whose opening quote has been taken. */
        private String string() {
            var out = new StringBuilder();
            for (char c; (c = next()) != '"'; ) {
                if (c != '\\') {
                    out.append(c);
                } else if ((c = next()) == 'u') {
                    out.append((char) Integer.parseInt("" + next() + next() + next() + next(), 16));
                } else {
                    int escape = "\"\\/bfnrt".indexOf(c);
                    if (escape < 0) throw error();
                    out.append("\"\\/\b\f\n\r\t".charAt(escape));
                }
            }
            return out.toString();
        }

        private char next() {
            if (at == text.length()) throw error();
            return text.charAt(at++);
        }

        private boolean take(String token) {
            while (at < text.length() && " \t\r\n".indexOf(text.charAt(at)) >= 0) at++;
            if (!text.startsWith(token, at)) return false;
            at += token.length();
            return true;
        }

        private void expect(String token) {
            if (!take(token)) throw error();
        }

        IllegalArgumentException error() {
            return new IllegalArgumentException("bad JSON at offset " + at);
        }
    }
}
