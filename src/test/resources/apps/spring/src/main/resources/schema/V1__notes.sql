CREATE TABLE ${table} (id serial PRIMARY KEY, body text);
