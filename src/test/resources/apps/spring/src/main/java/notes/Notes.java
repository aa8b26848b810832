package notes;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@SpringBootApplication
@RestController
public class Notes {
    private final JdbcTemplate database;

    Notes(JdbcTemplate database) {
        this.database = database;
    }

    public static void main(String[] arguments) {
        SpringApplication.run(Notes.class, arguments);
    }

    @GetMapping("/notes")
    String all() {
        return String.join(",", database.queryForList("SELECT body FROM notes ORDER BY id", String.class));
    }

    @GetMapping("/add/{body}")
    int add(@PathVariable String body) {
        return database.update("INSERT INTO notes (body) VALUES (?)", body);
    }
}
