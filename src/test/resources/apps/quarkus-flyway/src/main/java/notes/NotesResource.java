package notes;

import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.sql.SQLException;
import javax.sql.DataSource;

@Path("/")
public class NotesResource {
    @Inject
    DataSource database;

    @GET
    @Path("notes")
    public String all() throws SQLException {
        try (var connection = database.getConnection();
                var query = connection.prepareStatement("SELECT coalesce(string_agg(body, ',' ORDER BY id), '') FROM notes");
                var rows = query.executeQuery()) {
            rows.next();
            return rows.getString(1);
        }
    }

    @GET
    @Path("add/{body}")
    public int add(String body) throws SQLException {
        try (var connection = database.getConnection();
                var insert = connection.prepareStatement("INSERT INTO notes (body) VALUES (?)")) {
            insert.setString(1, body);
            return insert.executeUpdate();
        }
    }
}
