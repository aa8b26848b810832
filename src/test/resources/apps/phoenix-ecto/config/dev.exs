import Config

config :notes, Notes.Repo,
  username: "postgres",
  password: "postgres",
  hostname: "localhost",
  database: "notes_dev",
  pool_size: 10

config :notes, NotesWeb.Endpoint,
  http: [ip: {127, 0, 0, 1}, port: String.to_integer(System.get_env("PORT") || "4000")]
