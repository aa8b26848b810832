package devenv.address;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Spells a connection with another port. Its path, index and parameters stay as they were written.
 *
 * @param plain whether the new server is on loopback, with no login and no TLS
 */
record PortChange(int port, boolean plain) {
    private static final String LOOPBACK = "127.0.0.1";

    Optional<Map<String, String>> of(Map<Part, Setting> parts, Optional<Notation> notation) {
        Setting whole = parts.get(Part.WHOLE);
        Map<String, String> variables = new LinkedHashMap<>();
        if (whole == null) {
            parts.forEach((part, setting) -> ofPiece(part, setting, parts, variables));
        } else {
            notation.flatMap(form -> ofWhole(form, whole.value().strip()))
                    .filter(text -> Notation.parse(text)
                            .filter(read -> read.address().port() == port)
                            .isPresent())
                    .ifPresent(text -> variables.put(whole.variable(), text));
        }
        return Optional.of(variables).filter(all -> !all.isEmpty() && !all.containsKey(""));
    }

    private Optional<String> ofWhole(Notation form, String text) {
        Address old = form.address();
        if (old.host().contains(",") || old.host().startsWith("/")) {
            return Optional.empty();
        }
        Address server =
                new Address(plain ? LOOPBACK : old.host(), port, old.user(), old.password(), old.name(), Map.of());
        int start = text.indexOf("//") + 2;
        if (!(form instanceof Url) || start < 2) {
            return Optional.of(form.spell(server));
        }
        int query = text.indexOf('?', Math.max(text.indexOf('/', start), start));
        int host = Math.max(start, text.lastIndexOf('@', query < 0 ? text.length() : query) + 1);
        int end = host;
        while (end < text.length() && "/?;".indexOf(text.charAt(end)) < 0) {
            end++;
        }
        return Optional.of(
                plain
                        ? text.substring(0, start).replaceFirst("(?i)^(redis|valkey)s:", "$1:")
                                + server.server()
                                + withoutSecurity(text.substring(end))
                        : text.substring(0, host) + server.server() + text.substring(end));
    }

    private static String withoutSecurity(String rest) {
        String[] pathAndQuery = rest.split("\\?", 2);
        String kept = Arrays.stream(pathAndQuery)
                .skip(1)
                .flatMap(query -> Arrays.stream(query.split("&")))
                .filter(parameter -> !parameter.matches("(?is)(ssl|tls|password|user).*"))
                .collect(Collectors.joining("&"));
        return pathAndQuery[0] + (kept.isEmpty() ? "" : "?" + kept);
    }

    /** A piece that must change and has no variable goes under the empty name. */
    private void ofPiece(Part part, Setting setting, Map<Part, Setting> parts, Map<String, String> variables) {
        String variable = setting.variable();
        if (part == Part.PORT) {
            variables.put(variable, String.valueOf(port));
        } else if (part == Part.HOST) {
            Address old = Address.ofHost(setting.value().strip());
            String host = plain ? LOOPBACK : old.host();
            if (old.port() > 0) {
                variables.put(variable, new Address(host, port, "", "", "", Map.of()).server());
                return;
            }
            if (plain && !(variable.isEmpty() && old.isLocal())) {
                variables.put(variable, host);
            }
            if (!parts.containsKey(Part.PORT)) {
                String sibling = variable.replaceFirst("HOST(NAME)?(?!.*HOST)", "PORT");
                variables.put(sibling.equals(variable) ? "" : sibling, String.valueOf(port));
            }
        } else if (plain
                && (part == Part.USER || part == Part.PASSWORD)
                && !setting.value().matches("|null")) {
            variables.put(variable, "");
        }
    }
}
