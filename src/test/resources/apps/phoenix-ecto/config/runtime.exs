import Config

if config_env() == :prod do
  config :notes, Notes.Repo, url: System.fetch_env!("DATABASE_URL")
end
