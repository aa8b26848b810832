const { Sequelize, DataTypes } = require("sequelize");
const settings = require("./config/database")[process.env.NODE_ENV ?? "development"];

const Note = new Sequelize(settings).define("note", { body: DataTypes.TEXT }, { timestamps: false });
const app = require("express")();

app.get("/notes", async (request, response) => {
  const notes = await Note.findAll({ order: ["id"] });
  response.send(notes.map((note) => note.body).join());
});
app.get("/add/:body", async (request, response) => response.send(await Note.create({ body: request.params.body })));
app.listen(process.env.PORT, "localhost");
