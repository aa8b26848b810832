using Microsoft.EntityFrameworkCore;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddDbContext<NotesContext>(options => options.UseNpgsql(builder.Configuration.GetConnectionString("Notes")));

var app = builder.Build();
app.MapGet("/notes", (NotesContext db) => string.Join(",", db.Database.SqlQuery<string>($"SELECT body FROM notes ORDER BY id")));
app.MapGet("/add/{body}", (NotesContext db, string body) => db.Database.ExecuteSql($"INSERT INTO notes (body) VALUES ({body})"));
app.Run();

public class NotesContext(DbContextOptions<NotesContext> options) : DbContext(options);
