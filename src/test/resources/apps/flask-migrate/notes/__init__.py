import os

from flask import Flask
from flask_migrate import Migrate
from flask_sqlalchemy import SQLAlchemy

db = SQLAlchemy()


class Note(db.Model):
    __tablename__ = "notes"

    id = db.Column(db.Integer, primary_key=True)
    body = db.Column(db.Text)


def create_app():
    app = Flask(__name__)
    app.config["SQLALCHEMY_DATABASE_URI"] = os.environ["SQLALCHEMY_DATABASE_URI"]
    db.init_app(app)
    Migrate(app, db)

    @app.get("/notes")
    def notes():
        return ",".join(db.session.scalars(db.select(Note.body).order_by(Note.id)))

    @app.get("/add/<body>")
    def add(body):
        db.session.add(Note(body=body))
        db.session.commit()
        return "added"

    return app
