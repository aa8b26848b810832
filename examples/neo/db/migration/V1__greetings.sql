CREATE TABLE greetings (body text NOT NULL);
