--liquibase formatted sql

--changeset notes:1
CREATE TABLE notes (id serial PRIMARY KEY, body text);
