package notes;

import notes.text.Commas;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@SpringBootApplication
@RestController
public class App {
    @Autowired
    private JdbcClient database;

    public static void main(String[] arguments) {
        SpringApplication.run(App.class, arguments);
    }

    @GetMapping("/notes")
    String all() {
        return Commas.join(database.sql("SELECT body FROM notes ORDER BY id").query(String.class).list());
    }

    @GetMapping("/add/{body}")
    int add(@PathVariable String body) {
        return database.sql("INSERT INTO notes (body) VALUES (?)").param(body).update();
    }
}
