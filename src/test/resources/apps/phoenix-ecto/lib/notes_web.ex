defmodule NotesWeb.NoteController do
  use Phoenix.Controller, formats: []
  import Ecto.Query

  def index(conn, _params) do
    text(conn, from(n in "notes", order_by: n.id, select: n.body) |> Notes.Repo.all() |> Enum.join(","))
  end

  def add(conn, %{"body" => body}) do
    Notes.Repo.insert_all("notes", [[body: body]])
    text(conn, body)
  end
end

defmodule NotesWeb.Router do
  use Phoenix.Router

  get "/notes", NotesWeb.NoteController, :index
  get "/add/:body", NotesWeb.NoteController, :add
end

defmodule NotesWeb.Endpoint do
  use Phoenix.Endpoint, otp_app: :notes

  plug NotesWeb.Router
end
