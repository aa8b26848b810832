import Config

config :notes, ecto_repos: [Notes.Repo]
config :notes, NotesWeb.Endpoint, adapter: Bandit.PhoenixAdapter

import_config "#{config_env()}.exs"
