const db = require("./db");
const app = require("express")();

app.get("/notes", async (request, response) => response.send((await db("notes").orderBy("id").pluck("body")).join()));
app.get("/add/:body", async (request, response) => response.send(await db("notes").insert({ ...request.params }, "id")));
app.listen(process.env.PORT, "localhost");
