using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

[DbContext(typeof(NotesContext))]
[Migration("20260101000000_CreateNotes")]
public class CreateNotes : Migration
{
    protected override void Up(MigrationBuilder migration) =>
        migration.Sql("CREATE TABLE notes (id serial PRIMARY KEY, body text)");
}
