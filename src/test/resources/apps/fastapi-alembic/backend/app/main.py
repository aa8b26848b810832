from fastapi import FastAPI
from fastapi.responses import PlainTextResponse
from sqlalchemy import text

from app.db import engine

app = FastAPI(default_response_class=PlainTextResponse)


@app.get("/notes")
def notes():
    with engine.connect() as connection:
        return ",".join(connection.scalars(text("SELECT body FROM notes ORDER BY id")))


@app.get("/add/{body}")
def add(body: str):
    with engine.begin() as connection:
        connection.execute(text("INSERT INTO notes (body) VALUES (:body)"), {"body": body})
    return body
