package notes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.jdbc.core.JdbcTemplate;

@SpringBootTest
class NotesTest {
    @Test
    void replacesEveryNote(@Autowired JdbcTemplate database, @Autowired Notes notes) {
        database.update("DELETE FROM notes");
        notes.add("from-test");
        assertEquals("from-test", notes.all());
    }
}
