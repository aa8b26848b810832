defmodule Notes.Repo do
  use Ecto.Repo, otp_app: :notes, adapter: Ecto.Adapters.Postgres
end

defmodule Notes.Application do
  use Application

  def start(_type, _arguments) do
    Supervisor.start_link([Notes.Repo, NotesWeb.Endpoint], strategy: :one_for_one)
  end
end
