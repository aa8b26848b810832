package notes;

import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;

@Repository
public class Store {
    private final JdbcClient database;

    public Store(JdbcClient database) {
        this.database = database;
    }

    public List<String> bodies() {
        return database.sql("SELECT body FROM notes ORDER BY id").query(String.class).list();
    }

    public int add(String body) {
        return database.sql("INSERT INTO notes (body) VALUES (?)").param(body).update();
    }
}
