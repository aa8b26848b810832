package devenv.database.migrate;

import devenv.database.sql.SqlEngine;
import devenv.text.TextFile;
import java.util.Optional;

/**
 * Something in a file of SQL that could reach beyond its own database.
 *
 * @param path from the app's directory
 * @param inTheFile whether it lies in the file's own text, and not in the settings that change that text
 */
public record Hazard(String path, int line, String what, boolean inTheFile) {
    static Optional<Hazard> in(Script script, SqlEngine engine) {
        return (engine == SqlEngine.POSTGRESQL ? SqlScreen.of(script.text()) : WordScreen.of(script.text(), engine))
                .map(found -> at(script, found.offset(), found.what(), true));
    }

    static Hazard at(Script script, int offset, String what, boolean inTheFile) {
        return new Hazard(script.path(), TextFile.lineAt(script.text(), offset), what, inTheFile);
    }

    public String describe() {
        return "the SQL in " + path + ":" + line + ", which has " + what;
    }
}
