Rails.application.routes.draw do
  get "/notes", to: ->(_) { [200, {}, [Note.order(:id).pluck(:body).join(",")]] }
  get "/add/:body", to: ->(env) { [200, {}, [Note.create!(env["action_dispatch.request.path_parameters"]).body]] }
end
