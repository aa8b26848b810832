default: &default
  adapter: postgresql
  encoding: unicode

development:
  <<: *default
  database: notes_development

test:
  <<: *default
  database: notes_test
