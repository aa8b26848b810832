import express from "express";
import pg from "pg";
import { migrate } from "postgres-migrations";

const pool = new pg.Pool({ connectionString: process.env.PG_CONNECTION_STRING });
const client = await pool.connect();
await migrate({ client }, "migrations");
client.release();

express()
  .get("/notes", async (request, response) => {
    const { rows } = await pool.query("SELECT body FROM notes ORDER BY id");
    response.send(rows.map((row) => row.body).join());
  })
  .get("/add/:body", async (request, response) => {
    await pool.query("INSERT INTO notes (body) VALUES ($1)", [request.params.body]);
    response.send(request.params.body);
  })
  .listen(process.env.PORT, "localhost");
